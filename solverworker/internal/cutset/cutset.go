// Package cutset bounds cost and wavelength-links by branch and cut. Every cut
// of the network needs as many lightpaths across it as its traffic fills,
// rounded up. Where transponders are plenty and demands are of one size, the
// least that meets all cuts can be lit, and is the optimum.
package cutset

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// maxSpans keeps the simplex method's dense inverse small.
const maxSpans = 400

// Question asks for the least of a level over designs with the same demands and borders.
type Question struct {
	// Level is Cost or Lit, and Best is optimal on the levels before it.
	Level instance.Level
	Best  instance.Score
	// Listed is set if each design is optimal on those levels too. If not, the
	// search picks among the repairs and purchases of the one design given.
	Designs []instance.Scope
	Listed  bool
	// Supplied is the fewest wavelength-links that the supplies can take.
	Supplied int64
}

// Candidate is a solution that meets all cuts, and may or may not be lit.
type Candidate struct {
	Design instance.Scope
	// Sketch is set if the level is Lit.
	Sketch *instance.Sketch
}

// Verdict is what came of trying a candidate.
type Verdict struct {
	// Best is the least that any plan is known to take.
	Best int64
	// Shortfall is set if the candidate's design is proven to lack capacity.
	Shortfall *bound.Shortfall
}

// Search answers one question.
type Search struct {
	separator
	Question
	lp *simplex
	// The level is at least offset + unit × the objective.
	offset, unit int64
	limits       []*row
	// decided has the rows of the branch that is being searched.
	decided []*row
	start   basis

	ctx       context.Context
	target    float64 // for the objective
	limit     int     // on the work
	try       func(Candidate) Verdict
	undecided int
}

// New returns nil if the designs have no traffic or too many links.
func New(in *instance.Instance, q Question) *Search {
	if len(q.Designs[0].Demands) == 0 {
		return nil
	}
	g := newGraph(in, q.Designs)
	s := &Search{Question: q, offset: q.Supplied, unit: 1}
	if !q.Listed && !g.tooLarge {
		s.limits = g.addBudget(q.Best, q.Level)
	}
	if g.tooLarge || len(g.spans) > maxSpans || len(g.spans) == 0 {
		return nil
	}
	s.separator = separator{graph: g, flow: newFlow(g), seen: map[string]bool{}}
	s.limits = append(s.limits, g.limits()...)
	s.lp = newSimplex(s.objective())
	s.start = s.lp.clone()
	return s
}

func (s *Search) objective() (cost, upper []float64) {
	for _, span := range s.spans {
		most := 1.0
		if span.offer == instance.None {
			most = float64(s.in.Links[span.links[0]].Free)
		}
		cost = append(cost, float64(len(span.links)), float64(len(span.links)))
		upper = append(upper, most, most)
	}
	prices := make([]int64, len(s.items))
	if s.Level == instance.Cost {
		clear(cost)
		for i, item := range s.items {
			prices[i] = s.in.Price(item)[instance.Cost]
		}
		s.offset = s.in.Base[instance.Cost]
		s.unit = instance.Unit(prices, 10_000)
	}
	for _, price := range prices {
		cost = append(cost, float64(price/s.unit))
		upper = append(upper, 1)
	}
	return cost, upper
}

// Work returns the steps taken so far.
func (s *Search) Work() int { return s.lp.work + s.work }

// Floor returns a bound, without branching and in about so many steps, or the
// best score if that is less.
func (s *Search) Floor(ctx context.Context, steps int) int64 {
	s.ctx = ctx
	s.limit = s.Work() + steps
	s.target = float64((s.Best[s.Level] - s.offset) / s.unit)
	s.lp.basis = s.start.clone()
	s.decided = nil
	s.solveWithCuts()
	if !s.lp.infeasible() {
		s.start = s.lp.clone()
	}
	return min(s.offset+s.unit*int64(math.Ceil(min(max(s.lp.bound(), 0), s.target+1))), s.Best[s.Level])
}

// Exceed tries to prove, in about so many steps, that every plan is above the
// target, and returns the floor that follows. It calls try with each solution that is
// within the target. On cost, if try does not rule that out, the target drops to below it.
func (s *Search) Exceed(
	ctx context.Context, target int64, steps int, try func(Candidate) Verdict,
) (floor int64, proven bool) {
	s.ctx = ctx
	s.limit = s.Work() + steps
	s.target = float64((target - s.offset) / s.unit)
	s.try = try
	s.undecided = 0
	s.lp.basis = s.start.clone()
	s.decided = nil
	s.branch(s.Designs)
	return s.offset + s.unit*int64(s.target+1), s.undecided == 0
}

// maxUndecided is how many integer solutions may give no plan at the target before the search ends.
const maxUndecided = 12

