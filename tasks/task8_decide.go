package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// decision is what a proposal would mean for a carrier.
type decision struct {
	contracts  []network.Contract
	plan       network.Plan
	account    network.Account
	approvedBy string
}

// decide is Task 8. It weighs a proposal against going alone and gives the
// verdict. When the round closes, it adopts the plan.
func (in *carrierIncident) decide(s *step) {
	r := in.round
	pass := r.openPass()
	switch data := s.data.(type) {
	case events.AssignmentProposed:
		if in.current(data.Round) != nil && pass != nil && pass.number == data.Pass && pass.plan != nil && pass.proposal == nil {
			pass.proposal = data.Contracts
			in.weigh(s)
		}
	case events.ModelSolved, events.ModelFailed:
		if pass != nil && r.hear(s) && pass.proposal != nil && pass.decision == nil && pass.verdict == "" {
			in.weigh(s)
		}
	case events.ApprovalGiven:
		if !data.Accept {
			r.declined = pass.proposal
			r.give(s, events.Decline)
			return
		}
		approved := *pass.decision
		approved.approvedBy = s.event.Actor
		pass.decision, r.approved = &approved, &approved
		r.give(s, events.Accept)
	case events.DeadlinePassed:
		if pass != nil && s.ends(pass.deadline) {
			r.give(s, events.Withdraw)
		}
	case events.RoundClosed:
		in.record(data)
		in.adopt(s)
	case events.StandalonePlanned:
		// A late carrier finishes its plan after the round has closed.
		in.adopt(s)
	}
}

func (in *carrierIncident) weigh(s *step) {
	r, pass, policy := in.round, in.round.pass, in.carrier.policy
	if !r.reachesAll(filter(pass.proposal, r.buys)) {
		r.give(s, events.Decline)
		return
	}
	sales, ok := r.trySales(s)
	if !ok {
		return
	}
	if len(sales.failed) > 0 {
		r.give(s, events.Fail, sales.failed...)
		return
	}
	start := cmp.Or(sales.plan, pass.plan)
	model := func() network.Model { return r.model(with(r.standing, pass.proposal...), start) }
	plan, ok := r.solve(s, "plan with the proposal", keyOf(pass.proposal), model)
	if !ok {
		return
	}
	if !plan.Exists() {
		plan = salvage(model(), start, r.alone)
	}
	pass.decision = &decision{contracts: pass.proposal, plan: plan, account: r.account(plan, pass.proposal)}

	switch {
	case !r.worthwhile(*pass.decision):
		r.give(s, events.Decline)
	case policy.Approval != events.Manual:
		r.give(s, events.Accept)
	// An operator who has answered on these very contracts is not asked again.
	case slices.Equal(r.declined, pass.proposal):
		r.give(s, events.Decline)
	case r.approved != nil && slices.Equal(r.approved.contracts, pass.proposal):
		pass.decision = r.approved
		r.give(s, events.Accept)
	default:
		s.send(network.Exchange, events.ApprovalRequested{Round: r.called.Round, Pass: pass.number, Within: policy.ApprovalWithin})
		pass.deadline = s.emit(events.DeadlineSet{For: events.ForApproval, After: policy.ApprovalWithin})
	}
}

// worthwhile compares served value and then profit with going alone. Under the
// coordinated rules a tie will do, if it means no more repairs.
func (r *carrierRound) worthwhile(d decision) bool {
	gain := cmp.Or(
		cmp.Compare(d.plan.Objective.ServedValue, r.alone.Objective.ServedValue),
		cmp.Compare(d.account.Profit, d.account.StandaloneProfit),
	)
	return gain > 0 || gain == 0 && r.coordinated() && len(d.plan.Repairs) <= len(r.alone.Repairs)
}

func (r *carrierRound) give(s *step, verdict events.Verdict, failed ...events.Lapse) {
	r.pass.verdict, r.pass.deadline = verdict, ""
	s.send(network.Exchange, events.VerdictGiven{Round: r.called.Round, Pass: r.pass.number, Verdict: verdict, Failed: failed})
}

// record takes the exchange's word on a round, whether or not the carrier kept up with it.
func (in *carrierIncident) record(closed events.RoundClosed) {
	round := Round{
		Number: closed.Round, Outcome: outcomeOf(closed.Contracts),
		Contracts: orEmpty(closed.Contracts), Failed: orEmpty(closed.Failed), Carriers: map[network.PartyID]Result{},
	}
	if closed.Missed {
		round.Silent = []network.PartyID{in.carrier.id}
	}
	if r := in.current(closed.Round); r != nil {
		if r.closed != nil {
			return
		}
		r.closed, round.Rules = &closed, r.called.Rules
		if r.opened != nil {
			round.Area = r.opened.Area
		}
	}
	in.contracts, in.history = closed.Contracts, append(in.history, round)
}

// adopt makes the accepted plan the carrier's own if its contracts are now binding, and else Task 3's.
func (in *carrierIncident) adopt(s *step) {
	r := in.round
	if r == nil || r.closed == nil || r.alone == nil || r.result != nil {
		return
	}
	d := &decision{plan: *r.alone, account: r.account(*r.alone, nil)}
	if p := r.pass; p != nil && p.verdict == events.Accept && slices.Equal(p.proposal, fresh(r.closed.Contracts)) {
		d = p.decision
	}
	r.result = &Result{
		Standalone: *r.alone, Final: d.plan, Account: d.account, ApprovedBy: d.approvedBy,
		Damage: r.situation.Damage, Changes: changesSince(r.last, d.plan, r.situation),
	}
	r.questions, r.pass, r.last = questions{}, nil, nil
	in.adopted = r
	in.history[len(in.history)-1].Carriers = map[network.PartyID]Result{r.me: *r.result}
	s.emit(events.PlanAdopted{Round: r.called.Round, Plan: d.plan, Account: d.account, ApprovedBy: d.approvedBy})
}
