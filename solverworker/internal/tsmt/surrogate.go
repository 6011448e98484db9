package tsmt

import (
	"math"
	"math/rand/v2"
	"slices"
)

// surrogate is a surrogate constraint: a weighted sum over the carriers. Limits on
// each carrier's payment and repairs are limits on the weighted sums too, and
// these can be bounded one segment at a time.
type surrogate struct {
	weights       []int64
	sum, lightest int64
	// pays and saves hold, for each segment, the least that it and all later
	// ones add to the weighted payments, and the most that they take off repairs.
	pays, saves []int64
}

func (p *problem) newSurrogate(weights []int64) surrogate {
	sur := surrogate{
		weights: weights, lightest: slices.Min(weights),
		pays: make([]int64, len(p.segments)+1), saves: make([]int64, len(p.segments)+1),
	}
	for _, w := range weights {
		sur.sum += w
	}
	for i, s := range slices.Backward(p.segments) {
		var all, saves int64
		for _, c := range s.bidders {
			all += weights[c]
		}
		pays := int64(math.MaxInt64)
		for _, sale := range s.sales {
			buyers := all - weights[sale.seller]
			pays = min(pays, buyers*(sale.price/p.unit))
			saves = max(saves, buyers)
		}
		sur.pays[i], sur.saves[i] = sur.pays[i+1]+pays, sur.saves[i+1]+saves
	}
	return sur
}

// allowance is the most that the weighted payments can be within the limits.
func (sur *surrogate) allowance(limits burden) int64 {
	return sur.lightest*limits[total] + (sur.sum-sur.lightest*int64(len(sur.weights)))*limits[largest]
}

// groups weighs everyone alike; then every group of a few carriers, or each of many alone.
func (p *problem) groups() []surrogate {
	const few = 5
	n := len(p.carriers)
	group := func(member func(c int) bool) surrogate {
		weights := make([]int64, n)
		for c := range weights {
			if member(c) {
				weights[c] = 1
			}
		}
		return p.newSurrogate(weights)
	}
	surrogates := []surrogate{group(func(int) bool { return true })}
	for set := 1; n <= few && set < 1<<n-1; set++ {
		surrogates = append(surrogates, group(func(c int) bool { return set>>c&1 != 0 }))
	}
	for one := 0; n > few && one < n; one++ {
		surrogates = append(surrogates, group(func(c int) bool { return c == one }))
	}
	return surrogates
}

// bestSurrogate climbs towards the Lagrangian bound by moving weight between carriers.
func (s *searcher) bestSurrogate() surrogate {
	const scale = 1000
	n := len(s.carriers)
	limits := s.limits()
	var dearest float64
	for _, segment := range s.segments {
		dearest += float64(segment.sales[len(segment.sales)-1].price / s.unit)
	}
	if dearest*scale*float64(n) > 1<<61 {
		return s.surrogates[0]
	}
	best := s.newSurrogate(slices.Repeat([]int64{scale}, n))
	random := rand.New(rand.NewPCG(2, 2))
	for round := range min(100*n, 2_000_000/(n*len(s.segments))) {
		weights := slices.Clone(best.weights)
		from, to := random.IntN(n), random.IntN(n)
		moved := min(weights[from], 1+random.Int64N(scale>>(round%6)))
		weights[from] -= moved
		weights[to] += moved
		if sur := s.newSurrogate(weights); sur.pays[0]-sur.allowance(limits) >= best.pays[0]-best.allowance(limits) {
			best = sur
		}
	}
	return best
}
