package tasks

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// match is Task 7. It shares out the repairs that several carriers need,
// proposes the contracts, and ends the pass on the verdicts.
func (in atExchange) match(s *step) {
	r := in.Round
	if r == nil || r.Closed {
		return
	}
	switch data := s.data.(type) {
	case events.RequestsSubmitted:
		if in.isPass(data.Round, data.Pass) && in.Wait.heard(s, events.ForRequests) {
			r.noteRequests(s.from, data)
		}
	case events.ModelSolved, events.ModelFailed:
		if r.hear(s) && in.Wait.What == events.ForSolver {
			in.assign(s)
		}
	default:
		in.noteAnswer(s)
	}

	switch {
	case len(r.Active) == 0 && in.Wait.What != "":
		in.closeRound(s, nil)
	case in.Wait.over(s, events.ForRequests):
		if silent := in.endWait(); len(silent) > 0 {
			in.failPass(s, events.PassFailed{Out: silent})
		} else {
			in.assign(s)
		}
	case in.Wait.What == events.ForSolver && s.ends(in.Wait.Deadline):
		in.propose(s, nil)
	case in.Wait.What == events.ForVerdicts:
		in.countVerdicts(s)
	}
}

func (r *exchangeRound) noteRequests(buyer network.PartyID, requests events.RequestsSubmitted) {
	wanted := map[events.Purchase]bool{}
	for _, p := range requests.Purchases {
		wanted[events.Purchase{Seller: p.Seller, Segment: p.Sorted()}] = true
	}
	for _, o := range r.offersFor(buyer) {
		if wanted[events.Purchase{Seller: o.Carrier, Segment: o.Sorted()}] {
			r.Pass.Purchases = append(r.Pass.Purchases, r.contract("o", o, buyer))
		}
	}
	r.Pass.Needs = r.list(r.Pass.Needs, buyer, requests.Needs)
	r.Pass.Behind[buyer] = requests.Waiting
}

// contract names a contract by what its own two parties know, so that the name
// says nothing of anyone else's: r2.b.a.o7 is round 2, b to a, the offer on segment 7.
// A matched need has m in place of o.
func (r *exchangeRound) contract(origin string, o events.Listing, buyer network.PartyID) network.Contract {
	id := fmt.Sprintf("r%d.%s.%s.%s%d", r.Number, o.Carrier, buyer, origin, r.Segments.of(o.Segment))
	return network.Contract{
		ID:     network.ContractID(id),
		Seller: o.Carrier, Buyer: buyer, Segment: o.Segment, Kind: o.Kind, Price: o.Price, Round: r.Number,
	}
}

// matching is the paper's TSMT over the common segments: those that two or
// more carriers need, of whom one has no mark as its seller.
func (r *exchangeRound) matching() network.Matching {
	m := network.Matching{Needs: map[network.PartyID]int{}}
	for _, need := range r.Pass.Needs {
		m.Needs[need.Carrier]++
		if !r.sharesRepairs(need.Carrier) {
			continue
		}
		if n := len(m.Segments); n == 0 || m.Segments[n-1].Segment != need.Segment {
			m.Segments = append(m.Segments, network.CommonSegment{Segment: need.Segment})
		}
		barred := slices.ContainsFunc(r.Called, func(buyer network.PartyID) bool {
			return r.marked(need.Carrier, buyer, need.Segment)
		})
		barred = barred || slices.ContainsFunc(r.Pass.Needs, func(other events.Listing) bool {
			return other != need && other.Segment == need.Segment && r.barred(need.Carrier, other.Carrier, need.Segment)
		})
		common := &m.Segments[len(m.Segments)-1]
		common.Bids = append(common.Bids, network.Bid{Carrier: need.Carrier, Price: need.Price, Barred: barred})
	}
	m.Segments = filter(m.Segments, func(c network.CommonSegment) bool {
		return len(c.Bids) >= 2 && slices.ContainsFunc(c.Bids, func(b network.Bid) bool { return !b.Barred })
	})
	if r.Edition.Rules == network.Paper {
		m.Segments = m.Segments[:len(m.Segments)-len(m.Segments)%2]
	}
	return m
}

// assign gives each common segment to one carrier. If the solver fails, no repair is shared.
func (in atExchange) assign(s *step) {
	r := in.Round
	m := r.matching()
	if len(m.Segments) == 0 {
		in.propose(s, nil)
		return
	}
	answer, ok := r.ask(s, strconv.Itoa(r.Passes), func() events.ModelBuilt {
		return events.ModelBuilt{Round: r.Number, Purpose: "share out the common repairs", TSMT: &m}
	})
	if !ok {
		in.awaitSolver(s)
		return
	}
	var shared []network.Contract
	for i := 0; answer.Assignment != nil && i < len(m.Segments); i++ {
		common, seller := m.Segments[i], answer.Assignment.Sellers[i]
		won := common.Bids[slices.IndexFunc(common.Bids, func(b network.Bid) bool { return b.Carrier == seller })]
		quote := events.Quotation{Segment: common.Segment, Kind: network.Repaired, Price: won.Price}
		sale := events.Listing{Carrier: seller, Quotation: quote}
		for _, bid := range common.Bids {
			if bid.Carrier != seller {
				shared = append(shared, r.contract("m", sale, bid.Carrier))
			}
		}
	}
	in.propose(s, shared)
}

