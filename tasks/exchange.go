package tasks

import (
	"slices"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

var exchangeTasks = []task[*exchangeIncident]{
	{events.Area, (*exchangeIncident).convene, on(
		events.ReplanRequested{}, events.HazardReported{}, events.AreaSet{}, events.RoundRequested{},
		events.ClosureRequested{}, events.CarrierLeft{}, events.CarrierReady{}, events.RoundSettled{}, events.DeadlinePassed{})},
	{events.Share, (*exchangeIncident).share, on(events.PricesQuoted{}, events.PassFailed{}, events.DeadlinePassed{})},
	{events.Match, (*exchangeIncident).match, on(
		events.RequestsSubmitted{}, events.ApprovalRequested{}, events.VerdictGiven{},
		events.DeadlinePassed{}, events.ModelSolved{}, events.ModelFailed{},
		// News cuts short a round that waits for an operator.
		events.ReplanRequested{}, events.HazardReported{}, events.AreaSet{}, events.RoundRequested{},
		events.ClosureRequested{}, events.CarrierLeft{})},
}

// exchange is the state of the exchange across its incidents.
type exchange struct {
	terms *events.TermsSet
	registry[exchangeIncident]
	// queued holds requests for the next live incident, from carriers that have left this one.
	queued []request
}

type request struct {
	incident network.IncidentID
	from     network.PartyID
	number   int
}

// exchangeIncident is what the exchange knows of one incident.
type exchangeIncident struct {
	id       network.IncidentID
	exchange *exchange
	terms    *events.TermsSet // as last announced
	left     []network.PartyID
	closing  bool
	closed   bool

	hazards  []network.Hazard
	replaced []string // hazards that were updated or cancelled, even before they came
	area     []network.CityID

	requests map[network.PartyID]int // that no round covers yet
	wanted   bool                    // a round is due, whatever the requests
	late     bool                    // a carrier that missed the last round has caught up
	retries  int                     // rounds in a row that were called only for late carriers

	wait      wait
	round     *exchangeRound // the running one, until its settlement is stored
	latest    *exchangeRound // the running one, or else the last
	contracts []network.Contract
	history   []Round
}

// exchangeRound is the exchange's work on one round.
type exchangeRound struct {
	number   int
	terms    *events.TermsSet
	area     []network.CityID
	segments map[network.Segment]int // the traded ones, sorted, with their numbers in the reference

	called []network.PartyID
	active []network.PartyID // called, and not yet out of the round
	silent []network.PartyID

	lapses   map[network.ContractID]network.FailureReason
	standing []network.Contract
	failed   []network.Failure
	quotes   []events.Listing
	marks    map[mark]bool
	declines map[network.PartyID]int
	passes   int
	pass     *exchangePass
	closed   bool
	questions
}

// mark bars one sale for the rest of a round.
type mark struct {
	seller, buyer network.PartyID
	segment       network.Segment
}

// exchangePass is one pass through Tasks 5 to 8.
type exchangePass struct {
	purchases []network.Contract
	needs     []events.Listing
	proposal  []network.Contract

	approving map[network.PartyID]events.ID // with each one's deadline
	failed    map[network.ContractID]network.FailureReason
	declined  []network.PartyID
	withdrawn []network.PartyID
}

// wait is what the exchange is waiting for, from whom, and until when.
type wait struct {
	what     events.Wait
	from     []network.PartyID
	since    time.Time
	after    events.Duration
	deadline events.ID
}

func (in *exchangeIncident) await(s *step, what events.Wait, from []network.PartyID, after events.Duration) {
	in.wait = wait{what, from, s.event.Time, after, s.emit(events.DeadlineSet{For: what, After: after})}
}

// heard crosses the sender off, and reports whether this is the answer that was awaited from it.
func (w *wait) heard(s *step, what events.Wait) bool {
	if w.what != what || !slices.Contains(w.from, s.from) {
		return false
	}
	w.from = without(w.from, s.from)
	return true
}

// over reports whether the event in hand ends the wait: with the last answer, or the deadline.
func (w *wait) over(s *step, what events.Wait) bool {
	return w.what == what && (len(w.from) == 0 || s.ends(w.deadline))
}

// endWait puts whoever has not answered out of the round.
func (in *exchangeIncident) endWait() (silent []network.PartyID) {
	r := in.round
	silent, in.wait = in.wait.from, wait{}
	r.active, r.silent = without(r.active, silent...), with(r.silent, silent...)
	return silent
}

func (x *exchange) apply(s *step) {
	if terms, ok := s.data.(events.TermsSet); ok {
		x.terms = &terms
	}
	if x.terms == nil || s.from != "" && !slices.Contains(x.terms.Carriers, s.from) {
		return
	}
	in := x.byID[s.incident]
	if in == nil {
		switch data := s.data.(type) {
		case events.ReplanRequested:
			if x.blocks(s.incident) {
				// A carrier that is still in the live incident moves its reports there by itself.
				if slices.Contains(x.byID[x.live].left, s.from) {
					x.queued = append(x.queued, request{s.incident, s.from, data.Request})
				}
				return
			}
		case events.HazardReported, events.AreaSet, events.RoundRequested:
		default:
			return
		}
		in = x.open(s.incident)
	}
	if !in.closed {
		runTasks(exchangeTasks, in, s)
	}
}

func (x *exchange) open(id network.IncidentID) *exchangeIncident {
	return x.add(id, &exchangeIncident{id: id, exchange: x, requests: map[network.PartyID]int{}})
}

func (x *exchange) awaits(id network.IncidentID, deadline events.ID) bool {
	in := x.byID[id]
	if in == nil {
		return false
	}
	if in.wait.what == events.ForVerdicts {
		for _, approval := range in.round.pass.approving {
			if approval == deadline {
				return true
			}
		}
	}
	return deadline == in.wait.deadline
}

func (x *exchange) roundsFinished(id network.IncidentID) int {
	if in := x.byID[id]; in != nil {
		return len(in.history)
	}
	return 0
}

// isPass reports whether a carrier's answer is to the pass in hand.
func (in *exchangeIncident) isPass(round, pass int) bool {
	return in.round != nil && in.round.number == round && in.round.passes == pass
}

// traded returns the segment as the reference writes it, if it is traded in this round.
func (r *exchangeRound) traded(s network.Segment) (network.Segment, bool) {
	if number := r.segments[s.Sorted()]; number > 0 {
		return r.terms.Reference.Segments[number-1], true
	}
	return s, false
}
