package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/cutset"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// cutSearch is the branch and cut of one scope, and the bound that it has proven.
type cutSearch struct {
	*cutset.Search
	floor int64
	// failures counts the targets that proved too high.
	failures  int
	undecided bool
}

const maxFailures = 3

// Outcome says how far branch and cut came with a level that is still open.
type Outcome int

// The outcomes.
const (
	// Untried means that the network is too large for it, or has no traffic.
	Untried Outcome = iota
	// Unfinished means that it ran out of steps, or knew only some of the demands to serve.
	Unfinished
	// Undecided means that it came to a design that carries the traffic as a flow, but was not lit.
	// No relaxation that takes traffic for a flow will do much better.
	Undecided
)

// Cut raises the floor of cost or wavelength-links by branch and cut, in about
// so many steps, and lights the solutions that it comes across. For
// wavelength-links it does best after [Search.Prove] has listed the optimal designs.
func (s *Search) Cut(ctx context.Context, level instance.Level, steps int) Outcome {
	var searches []*cutSearch
	for _, sc := range s.scopesToBound(ctx, level, steps) {
		q := cutset.Question{
			Level: level, Best: s.proof.Best.Score,
			Designs: sc.designs, Listed: s.listed, Supplied: sc.suppliedListed,
		}
		if !s.listed {
			q.Designs = []instance.Scope{{Demands: sc.demands, Borders: sc.borders}}
			q.Supplied = sc.supplied
		}
		if q.Designs == nil || !bound.Fits(s.in, instance.Scope{Demands: sc.demands, Borders: sc.borders}) {
			continue
		}
		c := &cutSearch{Search: cutset.New(s.in, q)}
		if c.Search == nil || s.stopped(ctx) {
			return Untried
		}
		c.floor = c.Floor(ctx, s.work)
		s.work -= c.Work()
		searches = append(searches, c)
	}
	for len(searches) > 0 {
		// Only the lowest floor counts, so that is the one to work on.
		c := slices.MinFunc(searches, func(x, y *cutSearch) int { return cmp.Compare(x.floor, y.floor) })
		s.proof.Raise(level, min(c.floor, s.proof.Best.Score[level]))
		switch {
		case c.undecided && s.scopes != nil:
			return Undecided
		case c.undecided || c.failures > maxFailures || s.proof.Settled(level+1) || s.stopped(ctx):
			return Unfinished
		}
		s.raiseFloor(ctx, c)
	}
	return Untried
}

// raiseFloor works on one search. On wavelength-links it tries to raise the floor by one.
// On cost it tries to prove the best plan, and each failure halves the rise that it tries for.
func (s *Search) raiseFloor(ctx context.Context, c *cutSearch) {
	best := func() int64 { return s.proof.Best.Score[c.Level] }
	before := best()
	work := c.Work()
	target, steps := c.floor, s.work
	if c.Level == instance.Cost {
		target += (before - 1 - c.floor) >> c.failures
		steps /= 2
	}
	floor, proven := c.Exceed(ctx, target, steps, func(found cutset.Candidate) (v cutset.Verdict) {
		if found.Sketch == nil {
			v.Shortfall = s.tryDesign(ctx, found.Design)
		} else {
			s.build(func() *instance.Solution { return s.builder.Complete(ctx, found.Design, *found.Sketch) })
		}
		v.Best = best()
		return v
	})
	s.work -= c.Work() - work
	switch {
	case proven:
		// A floor short of the target is the cost of a design that can be neither lit nor ruled out.
		c.undecided = floor <= target && floor < best()
		c.floor = max(c.floor, floor)
	case c.Level == instance.Cost:
		c.failures++
	case best() == before:
		c.failures = maxFailures + 1
	}
}

// tryDesign lights a design if it can, and says what it lacks if it is proven to lack anything.
func (s *Search) tryDesign(ctx context.Context, d instance.Scope) *bound.Shortfall {
	if _, shortfall := s.refute(ctx, d); shortfall != nil {
		return shortfall
	}
	sc := &scope{demands: d.Demands, borders: d.Borders}
	switch verdict, _ := s.checkFeasible(ctx, sc, d.Links, d.Offers); verdict {
	case yes:
		return nil
	case unknown:
		s.lightAndAdd(ctx, d)
		return nil
	}
	// All that is known is that it takes something more.
	shortfall := &bound.Shortfall{Lacking: 1, Worth: make([]float64, len(d.Links)+len(d.Offers))}
	for item, has := range slices.Concat(d.Links, d.Offers) {
		if !has {
			shortfall.Worth[item] = 1
		}
	}
	return shortfall
}

// Union returns a scope that holds every design that might light less than the
// best plan, or false if they are not known.
func (s *Search) Union() (instance.Scope, bool) {
	union := instance.Scope{
		Borders: make([]bool, len(s.in.Nodes)),
		Links:   make([]bool, len(s.in.Links)),
		Offers:  make([]bool, len(s.in.Offers)),
	}
	include := func(all, more []bool) {
		for i := range all {
			all[i] = all[i] || more[i]
		}
	}
	for _, sc := range s.scopes {
		for _, d := range sc.designs {
			include(union.Links, d.Links)
			include(union.Offers, d.Offers)
		}
		if sc.designs != nil {
			union.Demands = append(union.Demands, sc.demands...)
			include(union.Borders, sc.borders)
		}
	}
	slices.Sort(union.Demands)
	union.Demands = slices.Compact(union.Demands)
	return union, s.listed
}
