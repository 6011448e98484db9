// Package report writes an incident down for auditors, accountants and crews:
// one printable page, with CSV and GeoJSON files beside it. It shows what the
// audited logs hold and nothing else, so the report of one party's log is fit for that party.
package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lightpact/lightpact/internal/audit"
	"github.com/lightpact/lightpact/internal/present/gnpy"
	"github.com/lightpact/lightpact/internal/present/handover"
	"github.com/lightpact/lightpact/internal/present/htmlparts"
	"github.com/lightpact/lightpact/internal/present/netmap"
	"github.com/lightpact/lightpact/internal/present/saving"
	"github.com/lightpact/lightpact/internal/present/settlement"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

//go:embed report.html
var markup string

//go:embed report.css
var style string

var page = sync.OnceValue(func() *template.Template { return template.Must(htmlparts.Templates().Parse(markup)) })

// Report is one incident, as the logs in hand know it.
type Report struct {
	// Transceiver is the type that GNPy path requests ask for.
	Transceiver string
	tasks.Outcome
	Audit       audit.Report
	Simulation  bool
	First, Last time.Time
	// Market is the exchange's view, or else the first carrier's.
	Market    tasks.View
	Contracts htmlparts.Contracts
	Carriers  []Carrier
	Rounds    []Round
	Ledger    htmlparts.Ledger
	Lines     []settlement.Line
	Currency  network.Currency
	Story     audit.Story
	Handovers []handover.Log
	Saving    saving.Incident
	Notices   []string
	// Unfinished is set if the logs end with a round under way.
	Unfinished bool
}

// Carrier is one carrier's situation and latest plan.
type Carrier struct {
	htmlparts.Plan
	ID network.PartyID
	// Caution says why the plan is not one to act on.
	Caution    string
	Comparison *htmlparts.Comparison
}

// Round is a closed round, with each carrier's part of it.
type Round struct {
	htmlparts.Round
	New     htmlparts.Contracts
	Results []Result
}

// Result is one carrier's part of a round.
type Result struct {
	htmlparts.Comparison
	ID         network.PartyID
	ApprovedBy string
}

// New needs an audit that kept its history. The incident may be empty if the audit failed.
// The zone is that of the heading, the work orders, the settlement and the handovers.
func New(a *audit.Audit, incident network.IncidentID, zone *time.Location) *Report {
	r := &Report{Outcome: a.State.Outcome(incident), Audit: a.Report}
	r.Simulation = slices.ContainsFunc(a.Logs, func(l audit.Log) bool { return l.Simulation != nil })
	for _, record := range a.History {
		for _, e := range record.Events {
			if e.Incident != incident {
				continue
			}
			if r.First.IsZero() || e.Time.Before(r.First) {
				r.First = e.Time.In(zone)
			}
			if e.Time.After(r.Last) {
				r.Last = e.Time.In(zone)
			}
		}
	}
	for i, view := range a.State.Views(incident) {
		if i == 0 || view.Exchange != nil {
			r.Market = view
		}
		if view.Carrier != nil {
			r.Carriers = append(r.Carriers, newCarrier(view, zone))
		}
		log := slices.Values(a.History.Of(view.Party))
		r.Handovers = append(r.Handovers, handover.Of(view, log, r.Last, zone))
		r.Currency = cmp.Or(r.Currency, view.Currency)
		r.Unfinished = r.Unfinished || view.Waiting != nil
	}
	if x := r.Market.Exchange; x != nil {
		for i := range r.Carriers {
			r.Carriers[i].Hazards = x.Hazards
		}
	}
	atlas := netmap.NewAtlas(r.Market.Reference, network.Carrier{})
	r.Contracts = htmlparts.Contracts{Atlas: atlas}
	for _, round := range r.Outcome.Rounds {
		r.Rounds = append(r.Rounds, r.newRound(round, atlas))
	}
	ledger := settlement.Ledger(a.State.Views(incident))
	for _, e := range ledger {
		if e.Reason == "" {
			r.Contracts.List = append(r.Contracts.List, e.Contract)
		}
	}
	r.Ledger = htmlparts.NewLedger(r.Market, ledger, r.Last)
	r.Ledger.Reader = ""
	r.Market.Contracts = r.Contracts.List
	r.Lines = settlement.Lines(ledger, r.Outcome.Rounds)
	r.Story = a.Story(incident)
	r.Saving = saving.Of(r.Outcome, ledger)
	r.Notices = words.Notices(a.State.Views(incident))
	return r
}

