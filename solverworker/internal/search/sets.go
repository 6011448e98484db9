package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// findSets branches on which demands to serve, and reports whether it finished.
func (s *Search) findSets(ctx context.Context) bool {
	const most = 40
	switch {
	case s.sets != nil:
		return true
	case s.proof.Best.Serves(s.servable):
		s.sets = [][]int{s.servable}
		return true
	case s.proof.Best == nil:
		if verdict, _ := s.checkFeasible(ctx, &scope{}, nil, nil); verdict != yes {
			s.proof.Infeasible = verdict == no
			return false
		}
	}
	if len(s.servable) > most {
		return false
	}
	if s.work > s.setsFailedAt {
		steps := s.work
		if s.listSets(ctx, s.lightDemands) {
			return true
		}
		s.setsFailedAt = steps
	}
	return s.proof.Settled(instance.Borders) && s.boundSets(ctx)
}

// boundSets lists the sets of the proven value that a flow does not rule out. Some may not fit
// after all, which can only weaken the later bounds. It is tried once, and is of use only if they are few.
func (s *Search) boundSets(ctx context.Context) bool {
	const steps, most = 1_000_000, 16
	if s.setsBounded {
		return false
	}
	s.setsBounded = true
	defer func(work int) { s.work = work }(s.work)
	s.work = steps
	if s.listSets(ctx, s.fitDemands) && len(s.sets) > most {
		s.sets = nil
	}
	return s.sets != nil
}

// demandTest says whether some demands can be served together. With yes comes a plan that may serve more.
type demandTest func(context.Context, []int) (verdict, *instance.Solution)

func (s *Search) lightDemands(ctx context.Context, demands []int) (verdict, *instance.Solution) {
	return s.checkFeasible(ctx, &scope{demands: demands}, nil, nil)
}

func (s *Search) fitDemands(_ context.Context, demands []int) (verdict, *instance.Solution) {
	if s.fits(instance.Scope{Demands: demands}) {
		return yes, s.proof.Best
	}
	return no, nil
}

func (s *Search) listSets(ctx context.Context, test demandTest) bool {
	c := chooser{Search: s, test: test, order: slices.Clone(s.servable), lost: s.in.Base[instance.Unserved]}
	slices.SortStableFunc(c.order, func(i, j int) int {
		return cmp.Compare(s.in.Demands[j].Value, s.in.Demands[i].Value)
	})
	for _, d := range c.order {
		c.lost -= s.in.Demands[d].Value
	}
	if !c.choose(ctx, 0, s.proof.Best) {
		return false
	}
	least := s.proof.Best.Score[instance.Unserved]
	s.proof.Raise(instance.Unserved, least)
	for _, set := range c.sets {
		if set.lost == least {
			s.sets = append(s.sets, set.demands)
		}
	}
	return true
}

type chooser struct {
	*Search
	test          demandTest
	order, chosen []int
	lost          int64
	sets          []chosenSet
}

type chosenSet struct {
	demands []int
	lost    int64
}

// choose decides the demands from the i-th on. The witness serves those chosen so far.
func (c *chooser) choose(ctx context.Context, i int, witness *instance.Solution) bool {
	best := c.proof.Best.Score[instance.Unserved]
	if c.lost > best || c.lost == best && c.in.Depth == instance.Borders {
		return true
	}
	c.work -= 10
	if c.stopped(ctx) {
		return false
	}
	if i == len(c.order) {
		c.sets = append(c.sets, chosenSet{slices.Clone(c.chosen), c.lost})
		return true
	}
	d := c.order[i]
	c.chosen = append(c.chosen, d)
	verdict, larger := yes, witness
	if witness.Routes[d] == nil {
		verdict, larger = c.test(ctx, c.chosen)
	}
	if verdict == unknown || verdict == yes && !c.choose(ctx, i+1, larger) {
		return false
	}
	c.chosen = c.chosen[:len(c.chosen)-1]
	c.lost += c.in.Demands[d].Value
	finished := c.choose(ctx, i+1, witness)
	c.lost -= c.in.Demands[d].Value
	return finished
}
