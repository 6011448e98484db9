package tasks

import (
	"slices"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// View is what one party knows of one incident.
type View struct {
	Outcome
	Party  network.PartyID `json:"party"`
	Closed bool            `json:"closed"`
	// MergedInto is the incident that the exchange opened in place of this one.
	MergedInto network.IncidentID `json:"merged_into,omitempty"`
	// Reference and Carriers are empty at a carrier until the exchange announces the incident.
	Reference network.Reference `json:"reference,omitzero"`
	Carriers  []network.PartyID `json:"carriers,omitempty"`
	Area      []network.CityID  `json:"area,omitempty"`
	// Contracts are those in force.
	Contracts []network.Contract `json:"contracts"`
	// Waiting is nil while nothing is under way.
	Waiting *Waiting `json:"waiting,omitempty"`

	// One of these is set, by the kind of party.
	Carrier  *CarrierView  `json:"carrier,omitempty"`
	Exchange *ExchangeView `json:"exchange,omitempty"`
}

// Waiting says what a round is waiting for, from whom and since when.
type Waiting struct {
	For   events.Wait       `json:"for"`
	From  []network.PartyID `json:"from"`
	Round int               `json:"round,omitempty"`
	Pass  int               `json:"pass,omitempty"`
	Since time.Time         `json:"since"`
	// Limit is how long the wait may last. A carrier's wait for the exchange has
	// none, since only the exchange's log can decide.
	Limit events.Duration `json:"limit,omitempty"`
}

// CarrierView is the private part of a carrier's view.
type CarrierView struct {
	// Network and Damage are the situation now, which may be newer than any plan.
	Network network.Carrier `json:"network"`
	Damage  network.Damage  `json:"damage"`
	// Plan is the last one adopted. Stale is set if there has been news since.
	Plan  *network.Plan `json:"plan,omitempty"`
	Stale bool          `json:"stale"`
	// Provisional is a plan for going alone that is newer than Plan, and that no round has closed on yet.
	Provisional *network.Plan `json:"provisional,omitempty"`
	// Proposal is set from when the carrier has weighed one until the pass ends.
	Proposal *Proposal `json:"proposal,omitempty"`
	// Released lists the contracts that the carrier has given up.
	Released []network.ContractID `json:"released,omitempty"`
}

// Proposal is the new contracts that a pass offers a carrier, and what they would mean.
type Proposal struct {
	Round      int                `json:"round"`
	Pass       int                `json:"pass"`
	Contracts  []network.Contract `json:"contracts"`
	Plan       network.Plan       `json:"plan"`
	Standalone network.Plan       `json:"standalone"`
	Account    network.Account    `json:"account"`
	// Verdict is empty while the proposal waits for an operator.
	Verdict events.Verdict `json:"verdict,omitempty"`
}

// ExchangeView is the market: of the running round, or else of the last.
type ExchangeView struct {
	Hazards []network.Hazard `json:"hazards,omitempty"`
	// Left lists the carriers that have closed the incident on their side.
	Left   []network.PartyID `json:"left,omitempty"`
	Offers []events.Listing  `json:"offers,omitempty"`
	Needs  []events.Listing  `json:"needs,omitempty"`
	// Proposed holds the contracts that wait for verdicts.
	Proposed []network.Contract `json:"proposed,omitempty"`
}

func outcome(id network.IncidentID, history []Round) Outcome {
	return Outcome{Incident: id, Rounds: orEmpty(slices.Clone(history)), Balance: Balance(history)}
}

func (c *carrier) view(id network.IncidentID) (View, bool) {
	in := c.byID[id]
	if in == nil {
		return View{}, false
	}
	v := View{
		Outcome: outcome(id, in.history), Party: c.id, Closed: in.closed, MergedInto: in.mergedInto,
		Contracts: orEmpty(in.contracts), Waiting: in.waiting(), Carrier: in.private(),
	}
	if in.terms != nil {
		v.Reference, v.Carriers, v.Rules = in.terms.Reference, in.terms.Carriers, in.terms.Rules
	}
	for _, r := range []*carrierRound{in.adopted, in.round} {
		if r != nil && r.opened != nil {
			v.Area = r.opened.Area
		}
	}
	return v, true
}

func (in *carrierIncident) private() *CarrierView {
	v := &CarrierView{Released: in.released}
	if in.network() != nil {
		situation := in.situation()
		v.Network, v.Damage = situation.Carrier, situation.Damage
	}
	planned := -1 // the news that the freshest plan covers
	if r := in.adopted; r != nil {
		v.Plan, v.Stale, planned = &r.result.Final, r.covers < in.news, r.covers
	}
	for _, r := range []*carrierRound{in.round, in.provisional} {
		if r != nil && r.alone != nil && r.covers > planned {
			v.Provisional, planned = r.alone, r.covers
		}
	}
	if pass := in.round.openPass(); pass != nil && pass.decision != nil {
		v.Proposal = &Proposal{
			Round: in.round.called.Round, Pass: pass.number, Contracts: pass.proposal, Verdict: pass.verdict,
			Plan: pass.decision.plan, Standalone: *in.round.alone, Account: pass.decision.account,
		}
	}
	return v
}

// wait is what the carrier needs next in order to go on.
func (in *carrierIncident) wait() events.Wait {
	r := in.round
	running := r != nil && r.result == nil
	switch {
	case running && len(r.open) > 0 && r.pass.isIdle():
		return events.ForSolver
	case running && r.opened == nil, !running && in.requested:
		return events.ForRound
	case !running:
		return ""
	case !slices.Contains(r.opened.Carriers, r.me):
		return events.ForClosing
	case r.pass == nil:
		return events.ForOffers
	case r.pass.deadline != "":
		return events.ForApproval
	case r.pass.verdict != "":
		return events.ForClosing
	}
	return events.ForProposal
}

// isIdle reports whether the pass, if any, has yet to come to a decision.
func (p *carrierPass) isIdle() bool { return p == nil || p.decision == nil && p.verdict == "" }

func (in *carrierIncident) waiting() *Waiting {
	if in.waitingFor == "" {
		return nil
	}
	w := &Waiting{For: in.waitingFor, From: []network.PartyID{network.Exchange}, Since: in.waitingSince}
	if r := in.round; r != nil && r.result == nil {
		w.Round = r.called.Round
	}
	if pass := in.round.openPass(); pass != nil {
		w.Pass = pass.number
	}
	switch w.For {
	case events.ForApproval:
		w.From, w.Limit = []network.PartyID{in.carrier.id}, in.carrier.policy.ApprovalWithin
	case events.ForSolver:
		w.From = []network.PartyID{in.carrier.id}
	}
	return w
}

func (x *exchange) view(id network.IncidentID) (View, bool) {
	in := x.byID[id]
	if in == nil {
		return View{}, false
	}
	v := View{
		Outcome: outcome(id, in.history), Party: network.Exchange, Closed: in.closed,
		Reference: in.terms.Reference, Carriers: in.terms.Carriers, Area: in.chooseArea(),
		Contracts: orEmpty(in.contracts), Waiting: in.waiting(), Exchange: &ExchangeView{Hazards: in.hazards, Left: in.left},
	}
	v.Rules = in.terms.Rules
	if r := in.latest; r != nil {
		v.Exchange.Offers = r.quotes
		if r.pass != nil {
			v.Exchange.Needs = r.pass.needs
		}
	}
	if in.wait.what == events.ForVerdicts {
		v.Exchange.Proposed = in.round.pass.proposal
	}
	return v, true
}

func (in *exchangeIncident) waiting() *Waiting {
	if in.wait.what == "" {
		return nil
	}
	w := &Waiting{For: in.wait.what, From: orEmpty(in.wait.from), Since: in.wait.since, Limit: in.wait.after}
	if r := in.round; r != nil {
		w.Round, w.Pass = r.number, r.passes
		switch {
		case w.For == events.ForSolver:
			w.From = []network.PartyID{network.Exchange}
		case w.For == events.ForVerdicts && len(r.pass.approving) == len(w.From):
			w.For, w.Limit = events.ForApproval, r.terms.Approval+r.terms.Answer
		}
	}
	return w
}
