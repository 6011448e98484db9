package console

import (
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// statusOf puts a view into words. The actions' URLs are relative to the incident.
func statusOf(view tasks.View, cutOff bool) status {
	switch {
	case view.MergedInto != "":
		detail := fmt.Sprintf("The exchange calls it %s, and your reports went there.", view.MergedInto)
		return status{Tone: over, Headline: "This incident has moved", Detail: detail}
	case view.Closed:
		return closed(view)
	case view.Carrier != nil:
		return carrierStatus(view, cutOff)
	case view.Waiting != nil:
		s := waitingFor(view)
		if view.Waiting.For == events.ForReports {
			s.Actions = []link{{Text: "Start without them", URL: "/round", Dialog: true}}
		}
		return s
	case view.Pause != nil:
		return paused()
	}
	contracts := english.Count(len(view.Contracts), "contract")
	return status{
		Tone: over, Headline: fmt.Sprintf("Round %d is closed", len(view.Rounds)),
		Detail: fmt.Sprintf("It leaves %s in force. A carrier's news starts the next round.", contracts),
	}
}

func isSettled(view tasks.View) bool {
	return slices.ContainsFunc(view.Ledger, func(e tasks.Entry) bool { return e.Reason == network.Settled })
}

func closed(view tasks.View) status {
	s := status{Tone: over, Headline: "The incident is closed"}
	s.Detail = fmt.Sprintf("It had %s.", english.Count(len(view.Rounds), "round"))
	if isSettled(view) {
		s.Headline = "The incident is settled"
	}
	if slices.ContainsFunc(view.Contracts, func(c network.Contract) bool { return c.State != "" }) {
		s.Detail += " Its contracts stay in force until the exchange settles it."
		if view.Exchange != nil {
			s.Actions = []link{{Text: "Settle the incident", URL: "/settle", Dialog: true}}
		}
	}
	return s
}

func paused() status {
	return status{
		Tone: asking, Headline: "Re-planning is paused", Detail: "Reports are stored, and change no plan.",
		Actions: []link{{Text: "Resume", URL: "/pause", Dialog: true}},
	}
}

func waitingFor(view tasks.View) status {
	w := view.Waiting
	s := status{Tone: busy, Headline: "Waiting for " + words.Wait(w.For)}
	if w.Pass > 1 {
		s.Headline = fmt.Sprintf("Round %d, pass %d: waiting for %s", w.Round, w.Pass, words.Wait(w.For))
	} else if w.Round > 0 {
		s.Headline = fmt.Sprintf("Round %d: waiting for %s", w.Round, words.Wait(w.For))
	}
	if view.Exchange != nil && len(w.From) > 0 && w.For != events.ForSolver {
		s.Headline += " from " + english.List(w.From)
	}
	return s
}

func carrierStatus(view tasks.View, cutOff bool) status {
	c := view.Carrier
	report := link{Text: "Report damage or repairs", URL: "/network"}
	switch {
	case len(c.Network.Nodes) == 0:
		return status{
			Tone: trouble, Headline: "No network is registered",
			Detail: "Name the carrier's network file in its configuration, and restart it.",
		}
	case awaitsApproval(view):
		s := status{
			Tone: asking, Headline: fmt.Sprintf("Round %d: a proposal needs approval", c.Proposal.Round),
			Detail:  comparisonOf(c).Verdict(),
			Actions: []link{{Text: "Review the proposal", URL: "/proposal", Dialog: true}},
		}
		if c.Proposal.Pass == 0 {
			s.Headline = fmt.Sprintf("Round %d: a change of repairs needs approval", c.Proposal.Round)
			s.Detail = "Your crews keep to the plan in force until you approve it."
		}
		if cutOff {
			s.Detail += " The exchange cannot be reached just now."
		}
		return s
	case cutOff:
		return status{
			Tone: trouble, Headline: "The exchange cannot be reached", Actions: []link{report},
			Detail: "Reports are kept, and go out when it is back. " +
				"Until then, new plans are provisional and for going alone.",
		}
	case c.Recovering:
		return status{
			Tone: asking, Headline: "The log was recovered, so report your damage again",
			Actions: []link{report, {Text: "Nothing to add", URL: "/all-clear", Dialog: true}},
		}
	case view.Pause != nil:
		return paused()
	case view.Waiting != nil:
		s := waitingFor(view)
		s.Detail = "The round needs nothing from you just now."
		if c.Stale {
			s.Detail = "The plan in force is out of date until the round closes."
		}
		if c.Proposal != nil && c.Proposal.Verdict == events.Accept {
			s.Detail = "The proposal is accepted here, and binds no one until the exchange closes the round."
		}
		return s
	case c.Plan == nil || c.Stale:
		s := status{
			Tone: asking, Headline: "The plan is out of date",
			Detail: "There is news that no round has been asked for.",
		}
		ask := link{Text: "Plan now", URL: "/all-clear", Dialog: true}
		if c.Plan == nil {
			s.Headline = "Report your damage"
			s.Detail = "Click it on the map, tick it in a list or upload a table."
			ask.Text = "Nothing to add"
		}
		s.Actions = []link{report, ask}
		return s
	}
	return adopted(view, report)
}

func adopted(view tasks.View, report link) status {
	headline := fmt.Sprintf("The plan of round %d is in force", lastPlanned(view).Number)
	count := words.ServiceOf(view.Carrier.Service)
	s := status{Tone: settled, Headline: headline, Actions: []link{report}}
	s.Detail = fmt.Sprintf("Your demands stand at %s.", count)
	if !view.Carrier.Plan.Exists() {
		s.Tone, s.Headline = trouble, "The last round found no plan"
		s.Detail = "The timeline shows what the solver answered."
	} else if count.Waiting+count.Unserved > 0 {
		s.Tone = pending
	}
	return s
}