func (in atExchange) awaitSolver(s *step) {
	if in.Wait.What != events.ForSolver {
		in.await(s, events.ForSolver, nil, in.Round.Terms.Answer)
	}
}

func (in atExchange) propose(s *step, shared []network.Contract) {
	contracts := with(in.Round.Pass.Purchases, shared...)
	slices.SortFunc(contracts, in.Round.inOrder)
	pass := in.Round.Pass
	for _, c := range contracts {
		i := slices.IndexFunc(pass.Behind[c.Buyer], func(w events.Waiting) bool { return w.Sorted() == c.Sorted() })
		if i >= 0 {
			pass.Waiting[c.ID] = pass.Behind[c.Buyer][i].Percent
		}
	}
	in.sendProposal(s, contracts, in.Round.inTime())
}

// sendProposal sends each carrier its own purchases and sales, and no one else's.
// A tentative one goes only to the sellers, for their promises.
func (in atExchange) sendProposal(s *step, contracts []network.Contract, tentative bool) {
	r := in.Round
	if len(contracts) == 0 {
		in.closeRound(s, nil)
		return
	}
	r.Pass.Proposal, r.Pass.Tentative = contracts, tentative
	var deciding []network.PartyID
	for _, id := range r.Active {
		proposal := events.AssignmentProposed{
			Round: r.Number, Pass: r.Passes, Contracts: involving(contracts, id), Bid: r.Pass.Bids[id],
		}
		if tentative {
			proposal.Tentative = true
			proposal.Waiting = r.Pass.waitingOn(id)
		}
		// A carrier with no new contract has nothing to decide.
		if tentative && len(proposal.Waiting) > 0 || !tentative && len(proposal.Contracts) > 0 {
			deciding = append(deciding, id)
			s.send(id, proposal)
		}
	}
	in.await(s, events.ForVerdicts, deciding, r.Terms.Answer)
}

// inOrder is the order in which sellers try their sales: surviving before repaired, then by segment, then by buyer.
func (r *exchangeRound) inOrder(a, b network.Contract) int {
	return cmp.Or(
		byKind(a, b), r.bySegment(a.Segment, b.Segment),
		r.byCarrier(a.Buyer, b.Buyer), r.byCarrier(a.Seller, b.Seller), cmp.Compare(a.ID, b.ID),
	)
}

func byKind(a, b network.Contract) int {
	kinds := []network.Kind{network.Surviving, network.Repaired}
	return cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind))
}

// noteAnswer takes in a carrier's answer to the proposal in hand.
func (in atExchange) noteAnswer(s *step) {
	switch data := s.data.(type) {
	case events.ApprovalRequested:
		if in.isPass(data.Round, data.Pass) {
			in.noteApproval(s, data)
		}
	case events.VerdictGiven:
		if in.isPass(data.Round, data.Pass) && (in.Wait.heard(s, events.ForVerdicts) || in.takesBack(s.from, data)) {
			in.Round.noteVerdict(s.from, data)
		}
	}
}

// takesBack reports whether news makes a carrier withdraw what it has accepted, while others still decide.
func (in atExchange) takesBack(carrier network.PartyID, given events.VerdictGiven) bool {
	return given.Verdict == events.Withdraw && in.Round.Edition.tracksContracts() &&
		in.Wait.What == events.ForVerdicts && len(involving(in.Round.Pass.Proposal, carrier)) > 0
}

// noteApproval gives a carrier's operator more time than a task gets.
func (in atExchange) noteApproval(s *step, request events.ApprovalRequested) {
	r := in.Round
	if in.Wait.What == events.ForVerdicts && slices.Contains(in.Wait.From, s.from) && r.Pass.Approving[s.from] == "" {
		after := min(request.Within, r.Terms.Approval) + r.Terms.Answer
		r.Pass.Approving[s.from] = s.emit(events.DeadlineSet{For: events.ForApproval, After: after})
	}
}