// solveWithCuts solves the LP and adds cuts in turn, and reports whether it ends with no cut violated.
func (s *Search) solveWithCuts() bool {
	for s.ctx.Err() == nil && s.lp.solve([][]*row{s.decided, s.limits, s.cuts}, s.target+0.5, s.limit-s.work) {
		if !s.separate(s.lp.x) {
			return true
		}
	}
	return false
}

func (s *Search) branch(designs []instance.Scope) {
	const deepest = 200
	if s.undecided >= maxUndecided {
		return
	}
	met := s.solveWithCuts()
	if s.lp.bound() > s.target {
		return
	}
	if !met || len(s.decided) > deepest {
		s.undecided = maxUndecided
		return
	}
	holdsSolution := func(d instance.Scope) bool { return s.firstLitOutside(d) == instance.None }
	if !slices.ContainsFunc(designs, holdsSolution) {
		e := &s.spans[s.firstLitOutside(designs[len(designs)/2])]
		with := slices.DeleteFunc(slices.Clone(designs), func(d instance.Scope) bool { return !e.within(d) })
		without := slices.DeleteFunc(slices.Clone(designs), e.within)
		s.fork(s.confine(with), with, s.confine(without), without)
		return
	}
	v := s.mostFractional()
	if v == instance.None {
		if s.tryCandidate(designs[slices.IndexFunc(designs, holdsSolution)]) {
			s.branch(designs)
		}
		return
	}
	vars := []int32{int32(v)}
	below := math.Floor(s.lp.x[v])
	s.fork(&row{vars: vars, sign: 1, limit: below + 1}, designs, &row{vars: vars, sign: -1, limit: below}, designs)
}

func (s *Search) fork(first *row, firstDesigns []instance.Scope, second *row, secondDesigns []instance.Scope) {
	saved := s.lp.clone()
	depth := len(s.decided)
	s.work += len(saved.inverse) / 4
	s.decided = append(s.decided, first)
	if len(firstDesigns) > 0 {
		s.branch(firstDesigns)
	}
	s.lp.basis = saved
	s.decided = append(s.decided[:depth], second)
	s.branch(secondDesigns)
	s.decided = s.decided[:depth]
}

func (s *Search) firstLitOutside(design instance.Scope) int {
	for i := range s.spans {
		s.work++
		if s.lp.x[2*i]+s.lp.x[2*i+1] > 1e-4 && !s.spans[i].within(design) {
			return i
		}
	}
	return instance.None
}

// confine returns a row that forbids every span that none of the designs has.
func (s *Search) confine(designs []instance.Scope) *row {
	r := &row{sign: -1}
	for i := range s.spans {
		if !slices.ContainsFunc(designs, s.spans[i].within) {
			r.vars = append(r.vars, int32(2*i), int32(2*i+1))
		}
	}
	return r
}

// mostFractional prefers dear repairs and purchases, and then, unless only cost counts, spans that carry much.
func (s *Search) mostFractional() int {
	best := instance.None
	most := 0.0
	for v, x := range s.lp.x {
		off := math.Abs(x - math.Round(x))
		weight := 1 + x
		switch paying := v >= 2*len(s.spans); {
		case s.Level == instance.Cost && !paying:
			continue
		case s.Level == instance.Cost:
			weight = s.lp.cost[v] + 1e-3
		case paying:
			weight = 4
		}
		if off > 1e-4 && off*weight > most {
			best = v
			most = off * weight
		}
	}
	return best
}

// tryCandidate passes on a whole-number solution, and reports whether new cuts or a lower target then rule it out.
func (s *Search) tryCandidate(design instance.Scope) bool {
	counts := make([]int, len(s.lp.x))
	for v, x := range s.lp.x {
		counts[v] = int(math.Round(x))
	}
	c := Candidate{Design: design}
	if !s.Listed {
		c.Design = s.paidFor(design, counts[2*len(s.spans):])
	}
	if s.Level == instance.Lit {
		c.Sketch = new(s.sketch(counts[:2*len(s.spans)]))
	}
	switch verdict := s.try(c); {
	case verdict.Shortfall != nil:
		s.cuts = append(s.cuts, s.makeUp(verdict.Shortfall, counts[2*len(s.spans):])...)
		return true
	case s.Level == instance.Cost:
		cost := 0.0
		for v, count := range counts {
			cost += s.lp.cost[v] * float64(count)
		}
		before := s.target
		s.target = min(s.target, cost-1, math.Ceil(float64(verdict.Best-s.offset)/float64(s.unit))-1)
		if s.target == before {
			s.undecided = maxUndecided
		}
		return true
	case verdict.Best <= s.offset+int64(s.target):
		s.undecided = maxUndecided
	default:
		s.undecided++
	}
	return false
}
