package tasks

import (
	"slices"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// This is the end of Task 8: what a carrier does once its round has closed.

// record takes the exchange's word on a round, whether or not the carrier kept up with it.
func (in atCarrier) record(closed events.RoundClosed, at time.Time) {
	round := Round{
		Number: closed.Round, Outcome: outcomeOf(closed.Contracts),
		Contracts: orEmpty(closed.Contracts), Failed: orEmpty(closed.Failed), Carriers: map[network.PartyID]Result{},
	}
	if closed.Missed {
		round.Silent = []network.PartyID{in.carrier.ID}
	}
	if r := in.current(closed.Round); r != nil {
		if r.Closed != nil {
			return
		}
		r.Closed = &closed
		in.PromisedAt = r.Now
		round.Rules = r.Edition.Rules
		round.RulesVersion = stated(r.Edition.Version)
		round.Declines = r.Declines
		if r.Opened != nil {
			round.Area, round.Quiet = r.Opened.Area, r.Opened.Quiet
		}
		if r.Paused {
			in.Done = closed.Round
			round.Paused = []network.PartyID{r.Me}
		}
		if r.Recovering {
			round.Recovering = round.Paused
		}
	}
	in.Contracts = closed.Contracts
	in.History.add(round)
	in.Ledger = in.Ledger.after(round, at)
}

// adopt makes the accepted plan the carrier's own if its contracts are now binding,
// and else Task 3's. Under manual approval, that one waits if it would move crews.
func (in atCarrier) adopt(s *step) {
	r := in.Round
	if r == nil || r.Closed == nil || r.Alone == nil || r.Adopted {
		return
	}
	d, accepted := &decision{Plan: *r.Alone, Account: r.account(*r.Alone, nil)}, false
	if p := r.Pass; p != nil && p.Accepted && slices.Equal(p.Proposal, asProposed(r.Closed.Contracts)) {
		d, accepted = p.Decision, true
	}
	in.Latest = r.adoption(*d)
	change := in.changeOfRepairs(r, d.Plan)
	r.questions = questions{}
	r.Pass = nil
	r.Last = nil
	r.Unchanged = nil
	r.Stretches = nil
	r.Bids = nil
	r.List = nil
	r.Adopted = true
	manual := in.carrier.Policy.Approval == events.Manual && r.Edition.tracksContracts()
	switch {
	case accepted || !manual || sameChange(&events.PlanProposed{}, change):
		in.putInForce(s)
		return
	case sameChange(in.Declined, change):
		in.Asked, in.Done = nil, r.Called.Round
	case !sameChange(in.Asked, change):
		in.Asked, in.Declined = &change, nil
		s.emit(change)
	}
	if r.Closed.Missed && !in.Closed {
		// Task 1 would ask only once the plan is adopted.
		s.send(network.Exchange, events.ReplanRequested{Missed: r.Called.Round})
	}
}

// asProposed returns a round's new contracts as they were before it closed.
func asProposed(contracts []network.Contract) []network.Contract {
	contracts = fresh(contracts)
	for i := range contracts {
		contracts[i].State = ""
	}
	return contracts
}

func (r *carrierRound) adoption(d decision) *adoption {
	a := &adoption{
		Round: r.Called.Round, Covers: r.Covers, At: r.At, Area: r.Opened.Area, Basis: r.Basis,
		Repairs: r.repairsOf(d.Plan.Jobs()), Finished: r.Finished, Edition: r.Edition,
		Result: Result{
			Standalone: *r.Alone, Final: d.Plan, Account: d.Account, ApprovedBy: d.ApprovedBy,
			Damage: r.Situation.Damage, Changes: r.changesTo(d.Plan),
		},
	}
	switch {
	case r.quiet():
		a.Result.Saving = r.Unchanged.Saving
	case r.Baseline != nil:
		a.Result.Saving = &Saving{
			ServedAlone: r.Baseline.ServedValue, RepairsAlone: r.Baseline.Cost,
			RepairsTogether: costOf(with(a.Finished, a.Repairs...)),
		}
	}
	if r.Closed.Missed {
		a.Basis = ""
	}
	return a
}

// changeOfRepairs lists what an operator would have to send crews to, or call them off.
func (in atCarrier) changeOfRepairs(r *carrierRound, plan network.Plan) events.PlanProposed {
	var before []network.Job
	if old := in.planInForce(); old != nil {
		before = old.Jobs()
	}
	open := func(jobs []network.Job) (list []network.Job) {
		for _, repair := range r.repairsOf(jobs) {
			if !repair.Started {
				list = append(list, repair.Job)
			}
		}
		return list
	}
	return events.PlanProposed{
		Round: r.Called.Round,
		Added: open(without(plan.Jobs(), before...)), Dropped: open(without(before, plan.Jobs()...)),
	}
}

func sameChange(earlier *events.PlanProposed, change events.PlanProposed) bool {
	return earlier != nil && slices.Equal(earlier.Added, change.Added) && slices.Equal(earlier.Dropped, change.Dropped)
}

// answerOwnPlan takes an operator's answer on the latest plan. A decline leaves the plan in force as it is.
func (in atCarrier) answerOwnPlan(s *step, accept bool) {
	if accept {
		approved := *in.Latest
		approved.Result.ApprovedBy = s.event.Actor
		in.Latest = &approved
		in.putInForce(s)
		return
	}
	round := in.History.numbered(in.Latest.Round)
	round.Declines = with(round.Declines, Decline{Carrier: in.carrier.ID, By: s.event.Actor})
	in.Declined = in.Asked
	in.Asked = nil
	in.Done = max(in.Done, round.Number)
}

func (in atCarrier) putInForce(s *step) {
	a := in.Latest
	in.Adopted = a
	in.Asked = nil
	in.Declined = nil
	in.Done = a.Round
	in.Recovery = ""
	in.History.numbered(a.Round).Carriers = map[network.PartyID]Result{in.carrier.ID: a.Result}
	s.emit(events.PlanAdopted{
		Round: a.Round, Plan: a.Result.Final, Account: a.Result.Account, ApprovedBy: a.Result.ApprovedBy,
	})
}
