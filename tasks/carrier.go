package tasks

import (
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

var carrierTasks = []task[*carrierIncident]{
	{events.Collect, (*carrierIncident).collect, on(
		events.NetworkRegistered{}, events.DamageReported{}, events.DemandsReported{}, events.ContractReleased{},
		events.ClosureRequested{}, events.IncidentOpened{}, events.IncidentClosed{}, events.RoundCalled{},
		events.PlanAdopted{}, events.ModelSolved{}, events.ModelFailed{})},
	{events.Alone, (*carrierIncident).planAlone, on(
		events.RoundOpened{}, events.CarrierReady{}, events.DeadlinePassed{}, events.ModelSolved{}, events.ModelFailed{})},
	{events.Quote, (*carrierIncident).quote, on(events.StandalonePlanned{})},
	{events.Evaluate, (*carrierIncident).evaluate, on(events.OffersPublished{}, events.ModelSolved{}, events.ModelFailed{})},
	{events.Decide, (*carrierIncident).decide, on(
		events.AssignmentProposed{}, events.ApprovalGiven{}, events.RoundClosed{}, events.StandalonePlanned{},
		events.DeadlinePassed{}, events.ModelSolved{}, events.ModelFailed{})},
}

// carrier is the state of one carrier across its incidents.
type carrier struct {
	id      network.PartyID
	policy  events.PolicySet
	network *network.Carrier
	registry[carrierIncident]
}

// carrierIncident is what a carrier knows of one incident.
type carrierIncident struct {
	id      network.IncidentID
	carrier *carrier
	terms   *events.IncidentOpened // nil until the exchange announces the incident
	closed  bool
	// mergedInto is the incident that the exchange opened in place of this one.
	mergedInto network.IncidentID

	// The situation.
	ownNetwork *network.Carrier  // overrides the carrier's
	demands    *[]network.Demand // override the network's
	damage     network.Damage
	released   []network.ContractID

	news      int       // counts changes to the situation
	requested bool      // a request for a round is outstanding
	deadline  events.ID // for a round to open on the latest news

	round       *carrierRound
	provisional *carrierRound // planned without the exchange
	adopted     *carrierRound
	contracts   []network.Contract // in force
	history     []Round

	waitingFor   events.Wait
	waitingSince time.Time
}

// carrierRound is a carrier's work on one round, on a situation that is fixed at its start.
type carrierRound struct {
	me        network.PartyID
	called    events.RoundCalled
	reference network.Reference
	situation network.Problem
	released  []network.ContractID
	covers    int           // the news that the situation includes
	last      *network.Plan // adopted before this round
	questions

	findings *findings           // Task 1
	opened   *events.RoundOpened // Task 2
	standing []network.Contract
	alone    *network.Plan // Task 3
	pass     *carrierPass
	approved *decision          // by an operator, in any pass
	declined []network.Contract // likewise
	closed   *events.RoundClosed
	result   *Result // Task 8
}

// carrierPass is a carrier's part in one pass through Tasks 5 to 8.
type carrierPass struct {
	number   int
	offers   []events.Listing
	plan     *network.Plan // Task 6
	proposal []network.Contract
	decision *decision // Task 8
	deadline events.ID // for an operator's approval, while it is awaited
	verdict  events.Verdict
}

func (c *carrier) apply(s *step) {
	switch data := s.data.(type) {
	case events.PolicySet:
		c.policy = data
	case events.NetworkRegistered:
		if s.incident == "" {
			c.network = &data.Carrier
			for _, id := range c.order {
				if in := c.byID[id]; !in.closed && in.ownNetwork == nil {
					in.apply(s)
				}
			}
			return
		}
	}
	in := c.byID[s.incident]
	if in == nil {
		switch s.data.(type) {
		case events.NetworkRegistered, events.DamageReported, events.DemandsReported, events.IncidentOpened:
			in = c.add(s.incident, &carrierIncident{id: s.incident, carrier: c})
		default:
			return
		}
	}
	in.apply(s)
}

func (in *carrierIncident) apply(s *step) {
	s.incident = in.id
	runTasks(carrierTasks, in, s)
	if wait := in.wait(); wait != in.waitingFor {
		in.waitingFor, in.waitingSince = wait, s.event.Time
	}
}

func (c *carrier) awaits(id network.IncidentID, deadline events.ID) bool {
	in := c.byID[id]
	if in == nil {
		return false
	}
	pass := in.round.openPass()
	return deadline == in.deadline || pass != nil && deadline == pass.deadline
}

func (c *carrier) roundsFinished(id network.IncidentID) int {
	if in := c.byID[id]; in != nil && in.adopted != nil {
		return in.adopted.called.Round
	}
	return 0
}

// current returns the round in hand if it has this number.
func (in *carrierIncident) current(number int) *carrierRound {
	if in.round != nil && in.round.called.Round == number {
		return in.round
	}
	return nil
}

// openPass returns the pass in hand, or nil if there is no round, no pass yet, or the round has closed.
func (r *carrierRound) openPass() *carrierPass {
	if r == nil || r.closed != nil {
		return nil
	}
	return r.pass
}

func (r *carrierRound) coordinated() bool { return r.called.Rules == network.Coordinated }