func (r *exchangeRound) noteVerdict(from network.PartyID, given events.VerdictGiven) {
	p := r.Pass
	delete(p.Approving, from)
	failed := filter(given.Failed, func(l events.Lapse) bool {
		return slices.ContainsFunc(p.Proposal, func(c network.Contract) bool {
			return c.ID == l.Contract && c.Seller == from && mayClaim(from, c, l.Reason)
		})
	})
	switch {
	case given.Verdict == events.Accept && !p.Tentative:
	case given.Verdict == events.Promised && p.Tentative:
		r.notePromises(from, given.Promises)
	case given.Verdict == events.Decline:
		p.Declined = append(p.Declined, from)
		if r.Edition.tracksContracts() {
			r.Declined = with(r.Declined, Decline{Carrier: from, Pass: r.Passes})
			slices.SortFunc(r.Declined, byPassAndCarrier)
		}
	case given.Verdict == events.Fail && len(failed) > 0:
		for _, lapse := range failed {
			p.Failed[lapse.Contract] = lapse.Reason
		}
	default:
		p.Withdrawn = append(p.Withdrawn, from)
	}
}

func (in atExchange) countVerdicts(s *step) {
	r, p := in.Round, in.Round.Pass
	computing := filter(in.Wait.From, func(id network.PartyID) bool { return p.Approving[id] == "" })
	silent := filter(in.Wait.From, func(id network.PartyID) bool {
		return s.ends(p.Approving[id]) || p.Approving[id] == "" && s.ends(in.Wait.Deadline)
	})
	fallenThrough := len(p.Failed)+len(p.Declined)+len(p.Withdrawn) > 0
	switch {
	case len(p.Approving) > 0 && (in.Closing || in.hasNews() && !r.Edition.tracksContracts()):
		in.closeRound(s, nil)
	// Operators are not kept waiting on a proposal that has fallen through already.
	case len(silent) > 0 || fallenThrough && len(computing) == 0:
		in.Wait.From = silent
		in.failPass(s, r.penalise(with(in.endWait(), p.Withdrawn...)))
	case len(in.Wait.From) == 0 && p.Tentative:
		in.sendProposal(s, p.Proposal, false)
	case len(in.Wait.From) == 0:
		in.closeRound(s, p.Proposal)
	}
}

// penalise marks the sales that failed or, if none did, counts the declines.
func (r *exchangeRound) penalise(out []network.PartyID) events.PassFailed {
	var why events.PassFailed
	for _, c := range r.Pass.Proposal {
		if reason, failed := r.Pass.Failed[c.ID]; failed {
			r.Marks = append(r.Marks, mark{c.Seller, c.Buyer, c.Segment})
			why.Failed = append(why.Failed, network.Failure{Contract: c, Reason: reason})
		}
	}
	r.Failed = with(r.Failed, why.Failed...)
	mostDeclines := maxDeclines
	if r.Pool != nil {
		mostDeclines = outOfThePool
	}
	for _, id := range r.Called {
		if len(why.Failed) == 0 && slices.Contains(r.Pass.Declined, id) {
			r.Declines[id]++
			why.Declined = append(why.Declined, id)
		}
		if slices.Contains(out, id) || r.Declines[id] >= mostDeclines && slices.Contains(r.Active, id) {
			why.Out = append(why.Out, id)
		}
	}
	r.Active = without(r.Active, why.Out...)
	return why
}

// failPass leads to another pass, unless no one is left to trade.
func (in atExchange) failPass(s *step, why events.PassFailed) {
	why.Round, why.Pass = in.Round.Number, in.Round.Passes
	s.emit(why)
	if len(in.Round.Active) < 2 {
		in.closeRound(s, nil)
	}
}

// closeRound makes the agreed contracts binding, beside those that stand.
func (in atExchange) closeRound(s *step, agreed []network.Contract) {
	r := in.Round
	r.Closed = true
	in.Wait = wait{}
	answered := setOf(without(r.Called, r.Silent...))
	in.Contracts = with(r.Standing, agreed...)
	in.bringUpToDate()
	for i, c := range in.Contracts {
		in.Contracts[i].Unconfirmed = !answered[c.Seller] || !answered[c.Buyer] ||
			slices.ContainsFunc(r.Recovering, c.Involves)
	}
	for _, id := range r.Called {
		s.send(id, events.RoundClosed{
			Round: r.Number, Contracts: involving(in.Contracts, id), Failed: involving(r.Failed, id),
			Missed: !answered[id],
		})
	}
	round := Round{
		Number: r.Number, Rules: r.Edition.Rules, RulesVersion: stated(r.Edition.Version),
		Outcome: outcomeOf(agreed), Area: r.Area, Passes: r.Passes,
		Contracts: orEmpty(in.Contracts), Failed: orEmpty(r.Failed), Silent: r.Silent, SatOut: r.SittingOut,
		Quiet: r.Quiet, Paused: r.Paused, Recovering: r.Recovering, Declines: r.Declined,
		Carriers: map[network.PartyID]Result{},
	}
	in.History.add(round)
	in.Ledger = in.Ledger.after(round, s.event.Time)
	s.emit(events.RoundSettled{
		Round: r.Number, Outcome: round.Outcome, Contracts: in.Contracts, Failed: r.Failed, Silent: r.Silent,
	})
}
