package search

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/steiner"
)

// A design is undecided if it can be neither ruled out nor solved. Each one
// blocks the proof, so the search of a level stops after maxUndecided of them.
// On wavelength-links it goes on to maxListed, because branch and cut can
// search the listed designs together afterwards.
const maxUndecided, maxListed = 24, 200

// designer is branch and bound on repairs and purchases, for one level. All the
// levels before it are proven.
type designer struct {
	*Search
	scale
	graph   *steiner.Graph
	weights []steiner.Weight // by edge: the price of taking it
	scope   *scope
	// fixed is the weight of all that is taken.
	fixed steiner.Weight
	trail []int

	// floor is the least bound of the branches that were left unsettled.
	floor     steiner.Weight
	unsettled bool
	cutShort  bool
	undecided int
}

func (s *Search) searchDesigns(ctx context.Context, level instance.Level) {
	scale, ok := newScale(s.in, level)
	if !ok {
		return
	}
	d := &designer{Search: s, scale: scale, graph: newGraph(s.in), fixed: scale.weigh(s.in.Base)}
	d.takeWhatIsFree()
	for _, sc := range d.mostPromisingFirst(ctx) {
		d.scope = sc.scope
		d.scope.designs = nil
		d.branch(ctx, sc.bound, false)
	}
	best := s.proof.Best.Score
	if d.unsettled && d.beats(d.floor) {
		switch {
		case level == instance.Cost:
			s.proof.Raise(level, d.floor.Cost)
		case level == instance.Lit && !withoutLit(d.floor).Less(withoutLit(d.weigh(best))):
			s.proof.Raise(level, d.floor.Lit)
		}
		s.listed = level == instance.Lit && !d.cutShort
		return
	}
	last := level
	if instance.Cost < level && level < instance.Lit {
		last = instance.Purchases
	}
	for l := level; l <= last; l++ {
		s.proof.Raise(l, best[l])
	}
}

func withoutLit(w steiner.Weight) steiner.Weight { return steiner.Weight{Cost: w.Cost, Ties: w.Ties} }

// takeWhatIsFree takes every edge that weighs nothing, or less. Whether degree
// limits let it be lit is left to the feasibility check.
func (d *designer) takeWhatIsFree() {
	for e := range d.in.Links {
		d.weights = append(d.weights, d.weigh(d.in.Links[e].Repair))
	}
	for o := range d.in.Offers {
		d.weights = append(d.weights, d.weigh(d.in.Offers[o].Purchase))
	}
	for e, w := range d.weights {
		switch {
		case !(steiner.Weight{}).Less(w):
			d.decide(e, steiner.Taken)
		case e < len(d.in.Links) && d.in.Links[e].Free == 0:
			d.decide(e, steiner.Refused)
		}
	}
}

type boundedScope struct {
	*scope
	bound steiner.Weight
}

func (d *designer) mostPromisingFirst(ctx context.Context) (scopes []boundedScope) {
	for _, sc := range d.scopes {
		bound := d.fixed
		ok := true
		d.scope = sc
		if !d.stopped(ctx) {
			bound, _, ok = d.bound()
			sc.supplied = d.supplied()
		}
		if ok {
			scopes = append(scopes, boundedScope{sc, bound})
		}
	}
	slices.SortStableFunc(scopes, func(x, y boundedScope) int {
		switch {
		case x.bound.Less(y.bound):
			return -1
		case y.bound.Less(x.bound):
			return 1
		}
		return 0
	})
	return scopes
}

// decide takes or refuses an edge. Offers between two nodes are taken in order,
// so refusing one refuses those after it.
func (d *designer) decide(e int, state steiner.State) {
	d.graph.Edges[e].State = state
	d.trail = append(d.trail, e)
	if state == steiner.Taken {
		d.fixed = d.fixed.Plus(d.weights[e])
	} else if next := e + 1; d.follows(next) && d.graph.Edges[next].State == steiner.Open {
		d.decide(next, steiner.Refused)
	}
}

func (d *designer) follows(e int) bool {
	return e >= len(d.in.Links) && e < len(d.weights) && followsAnother(d.in, e-len(d.in.Links))
}

func (d *designer) undo(mark int) {
	for _, e := range d.trail[mark:] {
		if d.graph.Edges[e].State == steiner.Taken {
			d.fixed = d.fixed.Minus(d.weights[e])
		}
		d.graph.Edges[e].State = steiner.Open
	}
	d.trail = d.trail[:mark]
}

