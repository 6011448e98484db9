// Package cutset bounds wavelength-links by branch and cut. Every cut of the
// network needs as many lightpaths across it as its traffic fills, rounded up.
// Where transponders and wavelengths are plenty and demands are of one size,
// the least that meets all cuts can be lit, and is the optimum.
package cutset

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// maxSpans keeps the simplex method's dense inverse small.
const maxSpans = 400

// Search looks for light on any of several designs with the same demands and borders.
type Search struct {
	separator
	lp      *simplex
	designs []instance.Scope
	limits  []*row
	// decided has the rows of the branch that is being searched.
	decided []*row
	start   basis
	// supplies is the fewest wavelength-links that they can take.
	supplies int64

	ctx    context.Context
	most   float64
	limit  int
	try    func(instance.Scope, instance.Sketch) bool
	misses int
}

// New returns nil if the designs have no traffic or too many links. Given a
// score, the search also picks repairs and purchases that stay within it.
func New(in *instance.Instance, designs []instance.Scope, within *instance.Score, supplies int64) *Search {
	if len(designs[0].Demands) == 0 {
		return nil
	}
	g := newGraph(in, designs)
	var rows []*row
	if within != nil && !g.tooLarge {
		rows = g.addBudget(*within)
	}
	if g.tooLarge || len(g.spans) > maxSpans || len(g.spans) == 0 {
		return nil
	}
	var cost, upper []float64
	for _, s := range g.spans {
		most := 1.0
		if s.offer == instance.None {
			most = float64(in.Links[s.links[0]].Free)
		}
		cost, upper = append(cost, float64(len(s.links)), float64(len(s.links))), append(upper, most, most)
	}
	for range g.items {
		cost, upper = append(cost, 0), append(upper, 1)
	}
	s := &Search{lp: newSimplex(cost, upper), designs: designs, limits: append(rows, g.limits()...), supplies: supplies}
	s.separator, s.start = separator{graph: g, flow: newFlow(g), seen: map[string]bool{}}, s.lp.clone()
	return s
}

// Work returns the steps taken so far.
func (s *Search) Work() int { return s.lp.work + s.work }

// Floor returns a bound without branching, in about so many steps.
func (s *Search) Floor(ctx context.Context, steps int) int64 {
	s.ctx, s.limit, s.most = ctx, s.Work()+steps, math.MaxInt32
	s.lp.basis, s.decided = s.start.clone(), nil
	if s.tighten(); !s.lp.deadEnd() {
		s.start = s.lp.clone()
	}
	return s.supplies + int64(math.Ceil(min(max(s.lp.bound(), 0), math.MaxInt32)))
}

// Excludes reports whether it proves, in about so many steps, that no plan
// lights as little as lit. It passes each solution that might to try, and stops
// if that returns true.
func (s *Search) Excludes(ctx context.Context, lit int64, steps int, try func(instance.Scope, instance.Sketch) bool) bool {
	s.ctx, s.limit, s.most, s.try, s.misses = ctx, s.Work()+steps, float64(lit-s.supplies), try, 0
	s.lp.basis, s.decided = s.start.clone(), nil
	s.branch(s.designs)
	return s.misses == 0
}

// maxMisses is how many solutions may fail to light before the search ends.
const maxMisses = 12

// tighten solves and cuts in turn, and reports whether it came to a point that breaks no cut.
func (s *Search) tighten() bool {
	for s.ctx.Err() == nil && s.lp.solve([][]*row{s.decided, s.limits, s.cuts}, s.most+0.05, s.limit-s.work) {
		if !s.separate(s.lp.x) {
			return true
		}
	}
	return false
}

func (s *Search) branch(designs []instance.Scope) {
	const deepest = 200
	if s.misses >= maxMisses {
		return
	}
	met := s.tighten()
	if s.lp.bound() > s.most {
		return
	}
	if !met || len(s.decided) > deepest {
		s.misses = maxMisses
		return
	}
	lit := func(d instance.Scope) bool { return s.firstLitOutside(d) == instance.None }
	if !slices.ContainsFunc(designs, lit) {
		e := &s.spans[s.firstLitOutside(designs[len(designs)/2])]
		with := slices.DeleteFunc(slices.Clone(designs), func(d instance.Scope) bool { return !e.within(d) })
		without := slices.DeleteFunc(slices.Clone(designs), e.within)
		s.fork(s.confine(with), with, s.confine(without), without)
		return
	}
	v := s.mostFractional()
	if v == instance.None {
		s.light(designs[slices.IndexFunc(designs, lit)])
		return
	}
	vars, below := []int32{int32(v)}, math.Floor(s.lp.x[v])
	s.fork(&row{vars: vars, sign: 1, limit: below + 1}, designs, &row{vars: vars, sign: -1, limit: below}, designs)
}

func (s *Search) fork(first *row, firstDesigns []instance.Scope, second *row, secondDesigns []instance.Scope) {
	saved, depth := s.lp.clone(), len(s.decided)
	s.work += len(saved.inverse) / 4
	if s.decided = append(s.decided, first); len(firstDesigns) > 0 {
		s.branch(firstDesigns)
	}
	s.lp.basis, s.decided = saved, append(s.decided[:depth], second)
	s.branch(secondDesigns)
	s.decided = s.decided[:depth]
}

func (s *Search) firstLitOutside(design instance.Scope) int {
	for i := range s.spans {
		if s.work++; s.lp.x[2*i]+s.lp.x[2*i+1] > 1e-4 && !s.spans[i].within(design) {
			return i
		}
	}
	return instance.None
}

// confine returns a row that darkens every span that none of the designs has.
func (s *Search) confine(designs []instance.Scope) *row {
	r := &row{sign: -1}
	for i := range s.spans {
		if !slices.ContainsFunc(designs, s.spans[i].within) {
			r.vars = append(r.vars, int32(2*i), int32(2*i+1))
		}
	}
	return r
}

// mostFractional prefers repairs and purchases, and then spans that carry much.
func (s *Search) mostFractional() int {
	best, most := instance.None, 0.0
	for v, x := range s.lp.x {
		off, weight := math.Abs(x-math.Round(x)), 1+x
		if v >= 2*len(s.spans) {
			weight = 4
		}
		if off > 1e-4 && off*weight > most {
			best, most = v, off*weight
		}
	}
	return best
}

func (s *Search) light(design instance.Scope) {
	counts := make([]int, 2*len(s.spans))
	for v := range counts {
		counts[v] = int(math.Round(s.lp.x[v]))
	}
	if s.misses++; s.try(design, s.sketch(counts)) {
		s.misses = maxMisses
	}
}
