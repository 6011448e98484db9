package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/handover"
	"github.com/lightpact/lightpact/internal/present/overview"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Status tells how a running party is doing, and what each incident waits for.
// The views give the cities their names, and a carrier its repairs. Any may be missing.
func Status(w io.Writer, s overview.Status, views map[network.IncidentID]tasks.View) error {
	var p page
	if s.Ready {
		p.line("%s is ready, with %s in its log", s.Party, english.Count(int(s.Events), "event"))
	} else {
		p.line("%s is NOT READY: %s", s.Party, s.Trouble)
	}
	for _, peer := range s.Peers {
		state := "up"
		if !peer.Up {
			state = "DOWN"
		}
		if !peer.Since.IsZero() {
			state += " " + since(peer.Since, s.Now)
		}
		if peer.Unsent > 0 {
			state += ", with " + english.Count(int(peer.Unsent), "message") + " to send"
		}
		if peer.Trouble != "" {
			state += ": " + peer.Trouble
		}
		p.line("  Link to %s: %s", peer.Party, state)
	}
	for _, hook := range s.Webhooks {
		if hook.Trouble != "" {
			p.line("  Webhook %s: FAILING %s: %s", hook.Name, since(hook.Since, s.Now), hook.Trouble)
		}
	}
	if s.Models > 0 {
		p.line("  Waiting for workers: %s", english.Count(s.Models, "model"))
	}
	if s.Decisions > 0 {
		p.line("  Waiting for tasks: %s", english.Count(s.Decisions, "decision"))
	}
	for _, warning := range slices.Concat(s.Skipped, s.Warnings) {
		p.line("  WARNING: %s", warning)
	}
	if len(s.Incidents) == 0 {
		p.line("  No incident is open.")
	}
	for _, incident := range s.Incidents {
		p.line("")
		p.summary(s, incident, views[incident.Incident])
	}
	return p.writeTo(w)
}

func (p *page) summary(s overview.Status, in overview.Summary, view tasks.View) {
	progress := "no round has closed yet"
	if in.Round > 0 {
		contracts := english.Count(in.Contracts, "contract")
		progress = fmt.Sprintf("round %d has closed, with %s in force", in.Round, contracts)
	}
	p.line("%s: %s", in.Incident, progress)
	if in.Demands != nil {
		p.line("  Demands: %s", in.Demands)
	}
	switch {
	case len(in.AwaitedTasks) > 0:
		p.line("  It is waiting for tasks that %s leaves to a worker, in broker.remote_tasks.", s.Party)
		p.line("  If this lasts, none is running. Start one: lightpact worker --tasks %s",
			strings.Join(in.AwaitedTasks, ","))
	case in.MergedInto != "":
		p.line("  The exchange opened it as %s, and its reports have moved there.", in.MergedInto)
	case in.Closed:
		p.line("  The incident is closed.")
	case in.Waiting == nil:
		p.line("  Nothing is under way.")
	default:
		p.waiting(*in.Waiting, s.Now)
		if in.Waiting.For == events.ForApproval && s.Party != network.Exchange {
			p.line("  See it and answer with: lightpact approve %s", in.Incident)
		}
	}
	if in.Pause != nil && !in.Closed {
		p.wrap("  ", "    ", words.Pause(*in.Pause, time.UTC))
	}
	if in.Quiet {
		p.line("  Round %d found nothing changed.", in.Round)
	}
	p.standstills(in.Paused, in.Recovering, in.Declines)
	for _, notice := range in.Notices {
		p.line("  %s", notice)
	}
	p.planInForce(in, view)
	p.entries(in.InForce, words.Cities(view.Reference), in.Currency, s.Now.UTC())
	if in.Saved != nil && *in.Saved >= 0 {
		p.line("  Since the start, trading has saved %s.", words.Amount(*in.Saved, in.Currency))
	} else if in.Saved != nil {
		p.line("  Since the start, trading has cost %s more than going alone.", words.Amount(-*in.Saved, in.Currency))
	}
}

func (p *page) planInForce(in overview.Summary, view tasks.View) {
	// News may have cut what the plan counts on, so its time is then no promise.
	if !in.BackBy.IsZero() && !in.Stale && in.Demands != nil && in.Demands.Waiting > 0 {
		p.line("  The plan in force has all that it serves back by %s.", in.BackBy.UTC().Format("2006-01-02 15:04 MST"))
	}
	for _, sentence := range handover.Repairs(view) {
		p.wrap("  ", "    ", sentence)
	}
	if in.Stale && !in.Closed {
		p.line("  There has been news since the plan in force.")
	}
	if in.Provisional {
		p.line("  There is a provisional plan for going alone.")
	}
}

func (p *page) waiting(w tasks.Waiting, now time.Time) {
	who := "It"
	switch {
	case w.Pass == 0 && w.For == events.ForApproval:
		who = fmt.Sprintf("A change of repairs, from round %d,", w.Round)
	case w.Pass > 0:
		who = fmt.Sprintf("Round %d, pass %d,", w.Round, w.Pass)
	case w.Round > 0:
		who = fmt.Sprintf("Round %d", w.Round)
	}
	limit := ""
	if w.Limit > 0 {
		limit = ", for up to " + words.Duration(w.Limit)
	}
	p.line("  %s is waiting for %s", who, words.Wait(w.For))
	p.line("    from %s, %s%s.", english.List(w.From), since(w.Since, now), limit)
}

func since(then, now time.Time) string {
	return fmt.Sprintf("since %s (%s)", then.UTC().Format("2006-01-02 15:04:05 MST"), words.Age(now.Sub(then)))
}