// beats reports whether a branch with this bound could hold a better plan.
func (d *designer) beats(bound steiner.Weight) bool {
	best := d.weigh(d.proof.Best.Score)
	return bound.Less(best) || d.level == instance.Hops && bound == best
}

func (d *designer) leaveOpen(bound steiner.Weight) {
	if !d.unsettled || bound.Less(d.floor) {
		d.floor, d.unsettled = bound, true
	}
}

// branch searches all designs that agree with the decisions so far. Inherited
// bounds them, and failed says that the edges taken are known not to suffice.
func (d *designer) branch(ctx context.Context, inherited steiner.Weight, failed bool) {
	if !d.beats(inherited) {
		return
	}
	tooMany := d.undecided >= maxListed || d.level != instance.Lit && d.undecided >= maxUndecided
	if d.stopped(ctx) || tooMany {
		d.leaveOpen(inherited)
		d.cutShort = true
		return
	}
	bound, next, ok := d.bound()
	if !ok || !d.beats(bound) {
		return
	}
	defer d.undo(len(d.trail))
	d.refuseByReducedWeight(bound, next)
	if bound.Less(inherited) {
		bound = inherited
	}
	if next == steiner.None {
		if !failed && d.evaluateLeaf(ctx, bound) {
			return
		}
		next = d.edgeToAdd(ctx)
		failed = true
		if next == steiner.None {
			return
		}
	}
	mark := len(d.trail)
	d.decide(next, steiner.Taken)
	d.branch(ctx, bound, false)
	d.undo(mark)
	d.decide(next, steiner.Refused)
	d.branch(ctx, bound, failed)
}

func (d *designer) refuseByReducedWeight(bound steiner.Weight, except int) {
	for e := range d.graph.Edges {
		// An edge may be taken for a supply and never lit for traffic.
		edge := &d.graph.Edges[e]
		if edge.State == steiner.Open && e != except && !d.beats(bound.Plus(edge.Weight).Minus(d.litWeight(e))) {
			d.decide(e, steiner.Refused)
		}
	}
}

func (d *designer) litWeight(e int) steiner.Weight {
	if d.level >= instance.Lit && e < len(d.in.Links) {
		return steiner.Weight{Lit: 1}
	}
	return steiner.Weight{}
}

// bound returns a bound on the branch, and an edge to branch on unless those
// taken connect everything. It leaves reduced weights on the edges.
func (d *designer) bound() (bound steiner.Weight, next int, ok bool) {
	if d.scope.relaxation == nil {
		d.scope.relaxation = newRelaxation(d.in, d.scope)
	}
	defer func() {
		d.work -= d.graph.Work + len(d.weights)
		d.graph.Work = 0
	}()
	r := d.scope.relaxation
	d.resetWeights()
	supplies, next, ok := d.ascend(r.supplies)
	if !ok {
		return bound, next, false
	}
	bound = d.fixed
	bound.Lit = d.supplied()
	// The traffic starts from the full weights. Those that the supplies' ascent leaves
	// would weaken its bound, often by more than the supplies add.
	d.resetWeights()
	for e := range d.in.Links {
		d.graph.Edges[e].Weight = d.graph.Edges[e].Weight.Plus(d.litWeight(e))
	}
	traffic, missing, ok := d.ascend(r.traffic)
	if next == steiner.None {
		next = missing
	}
	if traffic.Less(supplies) {
		for e := range d.graph.Edges {
			d.graph.Edges[e].Weight = steiner.Weight{}
		}
		traffic = supplies
	}
	return bound.Plus(traffic), next, ok
}

// supplied returns the fewest wavelength-links that the supplies take, if those count.
func (d *designer) supplied() (lit int64) {
	if d.level < instance.Lit {
		return 0
	}
	for _, supply := range d.scope.relaxation.each {
		lit += int64(d.graph.Distance(&supply, supply.Terminals[0]))
	}
	return lit
}

func (d *designer) resetWeights() {
	for e := range d.graph.Edges {
		if edge := &d.graph.Edges[e]; edge.State == steiner.Open {
			edge.Weight = d.weights[e]
		} else {
			edge.Weight = steiner.Weight{}
		}
	}
}

func (d *designer) ascend(groups []steiner.Group) (total steiner.Weight, missing int, ok bool) {
	missing = steiner.None
	for i := range groups {
		bound, ok := d.graph.Ascend(&groups[i])
		if !ok {
			return total, missing, false
		}
		total = total.Plus(bound)
		if missing == steiner.None {
			missing = d.graph.Missing(&groups[i], d.weights)
		}
	}
	return total, missing, true
}
