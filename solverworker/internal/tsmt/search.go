package tsmt

import (
	"context"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
)

// maxWork bounds the search, and with it the memory for the states it has seen.
const maxWork = 40_000_000

// descend finds a good assignment by changing a few sellers at a time.
func (p *problem) descend(ctx context.Context) []int {
	books, choice := p.newLedger(), make([]int, len(p.segments))
	for i := range choice {
		books.post(i, 0, 1)
	}
	set := func(i, k int) (old int) {
		old, choice[i] = choice[i], k
		books.post(i, old, -1)
		books.post(i, k, 1)
		return old
	}
	random := rand.New(rand.NewPCG(1, 1))
	best, least, strain := slices.Clone(choice), books.burden(), books.strain()
	for moves := min(50*len(choice)*len(choice), 500_000); moves > 0 && ctx.Err() == nil; moves-- {
		var changed, old [3]int
		n := 1 + random.IntN(len(changed))
		for k := range n {
			changed[k] = random.IntN(len(choice))
			old[k] = set(changed[k], random.IntN(len(p.segments[changed[k]].sales)))
		}
		if b := books.burden(); b.less(least) {
			least = b
			copy(best, choice)
		}
		if now := books.strain(); now <= strain*(1+0.05*random.Float64()) {
			strain = now
			continue
		}
		for k := n - 1; k >= 0; k-- {
			set(changed[k], old[k])
		}
	}
	return best
}

// strain is a smooth stand-in for the largest payment: it also falls when the
// second largest does.
func (l ledger) strain() (sum float64) {
	for _, pays := range l.pays {
		x := float64(pays) * float64(pays)
		x *= x
		sum += x * x
	}
	return sum
}

// mix weighs the carriers. The largest payment is at least their weighted mean
// payment, and likewise for repairs.
type mix struct {
	weights []int64
	sum     int64
	// pays and saves hold, for each segment, the least that it and all later
	// ones add to the weighted payments, and the most that they take off repairs.
	pays, saves []int64
}

func (p *problem) newMix(weights []int64) mix {
	m := mix{weights: weights, pays: make([]int64, len(p.segments)+1), saves: make([]int64, len(p.segments)+1)}
	for _, w := range weights {
		m.sum += w
	}
	for i, s := range slices.Backward(p.segments) {
		var all, saves int64
		for _, c := range s.bidders {
			all += weights[c]
		}
		pays := int64(math.MaxInt64)
		for _, sale := range s.sales {
			buyers := all - weights[sale.seller]
			pays, saves = min(pays, buyers*(sale.price/p.unit)), max(saves, buyers)
		}
		m.pays[i], m.saves[i] = m.pays[i+1]+pays, m.saves[i+1]+saves
	}
	return m
}

// mixes returns everyone together first; then every group of a few carriers,
// or each of many alone; then the weights that bound payments best.
func (p *problem) mixes() []mix {
	const few = 5
	n := len(p.carriers)
	group := func(member func(c int) bool) mix {
		weights := make([]int64, n)
		for c := range weights {
			if member(c) {
				weights[c] = 1
			}
		}
		return p.newMix(weights)
	}
	mixes := []mix{group(func(int) bool { return true })}
	for set := 1; n <= few && set < 1<<n-1; set++ {
		mixes = append(mixes, group(func(c int) bool { return set>>c&1 != 0 }))
	}
	for one := 0; n > few && one < n; one++ {
		mixes = append(mixes, group(func(c int) bool { return c == one }))
	}
	const scale = 1000
	var dearest float64
	for _, s := range p.segments {
		dearest += float64(s.sales[len(s.sales)-1].price / p.unit)
	}
	if dearest*scale*float64(n) < 1<<62 {
		mixes = append(mixes, p.bestMix(mixes[0], scale))
	}
	return mixes
}

// bestMix climbs to the Lagrangian bound by moving weight between carriers.
func (p *problem) bestMix(best mix, scale int64) mix {
	n := len(p.carriers)
	weights := slices.Repeat([]int64{scale}, n)
	random := rand.New(rand.NewPCG(2, 2))
	for round := range min(100*n, 2_000_000/(n*len(p.segments))) {
		next := slices.Clone(weights)
		from, to := random.IntN(n), random.IntN(n)
		moved := min(next[from], 1+random.Int64N(scale>>(round%6)))
		next[from] -= moved
		next[to] += moved
		if m := p.newMix(next); float64(m.pays[0])/float64(m.sum) >= float64(best.pays[0])/float64(best.sum) {
			best, weights = m, next
		}
	}
	return best
}

type searcher struct {
	ledger
	mixes        []mix
	choice, best []int
	least        burden
	seen         map[string]bool
	key          []byte
	work         int
}

// search is branch and bound over the segments, from a known assignment.
func (p *problem) search(ctx context.Context, start []int) (choice []int, optimal bool) {
	s := searcher{ledger: p.newLedger(), mixes: p.mixes(), choice: make([]int, len(start)), best: start, seen: map[string]bool{}}
	books := p.newLedger()
	for i, k := range start {
		books.post(i, k, 1)
	}
	s.least = books.burden()
	optimal = s.branch(ctx, 0)
	return s.best, optimal
}

func (s *searcher) branch(ctx context.Context, i int) (finished bool) {
	if s.work += len(s.mixes) + len(s.pays); s.work > maxWork || ctx.Err() != nil {
		return false
	}
	if !s.bound(i).less(s.least) {
		return true
	}
	if i == len(s.segments) {
		s.least = s.burden()
		copy(s.best, s.choice)
		return true
	}
	s.key = binary.AppendUvarint(s.key[:0], uint64(i))
	for c, pays := range s.pays {
		s.key = binary.AppendVarint(binary.AppendVarint(s.key, pays/s.unit), s.repairs[c])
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

// bound holds for each part of the burden by itself, once the first i segments are given away.
func (s *searcher) bound(i int) burden {
	var b burden
	for k, m := range s.mixes {
		var pays, left int64
		for c, w := range m.weights {
			pays += w * (s.pays[c] / s.unit)
			left += w * s.repairs[c]
		}
		if pays += m.pays[i]; k == 0 {
			b[total] = pays * s.unit
		}
		b[largest] = max(b[largest], (pays+m.sum-1)/m.sum*s.unit)
		b[repairs] = max(b[repairs], (left-m.saves[i]+m.sum-1)/m.sum)
	}
	if i == len(s.segments) {
		return s.burden()
	}
	return b
}
