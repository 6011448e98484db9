package search

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/cutset"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// cutSearch is the branch and cut of one scope, and the bound that it has proven.
type cutSearch struct {
	*cutset.Search
	floor int64
}

// CountLit raises the floor of wavelength-links by cuts, in about so many steps,
// and lights the solutions that it comes across. It does best after
// [Search.Prove] has listed the optimal designs.
func (s *Search) CountLit(ctx context.Context, steps int) {
	if s.work = steps; !s.findSets(ctx) || !s.findScopes(ctx) {
		return
	}
	var searches []*cutSearch
	for _, sc := range s.scopes {
		designs, within := sc.designs, (*instance.Score)(nil)
		if !s.listed {
			designs, within = []instance.Scope{{Demands: sc.demands, Borders: sc.borders}}, &s.proof.Best.Score
		}
		if designs == nil {
			continue
		}
		c := &cutSearch{Search: cutset.New(s.in, designs, within, sc.supplied)}
		if c.Search == nil || s.stopped(ctx) {
			return
		}
		c.floor = c.Floor(ctx, s.work)
		s.work -= c.Work()
		searches = append(searches, c)
	}
	for len(searches) > 0 {
		// Only the lowest floor counts, so that is the one to work on.
		c := slices.MinFunc(searches, func(x, y *cutSearch) int { return int(x.floor - y.floor) })
		s.proof.Raise(instance.Lit, min(c.floor, s.proof.Best.Score[instance.Lit]))
		if s.proof.Settled(instance.Lit+1) || s.stopped(ctx) {
			return
		}
		before := c.Work()
		excluded := c.Excludes(ctx, c.floor, s.work, func(design instance.Scope, sketch instance.Sketch) bool {
			s.build(func() *instance.Solution { return s.builder.Complete(ctx, design, sketch) })
			return s.proof.Best.Score[instance.Lit] <= c.floor
		})
		if s.work -= c.Work() - before; !excluded {
			return
		}
		c.floor++
	}
}

// Union returns a scope that holds every design that might light less than the
// best plan, or false if they are not known.
func (s *Search) Union() (instance.Scope, bool) {
	union := instance.Scope{Borders: make([]bool, len(s.in.Nodes)), Links: make([]bool, len(s.in.Links)), Offers: make([]bool, len(s.in.Offers))}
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
