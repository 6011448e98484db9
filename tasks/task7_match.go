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
func (in *exchangeIncident) match(s *step) {
	r := in.round
	if r == nil || r.closed {
		return
	}
	switch data := s.data.(type) {
	case events.RequestsSubmitted:
		if in.isPass(data.Round, data.Pass) && in.wait.heard(s, events.ForRequests) {
			r.noteRequests(s.from, data)
		}
	case events.ApprovalRequested:
		if in.isPass(data.Round, data.Pass) {
			in.noteApproval(s, data)
		}
	case events.VerdictGiven:
		if in.isPass(data.Round, data.Pass) && in.wait.heard(s, events.ForVerdicts) {
			r.pass.noteVerdict(s.from, data)
		}
	case events.ModelSolved, events.ModelFailed:
		if r.hear(s) && in.wait.what == events.ForSolver {
			in.assign(s)
		}
	}

	switch {
	case len(r.active) == 0 && in.wait.what != "":
		in.closeRound(s, nil)
	case in.wait.over(s, events.ForRequests):
		if silent := in.endWait(); len(silent) > 0 {
			in.failPass(s, events.PassFailed{Out: silent})
		} else {
			in.assign(s)
		}
	case in.wait.what == events.ForSolver && s.ends(in.wait.deadline):
		in.propose(s, nil)
	case in.wait.what == events.ForVerdicts:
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
			r.pass.purchases = append(r.pass.purchases, r.contract("o", o, buyer))
		}
	}
	r.pass.needs = r.list(r.pass.needs, buyer, requests.Needs)
}

// contract names a contract by what its own two parties know, so that the name
// says nothing of anyone else's: r2.b.a.o7 is round 2, b to a, the offer on segment 7.
// A matched need has m in place of o.
func (r *exchangeRound) contract(origin string, o events.Listing, buyer network.PartyID) network.Contract {
	return network.Contract{
		ID:     network.ContractID(fmt.Sprintf("r%d.%s.%s.%s%d", r.number, o.Carrier, buyer, origin, r.segments[o.Sorted()])),
		Seller: o.Carrier, Buyer: buyer, Segment: o.Segment, Kind: o.Kind, Price: o.Price, Round: r.number,
	}
}

// matching is the paper's TSMT over the common segments: those that two or
// more carriers need, of whom one has no mark as its seller.
func (r *exchangeRound) matching() network.Matching {
	m := network.Matching{Needs: map[network.PartyID]int{}}
	for _, need := range r.pass.needs {
		m.Needs[need.Carrier]++
		if !r.sharesRepairs(need.Carrier) {
			continue
		}
		if n := len(m.Segments); n == 0 || m.Segments[n-1].Segment != need.Segment {
			m.Segments = append(m.Segments, network.CommonSegment{Segment: need.Segment})
		}
		barred := slices.ContainsFunc(r.called, func(buyer network.PartyID) bool { return r.marks[mark{need.Carrier, buyer, need.Segment}] })
		common := &m.Segments[len(m.Segments)-1]
		common.Bids = append(common.Bids, network.Bid{Carrier: need.Carrier, Price: need.Price, Barred: barred})
	}
	m.Segments = filter(m.Segments, func(c network.CommonSegment) bool {
		return len(c.Bids) >= 2 && slices.ContainsFunc(c.Bids, func(b network.Bid) bool { return !b.Barred })
	})
	if r.terms.Rules == network.Paper {
		m.Segments = m.Segments[:len(m.Segments)-len(m.Segments)%2]
	}
	return m
}

// assign gives each common segment to one carrier. If the solver fails, no repair is shared.
func (in *exchangeIncident) assign(s *step) {
	r := in.round
	m := r.matching()
	if len(m.Segments) == 0 {
		in.propose(s, nil)
		return
	}
	answer, ok := r.ask(s, strconv.Itoa(r.passes), func() events.ModelBuilt {
		return events.ModelBuilt{Round: r.number, Purpose: "share out the common repairs", TSMT: &m}
	})
	if !ok {
		if in.wait.what != events.ForSolver {
			in.await(s, events.ForSolver, nil, r.terms.Answer)
		}
		return
	}
	var shared []network.Contract
	for i := 0; answer.Assignment != nil && i < len(m.Segments); i++ {
		common, seller := m.Segments[i], answer.Assignment.Sellers[i]
		won := common.Bids[slices.IndexFunc(common.Bids, func(b network.Bid) bool { return b.Carrier == seller })]
		sale := events.Listing{Carrier: seller, Quotation: events.Quotation{Segment: common.Segment, Kind: network.Repaired, Price: won.Price}}
		for _, bid := range common.Bids {
			if bid.Carrier != seller {
				shared = append(shared, r.contract("m", sale, bid.Carrier))
			}
		}
	}
	in.propose(s, shared)
}

// propose sends each carrier its own purchases and sales, and no one else's.
func (in *exchangeIncident) propose(s *step, shared []network.Contract) {
	r := in.round
	contracts := with(r.pass.purchases, shared...)
	if len(contracts) == 0 {
		in.closeRound(s, nil)
		return
	}
	slices.SortFunc(contracts, r.inOrder)
	r.pass.proposal = contracts
	// A carrier with no new contract has nothing to decide.
	deciding := filter(r.active, func(id network.PartyID) bool { return len(involving(contracts, id)) > 0 })
	for _, id := range deciding {
		s.send(id, events.AssignmentProposed{Round: r.number, Pass: r.passes, Contracts: involving(contracts, id)})
	}
	in.await(s, events.ForVerdicts, deciding, r.terms.Answer)
}

// inOrder is the order in which sellers try their sales: surviving before repaired, then by segment, then by buyer.
func (r *exchangeRound) inOrder(a, b network.Contract) int {
	rank := func(kind network.Kind) int {
		return slices.Index([]network.Kind{network.Surviving, network.Repaired}, kind)
	}
	return cmp.Or(
		cmp.Compare(rank(a.Kind), rank(b.Kind)), r.bySegment(a.Segment, b.Segment),
		r.byCarrier(a.Buyer, b.Buyer), r.byCarrier(a.Seller, b.Seller), cmp.Compare(a.ID, b.ID),
	)
}
