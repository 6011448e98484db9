// Package tsmt solves the exchange's matching problem: which carrier repairs
// each segment that several need.
package tsmt

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// burden is [network.Burden] in a form that can be ranked.
type burden [3]int64

const (
	largest = iota
	total
	repairs
)

func (b burden) less(c burden) bool { return slices.Compare(b[:], c[:]) < 0 }

// problem is a matching with its carriers numbered.
type problem struct {
	carriers []network.PartyID
	needs    []int64
	segments []segment
	// unit divides every price.
	unit int64
}

type segment struct {
	index   int // in the matching
	bidders []int
	// sales are the ways to give it away, the cheapest first.
	sales []sale
}

type sale struct {
	seller int
	price  int64
}

// Solve returns a valid assignment, marked optimal if the search ran to its
// end. It fails only if no carrier may sell some segment.
func Solve(ctx context.Context, m network.Matching) (network.Assignment, error) {
	p, err := newProblem(m)
	if err != nil {
		return network.Assignment{}, err
	}
	choice, optimal := p.balance()
	if !optimal {
		choice, optimal = p.search(ctx, p.localSearch(ctx))
	}
	a := network.Assignment{Sellers: make([]network.PartyID, len(p.segments)), Optimal: optimal}
	for i, s := range p.segments {
		a.Sellers[s.index] = p.carriers[s.sales[choice[i]].seller]
	}
	b := p.newLedger(choice).burden()
	a.Burden = network.Burden{
		LargestPayment: network.Money(b[largest]),
		TotalPayment:   network.Money(b[total]),
		MostRepairs:    int(b[repairs]),
	}
	return a, nil
}

func newProblem(m network.Matching) (*problem, error) {
	p := &problem{}
	number := map[network.PartyID]int{}
	carrier := func(id network.PartyID) int {
		if _, known := number[id]; !known {
			number[id] = len(p.carriers)
			p.carriers = append(p.carriers, id)
			p.needs = append(p.needs, int64(m.Needs[id]))
		}
		return number[id]
	}
	for i, common := range m.Segments {
		s := segment{index: i}
		for _, bid := range common.Bids {
			c := carrier(bid.Carrier)
			if slices.Contains(s.bidders, c) || bid.Price < 0 {
				return nil, fmt.Errorf("%s bids twice for %s–%s, or at a negative price",
					bid.Carrier, common.A, common.B)
			}
			s.bidders = append(s.bidders, c)
			if !bid.Barred {
				s.sales = append(s.sales, sale{c, int64(bid.Price)})
				p.unit = instance.GCD(p.unit, int64(bid.Price))
			}
		}
		if len(s.sales) == 0 {
			return nil, fmt.Errorf("no carrier may sell %s–%s", common.A, common.B)
		}
		slices.SortStableFunc(s.sales, func(x, y sale) int { return cmp.Compare(x.price, y.price) })
		p.segments = append(p.segments, s)
	}
	for _, id := range slices.Sorted(maps.Keys(m.Needs)) {
		carrier(id)
	}
	p.unit = max(p.unit, 1)
	// Deciding the dearest segments first lets the bounds prune early.
	slices.SortStableFunc(p.segments, func(x, y segment) int {
		return cmp.Or(cmp.Compare(y.sales[0].price, x.sales[0].price), slices.Compare(x.bidders, y.bidders))
	})
	return p, nil
}

// ledger is what each carrier pays and is left to repair, for the sales posted so far.
type ledger struct {
	*problem
	pays, repairs []int64
}

// newLedger posts the choices of the first segments.
func (p *problem) newLedger(choice []int) ledger {
	l := ledger{p, make([]int64, len(p.carriers)), slices.Clone(p.needs)}
	for i, k := range choice {
		l.post(i, k, 1)
	}
	return l
}

func (l ledger) post(segment, choice int, sign int64) {
	s := &l.segments[segment]
	for _, c := range s.bidders {
		if sale := s.sales[choice]; c != sale.seller {
			l.pays[c] += sign * sale.price
			l.repairs[c] -= sign
		}
	}
}

func (l ledger) burden() burden {
	var b burden
	for c, pays := range l.pays {
		b = burden{max(b[largest], pays), b[total] + pays, max(b[repairs], l.repairs[c])}
	}
	return b
}
