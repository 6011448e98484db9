package tasks

import (
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// carrier is the state of one carrier across its incidents.
type carrier struct {
	ID      network.PartyID
	Policy  events.PolicySet
	Network *network.Carrier
	registry[carrierIncident]
}

// carrierIncident is what a carrier knows of one incident.
type carrierIncident struct {
	ID     network.IncidentID
	Terms  *events.IncidentOpened // nil until the exchange announces the incident
	Closed bool
	// MergedInto is the incident that the exchange opened in place of this one.
	MergedInto network.IncidentID

	// The situation.
	OwnNetwork *network.Carrier  // overrides the carrier's
	Demands    *[]network.Demand // override the network's
	Pricing    *network.Pricing  // likewise
	// Damage is what the Reports come to, on top of what the last incident left.
	Damage    network.Damage
	Reports   []Report
	Inherited inheritance
	// Repaired is all that the reports say has been repaired.
	Repaired []network.Job
	Released []network.ContractID
	Clock    clock
	// Overridden names what the registered network has changed in vain, since the incident has its own.
	Overridden []string

	News      int       // counts changes to the situation
	Requested bool      // a request for a round is outstanding
	Deadline  events.ID // for a round to open on the latest news
	FreshLook bool      // an operator has asked for one
	Pause     *Pause
	Recovery  recovery
	Hazard    network.Hazard // as the last round gave its shape

	Round       *carrierRound
	Provisional *carrierRound // planned without the exchange
	Adopted     *adoption
	// Latest is the last round's plan. It is the adopted one, unless it is Asked for or was Declined.
	Latest          *adoption
	Asked, Declined *events.PlanProposed
	// Done is the last round that leaves the carrier nothing to do.
	Done       int
	Contracts  []network.Contract // in force
	PromisedAt network.Hours      // the hour that their promises count from
	Ledger     ledger
	// Steps are what the carrier has said of each contract, and ConfirmedBy who confirmed it.
	Steps       map[network.ContractID][]events.Step
	ConfirmedBy map[network.ContractID]string
	Bars        []Bar
	History     history

	WaitingFor   events.Wait
	WaitingSince time.Time
}

// atCarrier is an incident with its carrier. The carrier's tasks are its methods.
type atCarrier struct {
	*carrierIncident
	carrier *carrier
}

// adoption is the plan that a round came to.
type adoption struct {
	Round  int
	Covers int       // the news that it was planned on
	At     time.Time // the plan's own now
	Area   []network.CityID
	Result Result
	// Repairs are the plan's, with the figures that it was made on. Finished are those of earlier plans.
	Repairs, Finished []network.Repair
	// Basis stands for all that it was planned on. It is empty if the same might give a better plan.
	Basis   events.ID
	Edition edition
}

// carrierRound is a carrier's work on one round, on a situation that is fixed at its start.
type carrierRound struct {
	Me     network.PartyID
	Called events.RoundCalled
	// Knows is the newest version of the rules that the carrier ran when the round was called.
	Knows     int
	Edition   edition
	Reference network.Reference
	Situation network.Problem
	// Now is the hour of the situation, and Elapsed the hours since the contracts' promises were last stated.
	Now, Elapsed network.Hours
	At           time.Time
	// Ending has the contracts that the carrier's operator has ended.
	Ending map[network.ContractID]network.FailureReason
	Bars   []events.Bar
	// Unreported is set if the carrier has not looked at its fibre, so that it offers nothing.
	Unreported bool
	// AnyRepair is set if its standing sales may rest on repairs that the last plan lacks.
	AnyRepair bool
	// Paused is set if it takes no part, and Recovering if that is because it has yet to report again.
	Paused, Recovering bool
	Basis              events.ID
	// Unchanged is the last round's result, if that had the same basis.
	Unchanged *Result
	Covers    int              // the news that the situation includes
	Last      *network.Plan    // adopted before this round
	Repaired  []network.Job    // as reported
	Finished  []network.Repair // of adopted plans, by this round
	questions

	Findings *findings           // Task 1
	Opened   *events.RoundOpened // Task 2
	Standing []network.Contract
	Alone    *network.Plan // Task 3
	// Baseline is what going alone from the start would come to. Version 1 does not work it out.
	Baseline *network.Objective
	// Stretches, Bids and List are the pooled Tasks 4 and 6: the stretches
	// that were quoted, the bids so far, and the price list that is yet to be answered.
	Stretches []ownStretch
	Bids      []ownBid
	List      *events.PricesListed
	Pass      *carrierPass
	Approved  *decision          // by an operator, in any pass
	Declined  []network.Contract // likewise
	Declines  []Decline
	Closed    *events.RoundClosed
	Adopted   bool // Task 8
}

// carrierPass is a carrier's part in one pass through Tasks 5 to 8.
type carrierPass struct {
	Number   int
	Offers   []events.Listing
	Plan     *network.Plan // Task 6
	Proposal []network.Contract
	// Tentative is set while the proposal only asks for promises, and Waiting is what it says of the sales.
	Tentative bool
	Waiting   map[network.ContractID]int
	Decision  *decision // Task 8
	Deadline  events.ID // for an operator's approval, while it is awaited
	Verdict   events.Verdict
	// Accepted stays set if the carrier then withdraws, since the round may have closed meanwhile.
	Accepted bool
}

func (c *carrier) apply(s *step) {
	switch data := s.data.(type) {
	case events.PolicySet:
		c.Policy = data
	case events.LogRecovered:
		c.recover(s, data)
		return
	case events.NetworkRegistered:
		if s.incident == "" {
			before := c.Network
			c.Network = &data.Carrier
			for _, id := range c.Order {
				in := c.ByID[id]
				in.noteOverrides(before, data.Carrier)
				if !in.Closed && in.OwnNetwork == nil {
					atCarrier{in, c}.apply(s)
				}
			}
			return
		}
	}
	in := c.ByID[s.incident]
	if in == nil {
		switch s.data.(type) {
		case events.NetworkRegistered, events.DamageReported, events.DemandsReported, events.IncidentOpened:
			in = c.add(s.incident, c.newIncident(s.incident))
		default:
			return
		}
	}
	atCarrier{in, c}.apply(s)
}

func (in atCarrier) apply(s *step) {
	s.incident = in.ID
	in.Clock.tick(s.event.Time)
	var rules edition
	if in.Round != nil {
		rules = in.Round.Edition
	}
	runTasks(rules.ruleSet().carrier, in, s)
	runTasks(carrierDuties, in, s)
	if wait := in.wait(); wait != in.WaitingFor {
		in.WaitingFor, in.WaitingSince = wait, s.event.Time
	}
}

func (c *carrier) awaits(id network.IncidentID, deadline events.ID) bool {
	in := c.ByID[id]
	if in == nil {
		return false
	}
	pass := in.Round.openPass()
	return deadline == in.Deadline || pass != nil && deadline == pass.Deadline
}

func (c *carrier) roundsFinished(id network.IncidentID) int {
	if in := c.ByID[id]; in != nil {
		return in.Done
	}
	return 0
}

func (c *carrier) history(id network.IncidentID) *history { return &c.ByID[id].History }

// current returns the round in hand if it has this number.
func (in *carrierIncident) current(number int) *carrierRound {
	if in.Round != nil && in.Round.Called.Round == number {
		return in.Round
	}
	return nil
}

// openPass returns the pass in hand, or nil if there is no round, no pass yet, or the round has closed.
func (r *carrierRound) openPass() *carrierPass {
	if r == nil || r.Closed != nil {
		return nil
	}
	return r.Pass
}

func (r *carrierRound) pooled() bool      { return r.Edition.Rules == network.Pooled }
func (r *carrierRound) coordinated() bool { return r.Edition.Rules == network.Coordinated }