func newCarrier(view tasks.View, zone *time.Location) Carrier {
	c, own := Carrier{ID: view.Party}, view.Carrier
	title := "Map of the network of " + string(c.ID)
	switch {
	case own.Plan != nil:
		c.Plan = htmlparts.InForce(title, view, zone)
		if own.Stale {
			c.Caution = "There has been news since this plan was adopted."
		}
	case own.Provisional != nil:
		c.Plan = htmlparts.NewPlan(title, view, own.Damage, *own.Provisional, view.Contracts)
		c.Caution = "No round has closed, so this is a provisional plan for going alone."
	default:
		c.Plan = htmlparts.NewPlan(title, view, own.Damage, network.Plan{}, view.Contracts)
		c.Caution = "There is no plan yet."
	}
	for _, round := range view.Rounds {
		if result, planned := round.Carriers[c.ID]; planned {
			c.Comparison = new(htmlparts.Compare(result, c.Network.Demands))
			c.Horizon = c.Comparison.Horizon()
		}
	}
	return c
}

func (r *Report) newRound(round tasks.Round, atlas netmap.Atlas) Round {
	fresh := slices.DeleteFunc(slices.Clone(round.Contracts), func(c network.Contract) bool { return c.Standing })
	told := Round{
		Round: htmlparts.Round{Round: round, Atlas: atlas},
		New:   htmlparts.Contracts{Atlas: atlas, List: fresh},
	}
	for _, c := range r.Carriers {
		if result, planned := round.Carriers[c.ID]; planned {
			comparison := htmlparts.Compare(result, c.Network.Demands)
			told.Results = append(told.Results, Result{comparison, c.ID, result.ApprovedBy})
		}
	}
	return told
}

// Map draws the reference topology, the area and the contracts.
func (r *Report) Map() netmap.Map { return netmap.Market("Map of the reference topology", r.Market) }

// Date writes a time in the report's zone. It is empty for a time that is not known.
func (r *Report) Date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(r.Ledger.Now.Location()).Format(dateLayout)
}

// CSS is all of the page's style.
func (*Report) CSS() template.CSS { return template.CSS(htmlparts.CSS + style) }

// ErrMixed is wrapped by the error for a folder that holds part of another report.
var ErrMixed = errors.New("is left from another report, and would be handed on with this one; " +
	"remove it or choose another folder")

type file struct {
	name  string
	write func(io.Writer) error
}

// Write writes the report's files to the folder out, and returns their paths.
// Only their owner can read them, since they may hold a carrier's network.
func (r *Report) Write(out string) (paths []string, err error) {
	files := []file{
		{"report.html", func(w io.Writer) error { return page().ExecuteTemplate(w, "report", r) }},
		{"settlement.csv", r.writeSettlement}, {"balance.csv", r.writeBalance}, {"plan.geojson", r.writeGeoJSON},
	}
	for _, c := range r.Carriers {
		write := func(w io.Writer) error { return WriteWorkOrders(w, c.Plan) }
		files = append(files, file{fmt.Sprintf("work-orders-%s.csv", c.ID), write})
		if gnpy.Knows(c.Network) {
			requests := gnpy.NewRequests(c.Network, c.Plan.Plan, r.Transceiver)
			files = append(files, file{fmt.Sprintf("gnpy-%s.json", c.ID), requests.Write})
		}
	}
	// Glob fails only on a bad pattern.
	orders, _ := fs.Glob(os.DirFS(out), "work-orders-*.csv")
	requests, _ := fs.Glob(os.DirFS(out), "gnpy-*.json")
	for _, name := range slices.Concat(orders, requests) {
		if !slices.ContainsFunc(files, func(f file) bool { return f.name == name }) {
			return nil, fmt.Errorf("%s %w", filepath.Join(out, name), ErrMixed)
		}
	}
	contents := make([]bytes.Buffer, len(files))
	for i, f := range files {
		if err := f.write(&contents[i]); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	if err := os.MkdirAll(out, 0o700); err != nil {
		return nil, err
	}
	for i, f := range files {
		paths = append(paths, filepath.Join(out, f.name))
		if err := os.WriteFile(paths[i], contents[i].Bytes(), 0o600); err != nil {
			return nil, err
		}
	}
	return paths, nil
}
