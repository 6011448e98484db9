package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/phrase"
	"github.com/lightpact/lightpact/internal/render"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Explanation follows a contract or a repair back to the reports behind it.
type Explanation struct {
	Incident network.IncidentID `json:"incident"`
	Summary  string             `json:"summary"`
	// Steps run from the last effect to the first cause.
	Steps []Step `json:"steps"`
	// Absent lists the carriers whose reports belong here, but whose logs are not in hand.
	Absent []network.PartyID `json:"absent,omitempty"`
}

// Step is one event on the way.
type Step struct {
	Party    network.PartyID `json:"party"`
	Sequence uint64          `json:"event"`
	ID       events.ID       `json:"id"`
	Cause    events.ID       `json:"cause,omitempty"`
	Time     time.Time       `json:"time"`
	Type     events.Type     `json:"type"`
	Text     string          `json:"text"`
}

// inquiry is what is to be explained, and the rounds and carriers that bear on it.
//
// An event names one cause, but a round has many: the exchange acts on the last
// answer of several, and a carrier plans on all news stored before the round was
// called, whether or not that news asked for it. So steps are picked by round and pass.
type inquiry struct {
	incident    network.IncidentID
	carriers    []network.PartyID
	round, pass int

	contract network.Contract
	ended    int // the later round in which the contract failed, if it did

	link network.LinkID
}

// Explain follows a subject back through its causes. The subject is a
// contract's ID, or a repair as CARRIER:LINK; a link that one carrier alone repairs needs no carrier.
func (h History) Explain(incident network.IncidentID, subject string) (Explanation, error) {
	state := h.State()
	q, summary, err := inquire(state.Outcome(incident), subject)
	if err != nil {
		return Explanation{}, err
	}
	x := Explanation{Incident: incident, Summary: summary}
	news := map[events.ID]bool{}
	for _, id := range q.carriers {
		if i := h.index(id); i >= 0 {
			q.markNews(news, h[i].Events, state[i].Party)
		} else {
			x.Absent = append(x.Absent, id)
		}
	}
	if i := h.index(network.Exchange); i >= 0 {
		q.markNews(news, h[i].Events, state[i].Party)
	}
	known := h.known()
	q.findPass(known)
	for _, e := range slices.Backward(known) {
		text := ""
		if news[e.ID] {
			text = describeNews(e)
		} else if e.Incident == incident && q.concerns(e) {
			text = q.describe(e)
		}
		if text != "" {
			x.Steps = append(x.Steps, Step{e.Source, e.Sequence, e.ID, e.Cause, e.Time, e.Data.Type(), text})
		}
	}
	return x, nil
}

// known returns the events in order without the receipts. Where a sender's log is not in hand, its messages stand in.
func (h History) known() (known []events.Event) {
	for _, e := range h.Merged() {
		if received, ok := e.Data.(events.MessageReceived); !ok {
			known = append(known, e)
		} else if sender, _ := h.origin(e); sender < 0 {
			known = append(known, received.Message)
		}
	}
	return known
}

func inquire(outcome tasks.Outcome, subject string) (inquiry, string, error) {
	if q, summary, ok := inquireContract(outcome, network.ContractID(subject)); ok {
		return q, summary, nil
	}
	var contracts, repairs []string
	matches := map[network.PartyID]network.LinkID{}
	for _, round := range outcome.Rounds {
		for _, c := range round.Contracts {
			contracts = append(contracts, string(c.ID))
		}
		for carrier, result := range round.Carriers {
			for _, link := range result.Final.Repairs {
				name := fmt.Sprintf("%s:%s", carrier, link)
				if repairs = append(repairs, name); subject == name || subject == string(link) {
					matches[carrier] = link
				}
			}
		}
	}
	if len(matches) > 1 {
		return inquiry{}, "", fmt.Errorf("several carriers repair a link %q; name one, as CARRIER:%[1]s", subject)
	}
	for carrier, link := range matches {
		q, summary := inquireRepair(outcome, carrier, link)
		return q, summary, nil
	}
	return inquiry{}, "", fmt.Errorf("%q is neither a contract nor a repair of incident %s\n  contracts: %s\n  repairs: %s",
		subject, outcome.Incident, sample(contracts), sample(repairs))
}

func sample(names []string) string {
	const most = 40
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(names) > most {
		names = append(names[:most], fmt.Sprintf("and %d more", len(names)-most))
	}
	return phrase.Printable(list(names))
}

