package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// decision is what a proposal would mean for a carrier.
type decision struct {
	Contracts  []network.Contract
	Plan       network.Plan
	Account    network.Account
	ApprovedBy string
}

// decide is Task 8. It weighs a proposal against going alone and gives the
// verdict. When the round closes, it adopts the plan.
func (in atCarrier) decide(s *step) {
	r := in.Round
	pass := r.openPass()
	switch data := s.data.(type) {
	case events.AssignmentProposed:
		inHand := in.current(data.Round) != nil && pass != nil && pass.Number == data.Pass
		if inHand && pass.Plan != nil && (pass.Proposal == nil || pass.Verdict == events.Promised) {
			pass.Proposal, pass.Verdict = data.Contracts, ""
			pass.Tentative, pass.Waiting = data.Tentative, data.Waiting
			in.weigh(s)
		}
	case events.ModelSolved, events.ModelFailed:
		if pass != nil && r.hear(s) && pass.Proposal != nil && pass.Decision == nil && pass.Verdict == "" {
			in.weigh(s)
		}
	case events.ApprovalGiven:
		if data.Pass == 0 && in.Asked != nil {
			in.answerOwnPlan(s, data.Accept)
			return
		}
		if !data.Accept {
			r.Declined = pass.Proposal
			r.give(s, events.Decline)
			return
		}
		approved := *pass.Decision
		approved.ApprovedBy = s.event.Actor
		pass.Decision = &approved
		r.Approved = &approved
		r.give(s, events.Accept)
	case events.DeadlinePassed:
		if pass != nil && s.ends(pass.Deadline) {
			r.give(s, events.Withdraw)
		}
	case events.RoundClosed:
		in.record(data, s.event.Time)
		in.adopt(s)
	case events.StandalonePlanned:
		// A late carrier finishes its plan after the round has closed.
		in.adopt(s)
	}
}

func (in atCarrier) weigh(s *step) {
	r, pass, policy := in.Round, in.Round.Pass, in.carrier.Policy
	if !r.reachesAll(filter(pass.Proposal, r.buys)) {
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
	start := cmp.Or(sales.plan, pass.Plan)
	if pass.Tentative {
		r.promise(s, *start)
		return
	}
	model := func() network.Model { return r.modelToAdopt(with(r.Standing, pass.Proposal...), start) }
	plan, ok := r.solve(s, "plan with the proposal", keyOf(pass.Proposal)+hoursKey(pass.Proposal), model)
	if !ok {
		return
	}
	if !plan.Exists() {
		plan = salvage(model(), start, r.Alone)
		r.Basis = ""
	}
	plan = r.withLegs(plan, with(r.Standing, pass.Proposal...))
	pass.Decision = &decision{Contracts: pass.Proposal, Plan: plan, Account: r.account(plan, pass.Proposal)}

	switch {
	case !r.worthwhile(*pass.Decision):
		r.give(s, events.Decline)
	case !in.canStillKeep(pass.Proposal):
		r.give(s, events.Withdraw)
	case policy.Approval != events.Manual:
		r.give(s, events.Accept)
	// An operator who has answered on these very contracts is not asked again.
	case slices.Equal(r.Declined, pass.Proposal):
		r.give(s, events.Decline)
	case r.Approved != nil && slices.Equal(r.Approved.Contracts, pass.Proposal):
		pass.Decision = r.Approved
		r.give(s, events.Accept)
	default:
		s.send(network.Exchange, events.ApprovalRequested{
			Round: r.Called.Round, Pass: pass.Number, Within: policy.ApprovalWithin,
		})
		pass.Deadline = s.emit(events.DeadlineSet{For: events.ForApproval, After: policy.ApprovalWithin})
	}
}

// reconsider lets a proposal that waits for people outlast news, unless the carrier could no longer keep it.
func (in atCarrier) reconsider(s *step) {
	pass := in.Round.openPass()
	if pass != nil && (pass.Deadline != "" || pass.Verdict == events.Accept) && !in.canStillKeep(pass.Proposal) {
		in.Round.give(s, events.Withdraw)
	}
}

// canStillKeep reports whether, after the news since the round began, it can use its purchases and light its sales.
func (in atCarrier) canStillKeep(contracts []network.Contract) bool {
	if !in.Round.Edition.tracksContracts() || in.News == in.Round.Covers {
		return true
	}
	now := carrierRound{Me: in.Round.Me, Situation: in.situation()}
	fibre := newFibre(network.Problem{Carrier: now.Situation.Carrier, Damage: withNodesRepaired(now.Situation)})
	for _, c := range filter(contracts, now.sells) {
		if _, canLight := fibre.cheapestLightpath(c.Segment); !canLight {
			return false
		}
	}
	return now.reachesAll(contracts)
}

// worthwhile compares served value, and then profit less the price of outage, with
// going alone. Except under the paper's rules a tie will do, if it means no more repairs.
func (r *carrierRound) worthwhile(d decision) bool {
	price := r.Situation.Carrier.OutageCost
	gain := cmp.Or(
		cmp.Compare(d.Plan.Objective.ServedValue, r.Alone.Objective.ServedValue),
		cmp.Compare(d.Account.Profit-price.Times(d.Plan.Objective.Outage),
			d.Account.StandaloneProfit-price.Times(r.Alone.Objective.Outage)),
	)
	return gain > 0 || gain == 0 && r.Edition.Rules != network.Paper && len(d.Plan.Repairs) <= len(r.Alone.Repairs)
}

func (r *carrierRound) give(s *step, verdict events.Verdict, failed ...events.Lapse) {
	r.Pass.Verdict, r.Pass.Deadline = verdict, ""
	r.Pass.Accepted = r.Pass.Accepted || verdict == events.Accept
	if verdict == events.Decline && r.Edition.tracksContracts() {
		r.Declines = with(r.Declines, Decline{Carrier: r.Me, Pass: r.Pass.Number, By: s.event.Actor})
	}
	s.send(network.Exchange, events.VerdictGiven{
		Round: r.Called.Round, Pass: r.Pass.Number, Verdict: verdict, Failed: failed,
	})
}
