package tsmt

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"slices"
)

// maxWork bounds the search, and with it the memory for the states it has seen.
const maxWork = 25_000_000

// localSearch finds a good assignment by changing a few sellers at a time.
func (p *problem) localSearch(ctx context.Context) []int {
	choice := make([]int, len(p.segments))
	ledger := p.newLedger(choice)
	set := func(i, k int) (old int) {
		old = choice[i]
		choice[i] = k
		ledger.post(i, old, -1)
		ledger.post(i, k, 1)
		return old
	}
	random := rand.New(rand.NewPCG(1, 1))
	best := slices.Clone(choice)
	least := ledger.burden()
	smoothMax := ledger.smoothMax()
	for moves := min(50*len(choice)*len(choice), 500_000); moves > 0 && ctx.Err() == nil; moves-- {
		var changed, old [3]int
		n := 1 + random.IntN(len(changed))
		for k := range n {
			changed[k] = random.IntN(len(choice))
			old[k] = set(changed[k], random.IntN(len(p.segments[changed[k]].sales)))
		}
		if b := ledger.burden(); b.less(least) {
			least = b
			copy(best, choice)
		}
		if now := ledger.smoothMax(); now <= smoothMax*(1+0.05*random.Float64()) {
			smoothMax = now
			continue
		}
		for k := n - 1; k >= 0; k-- {
			set(changed[k], old[k])
		}
	}
	return best
}

// smoothMax is a smooth stand-in for the largest payment: it also falls when the
// second largest does.
func (l ledger) smoothMax() (sum float64) {
	for _, pays := range l.pays {
		x := float64(pays) * float64(pays)
		x *= x
		sum += x * x
	}
	return sum
}

// searcher is branch and bound over the segments, for one part of the burden.
// The parts before it are at their optimum, and serve as limits.
type searcher struct {
	ledger
	part         int
	surrogates   []surrogate
	choice, best []int
	least        burden
	// seen holds the ledgers that have been searched from, which many orders of sales lead to.
	seen map[string]bool
	key  []byte
	work int
}

func (p *problem) search(ctx context.Context, start []int) (choice []int, optimal bool) {
	s := searcher{ledger: p.newLedger(nil), surrogates: p.groups(), choice: make([]int, len(start)), best: start}
	s.least = p.newLedger(start).burden()
	for s.part = range s.least {
		if s.part < repairs {
			s.surrogates = append(s.surrogates, s.bestSurrogate())
		}
		s.seen = map[string]bool{}
		if !s.branch(ctx, 0) {
			return s.best, false
		}
	}
	return s.best, true
}

func (s *searcher) branch(ctx context.Context, i int) (finished bool) {
	s.work += len(s.surrogates) + len(s.pays)
	if s.work > maxWork || ctx.Err() != nil {
		return false
	}
	if !s.promising(i) {
		return true
	}
	if i == len(s.segments) {
		if b := s.burden(); b.less(s.least) {
			s.least = b
			copy(s.best, s.choice)
		}
		return true
	}
	s.key = binary.AppendUvarint(s.key[:0], uint64(i))
	for c, pays := range s.pays {
		s.key = binary.AppendVarint(s.key, pays/s.unit)
		if s.part == repairs {
			s.key = binary.AppendVarint(s.key, s.repairs[c])
		}
	}
	if s.seen[string(s.key)] {
		return true
	}
	s.seen[string(s.key)] = true
	for k := range s.segments[i].sales {
		s.choice[i] = k
		s.post(i, k, 1)
		finished := s.branch(ctx, i+1)
		s.post(i, k, -1)
		if !finished {
			return false
		}
	}
	return true
}

// limits returns the most that the largest and the total payment, in units, and
// the repairs may be in an assignment that is better on the part being searched.
func (s *searcher) limits() burden {
	limits := burden{s.least[largest] / s.unit, s.least[total] / s.unit, s.least[repairs]}
	limits[s.part]--
	if s.part == largest {
		limits[total] = limits[largest] * int64(len(s.pays))
	}
	return limits
}

// promising reports whether the limits could still be met, once the first i
// segments are given away.
func (s *searcher) promising(i int) bool {
	limits := s.limits()
	for _, sur := range s.surrogates {
		pays := sur.pays[i]
		left := -sur.saves[i]
		for c, w := range sur.weights {
			pays += w * (s.pays[c] / s.unit)
			left += w * s.repairs[c]
		}
		if pays > sur.allowance(limits) || s.part == repairs && left > sur.sum*limits[repairs] {
			return false
		}
	}
	return true
}
