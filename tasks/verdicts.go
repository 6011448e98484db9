package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// This file is the second half of Task 7: how a pass ends. Every new pass
// follows a new mark, a decline or a carrier's exit, so a round ends.

// maxDeclines is the number of declines that puts a carrier out of the round.
const maxDeclines = 2

// noteApproval gives a carrier's operator more time than a task gets.
func (in *exchangeIncident) noteApproval(s *step, request events.ApprovalRequested) {
	r := in.round
	if in.wait.what == events.ForVerdicts && slices.Contains(in.wait.from, s.from) && r.pass.approving[s.from] == "" {
		after := min(request.Within, r.terms.Approval) + r.terms.Answer
		r.pass.approving[s.from] = s.emit(events.DeadlineSet{For: events.ForApproval, After: after})
	}
}

func (p *exchangePass) noteVerdict(from network.PartyID, given events.VerdictGiven) {
	delete(p.approving, from)
	failed := filter(given.Failed, func(l events.Lapse) bool {
		return slices.ContainsFunc(p.proposal, func(c network.Contract) bool {
			return c.ID == l.Contract && c.Seller == from && mayClaim(from, c, l.Reason)
		})
	})
	switch {
	case given.Verdict == events.Accept:
	case given.Verdict == events.Decline:
		p.declined = append(p.declined, from)
	case given.Verdict == events.Fail && len(failed) > 0:
		for _, lapse := range failed {
			p.failed[lapse.Contract] = lapse.Reason
		}
	default:
		p.withdrawn = append(p.withdrawn, from)
	}
}

func (in *exchangeIncident) countVerdicts(s *step) {
	r, p := in.round, in.round.pass
	computing := filter(in.wait.from, func(id network.PartyID) bool { return p.approving[id] == "" })
	silent := filter(in.wait.from, func(id network.PartyID) bool {
		return s.ends(p.approving[id]) || p.approving[id] == "" && s.ends(in.wait.deadline)
	})
	doomed := len(p.failed)+len(p.declined)+len(p.withdrawn) > 0
	switch {
	case len(p.approving) > 0 && (in.hasNews() || in.closing):
		in.closeRound(s, nil)
	// Operators are not kept waiting on a proposal that has fallen through already.
	case len(silent) > 0 || doomed && len(computing) == 0:
		in.wait.from = silent
		in.failPass(s, r.penalise(with(in.endWait(), p.withdrawn...)))
	case len(in.wait.from) == 0:
		in.closeRound(s, p.proposal)
	}
}

// penalise marks the sales that failed or, if none did, counts the declines.
func (r *exchangeRound) penalise(out []network.PartyID) events.PassFailed {
	var why events.PassFailed
	for _, c := range r.pass.proposal {
		if reason, failed := r.pass.failed[c.ID]; failed {
			r.marks[mark{c.Seller, c.Buyer, c.Segment}] = true
			why.Failed = append(why.Failed, network.Failure{Contract: c, Reason: reason})
		}
	}
	r.failed = with(r.failed, why.Failed...)
	for _, id := range r.called {
		if len(why.Failed) == 0 && slices.Contains(r.pass.declined, id) {
			r.declines[id]++
			why.Declined = append(why.Declined, id)
		}
		if slices.Contains(out, id) || r.declines[id] >= maxDeclines && slices.Contains(r.active, id) {
			why.Out = append(why.Out, id)
		}
	}
	r.active = without(r.active, why.Out...)
	return why
}

// failPass leads Task 5 to start another pass, unless no one is left to trade.
func (in *exchangeIncident) failPass(s *step, why events.PassFailed) {
	why.Round, why.Pass = in.round.number, in.round.passes
	s.emit(why)
	if len(in.round.active) < 2 {
		in.closeRound(s, nil)
	}
}

// closeRound makes the agreed contracts binding, beside those that stand.
func (in *exchangeIncident) closeRound(s *step, agreed []network.Contract) {
	r := in.round
	r.closed, in.wait = true, wait{}
	answered := setOf(without(r.called, r.silent...))
	in.contracts = with(r.standing, agreed...)
	for i, c := range in.contracts {
		in.contracts[i].Unconfirmed = !answered[c.Seller] || !answered[c.Buyer]
	}
	for _, id := range r.called {
		s.send(id, events.RoundClosed{
			Round: r.number, Contracts: involving(in.contracts, id), Failed: involving(r.failed, id), Missed: !answered[id],
		})
	}
	round := Round{
		Number: r.number, Rules: r.terms.Rules, Outcome: outcomeOf(agreed), Area: r.area, Passes: r.passes,
		Contracts: orEmpty(in.contracts), Failed: orEmpty(r.failed), Silent: r.silent, Carriers: map[network.PartyID]Result{},
	}
	in.history = append(in.history, round)
	s.emit(events.RoundSettled{Round: r.number, Outcome: round.Outcome, Contracts: in.contracts, Failed: r.failed, Silent: r.silent})
}