func inquireContract(outcome tasks.Outcome, id network.ContractID) (q inquiry, summary string, found bool) {
	var fate string
	for _, round := range outcome.Rounds {
		for _, f := range round.Failed {
			switch {
			case f.ID != id:
			case f.WasBinding:
				q.contract, q.ended = f.Contract, round.Number
				fate = fmt.Sprintf("It was agreed in round %d, and ended in round %d, as %s.", f.Round, round.Number, render.FailureReason(f.Reason))
			default:
				q.contract, fate = f.Contract, fmt.Sprintf("It was proposed in round %d but not made, as %s.", f.Round, render.FailureReason(f.Reason))
			}
		}
		if i := slices.IndexFunc(round.Contracts, func(c network.Contract) bool { return c.ID == id }); i >= 0 {
			q.contract = round.Contracts[i]
			fate = fmt.Sprintf("It was agreed in round %d, and is in force after round %d.", q.contract.Round, round.Number)
		}
	}
	c := q.contract
	q.incident, q.round, q.carriers = outcome.Incident, c.Round, []network.PartyID{c.Buyer, c.Seller}
	return q, fmt.Sprintf("Contract %s: %s sells %s a lightpath %s–%s on %s fibre for %s. %s", id, c.Seller, c.Buyer, c.A, c.B, c.Kind, c.Price, fate), fate != ""
}

// inquireRepair takes the last plan that holds the repair.
func inquireRepair(outcome tasks.Outcome, carrier network.PartyID, link network.LinkID) (inquiry, string) {
	q := inquiry{incident: outcome.Incident, carriers: []network.PartyID{carrier}, link: link}
	var rounds []string
	var plan network.Plan
	var fate string
	for _, round := range outcome.Rounds {
		switch result := round.Carriers[carrier]; {
		case slices.Contains(result.Final.Repairs, link):
			q.round, plan, fate = round.Number, result.Final, ""
			rounds = append(rounds, fmt.Sprint(round.Number))
		case slices.Contains(result.Changes.RepairsFinished, link):
			fate = fmt.Sprintf(" It was finished by round %d.", round.Number)
		case slices.Contains(result.Changes.RepairsDropped, link):
			fate = fmt.Sprintf(" Round %d dropped it.", round.Number)
		}
	}
	return q, fmt.Sprintf("Repair of %s by %s, planned in round %s. It carries %s.%s", link, carrier, strings.Join(rounds, ", "), load(plan, link), fate)
}

// load names what rides a link in a plan.
func load(plan network.Plan, link network.LinkID) string {
	var uses []string
	for _, lp := range plan.Lightpaths {
		switch {
		case !slices.Contains(lp.Links, link):
		case lp.SoldTo != "":
			uses = append(uses, fmt.Sprintf("a lightpath %s–%s sold to %s", lp.A, lp.B, lp.SoldTo))
		default:
			uses = append(uses, fmt.Sprintf("the lightpath %s–%s (demands: %s)", lp.A, lp.B, list(riders(plan, lp))))
		}
	}
	return cmp.Or(strings.Join(uses, "; "), "no lightpath")
}

func riders(plan network.Plan, lp network.Lightpath) (demands []network.DemandID) {
	for _, route := range plan.Routes {
		a, b := slices.Index(route.Nodes, lp.A), slices.Index(route.Nodes, lp.B)
		if a >= 0 && b >= 0 && (a == b+1 || b == a+1) {
			demands = append(demands, route.Demand)
		}
	}
	return demands
}

// findPass takes the last pass that proposed the contract, or in which the repair's carrier had a say.
func (q *inquiry) findPass(known []events.Event) {
	for _, e := range known {
		if e.Incident != q.incident || !q.concerns(e) {
			continue
		}
		switch data := e.Data.(type) {
		case events.AssignmentProposed:
			if q.among(data.Contracts) {
				q.pass = data.Pass
			}
		case events.OffersPublished:
			if q.link != "" && data.Round == q.round {
				q.pass = data.Pass
			}
		}
	}
}

// concerns leaves out what passed between the exchange and other carriers.
func (q *inquiry) concerns(e events.Event) bool {
	if e.Source == network.Exchange {
		return e.To == "" || slices.Contains(q.carriers, e.To)
	}
	return slices.Contains(q.carriers, e.Source)
}

func (q *inquiry) among(contracts []network.Contract) bool {
	return slices.ContainsFunc(contracts, func(c network.Contract) bool { return c.ID == q.contract.ID })
}

// markNews marks the commands in a log that the rounds in question were planned on.
func (q *inquiry) markNews(news map[events.ID]bool, log []events.Event, party *tasks.Party) {
	ours := map[network.IncidentID]bool{q.incident: true}
	for _, id := range party.Incidents() {
		if view, _ := party.View(id); view.MergedInto == q.incident {
			ours[id] = true
		}
	}
	var request events.ID
	for _, e := range log {
		data, _ := e.Content()
		if called, ok := data.(events.RoundCalled); ok && e.Incident == q.incident {
			if called.Round == q.round || called.Round == q.ended {
				news[request] = true
			}
			if request = ""; called.Round >= max(q.round, q.ended) {
				return
			}
		}
		if !ours[e.Incident] {
			continue
		}
		switch data := e.Data.(type) {
		case events.RoundRequested, events.ReplanRequested:
			request = e.ID
		case events.DamageReported:
			news[e.ID] = q.link == "" || slices.Contains(slices.Concat(data.Links, data.BeyondRepair, data.Repaired), q.link)
		case events.ContractReleased:
			news[e.ID] = data.Contract == q.contract.ID
		case events.DemandsReported, events.NetworkRegistered, events.HazardReported, events.AreaSet:
			news[e.ID] = true
		}
	}
}
