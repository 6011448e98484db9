package cutset

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// separator finds cuts that a fractional solution gives too few lightpaths.
type separator struct {
	*graph
	flow
	cuts []*row
	seen map[string]bool
	work int
}

// separate adds rows that x violates, and reports whether it found any. If it
// finds none, x carries the largest group.
func (s *separator) separate(x []float64) bool {
	before := len(s.cuts)
	for seed := range s.into {
		if s.wanted[seed] || s.mixed && len(s.into[seed]) > 0 {
			s.grow(x, seed)
		}
	}
	if len(s.cuts) > before {
		return true
	}
	shares := s.shares()
	firsts := slices.Clone(x)
	for v := range 2 * len(s.spans) {
		if s.spans[v/2].further {
			firsts[v] = 0
		}
	}
	// First each terminal alone, then the set around it that is shortest of capacity.
	s.cutEach(x, firsts, make([]float64, len(shares)))
	if len(s.cuts) == before {
		s.cutEach(x, x, shares)
		s.maxFlow(x, shares)
		s.addCuts(x, s.sinkSide(shares))
	}
	return len(s.cuts) > before
}

// cutEach tries, for each wanted node, the minimum cut that parts it from the root, given the other sinks.
func (s *separator) cutEach(x, capacity, others []float64) {
	for t, wanted := range s.wanted {
		if wanted && t != s.root {
			sinks := slices.Clone(others)
			sinks[t] = math.Inf(1)
			s.work += s.maxFlow(capacity, sinks)
			s.addCuts(x, s.sinkSide(sinks))
		}
	}
}

// grow adds to a set, one at a time, the node most tied to it, and tests the
// sets on the way that seem short of lightpaths.
func (s *separator) grow(x []float64, seed int) {
	n := len(s.into)
	root := s.root
	// The set that holds the root is one that arcs must leave, and not enter.
	flip := int32(0)
	if seed == root {
		flip = 1
	}
	inside := make([]bool, n)
	tie := make([]float64, n)
	gain := make([]float64, n)
	var rate int64
	for v := range n {
		for _, a := range s.into[v] {
			gain[v] += x[a^flip]
		}
		rate += s.rates[v] * int64(flip)
	}
	// Supplies take their share of what is paid for, and so can make any set short.
	supplied := len(s.items) > 0 && len(s.in.Supplies) > 0
	crossing, found := 0.0, 0
	for v := seed; v != instance.None && found < 3; {
		inside[v] = true
		crossing = crossing + gain[v] - tie[v]
		rate += s.rates[v] * int64(1-2*flip)
		for _, a := range s.into[v] {
			tie[s.tail(a)] += x[a] + x[a^1]
		}
		if s.mixed || supplied || crossing < float64(max(s.in.Needed(rate), int(1-flip)))-minViolation {
			side := inside
			if flip == 1 {
				side = complement(inside)
			}
			if s.addCuts(x, side) {
				found++
			}
		}
		v = instance.None
		s.work += n
		for u, best := 0, math.Inf(1); u < n; u++ {
			change := gain[u] - tie[u] - float64(s.rates[u]*int64(1-2*flip))/float64(s.in.Capacity)
			if !inside[u] && u != root && tie[u] > tolerance && change < best {
				v, best = u, change
			}
		}
	}
}

func complement(set []bool) []bool {
	others := make([]bool, len(set))
	for v := range set {
		others[v] = !set[v]
	}
	return others
}

const minViolation = 1e-3

// addCuts adds the rows for a set without the root, if x violates them.
func (s *separator) addCuts(x []float64, side []bool) bool {
	if side[s.root] {
		return false
	}
	var rate, across int64
	var entering []int32
	least := 0
	for v, inside := range side {
		if !inside {
			continue
		}
		rate += s.rates[v]
		if s.wanted[v] {
			least = 1
		}
		for _, a := range s.into[v] {
			if !side[s.tail(a)] {
				entering = append(entering, a)
			}
		}
	}
	s.work += 3*len(side) + len(s.demands)
	added := s.in.Needed(rate) > 1 && s.require(x, entering, s.in.Needed(rate))
	firsts := slices.DeleteFunc(slices.Clone(entering), func(a int32) bool { return s.spans[a/2].further })
	added = s.require(x, firsts, least) || added
	for _, d := range s.demands {
		if demand := &s.in.Demands[d]; side[demand.Src] != side[demand.Dst] {
			across += demand.Rate
		}
	}
	s.work += len(s.sizes)
	if r := s.paidAcross(side, s.in.Needed(across)); r != nil {
		added = s.addIfViolated(x, r) || added
	}
	if !s.mixed {
		return added
	}
	both := slices.Clone(entering)
	for _, a := range entering {
		both = append(both, a^1)
	}
	return s.require(x, both, s.in.Needed(across)) || added
}

func (s *separator) require(x []float64, vars []int32, least int) bool {
	return s.addIfViolated(x, &row{vars: vars, sign: 1, limit: float64(least)})
}

func (s *separator) addIfViolated(x []float64, r *row) bool {
	if r.violation(x) < minViolation {
		return false
	}
	key := string(append([]rune{rune(r.limit)}, r.vars...))
	if s.seen[key] {
		return false
	}
	s.seen[key] = true
	s.cuts = append(s.cuts, r)
	return true
}
