package search

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/steiner"
	"github.com/lightpact/lightpact/solverworker/internal/topology"
)

// design returns the scope with the edges that pass the test.
func (d *designer) design(test func(steiner.State) bool) instance.Scope {
	allowed := make([]bool, len(d.weights))
	for e := range allowed {
		allowed[e] = test(d.graph.Edges[e].State)
	}
	links := len(d.in.Links)
	return instance.Scope{
		Demands: d.scope.demands, Borders: d.scope.borders,
		Links: allowed[:links], Offers: allowed[links:],
	}
}

// evaluateLeaf deals with the design that is just the edges taken. It returns false
// if that cannot be lit, so that designs with more edges are still in play.
func (d *designer) evaluateLeaf(ctx context.Context, bound steiner.Weight) bool {
	best := d.weigh(d.proof.Best.Score)
	if d.level > instance.Cost && d.fixed.Cost < best.Cost ||
		d.level >= instance.Lit && d.fixed.Ties < best.Ties && !d.degreeLimitMayBind() {
		return false
	}
	design := d.design(func(s steiner.State) bool { return s == steiner.Taken })
	settled := false
	if d.level < instance.Lit {
		verdict, _ := d.checkFeasible(ctx, d.scope, design.Links, design.Offers)
		if verdict == no {
			return false
		}
		settled = !d.beats(d.fixed)
	} else {
		bound, settled = d.boundAlone()
		if settled {
			return true
		}
		settled = d.improveDesign(ctx, design)
	}
	if !settled {
		d.leaveOpen(bound)
		d.undecided++
		d.list(design)
		d.cutShort = d.cutShort || d.degreeLimitMayBind()
	}
	return true
}

// boundAlone refuses all that is open, bounds the design that is left, and
// reports whether that rules it out. Designs with more edges score worse on an
// earlier level, and need no search.
func (d *designer) boundAlone() (bound steiner.Weight, beaten bool) {
	for e := range d.graph.Edges {
		if d.graph.Edges[e].State == steiner.Open {
			d.decide(e, steiner.Refused)
		}
	}
	bound, _, _ = d.bound()
	return bound, !d.beats(bound)
}

func (d *designer) list(design instance.Scope) {
	if sc, supplied := d.scope, d.supplied(); sc.designs == nil || supplied < sc.suppliedListed {
		sc.suppliedListed = supplied
	}
	d.scope.designs = append(d.scope.designs, design)
}

// degreeLimitMayBind reports whether a degree limit might forbid a repair that is free
// and to be kept. A design's weight counts all such repairs as made, and may
// then be less than any of its plans scores.
func (d *designer) degreeLimitMayBind() bool {
	for v := range d.in.Nodes {
		damaged := 0
		kept := false
		for _, e := range d.in.Nodes[v].Links {
			if link := &d.in.Links[e]; link.Damaged {
				damaged++
				kept = kept || link.Repair.Sign() < 0
			}
		}
		if kept && damaged > d.in.Nodes[v].Repairs {
			return true
		}
	}
	return false
}

// improveDesign searches one design for fewer wavelength-links or hops, and reports
// whether the design is proven to hold no better plan.
func (d *designer) improveDesign(ctx context.Context, design instance.Scope) bool {
	task := topology.Task{
		Links: design.Links, Offers: design.Offers,
		Goal: topology.FewerLit, Best: d.proof.Best.Score, Limit: math.MaxInt,
	}
	if d.level == instance.Hops {
		task.Goal = topology.FewerHops
	}
	task.Found = func(plan *instance.Solution) { d.proof.Offer(plan) }
	// On a large network, a search that has failed a few times will go on failing.
	const tries = 3
	if d.undecided >= tries && !Small(d.in) {
		return false
	}
	if d.searchTopologies(ctx, d.scope, task) {
		return !d.degreeLimitMayBind()
	}
	d.build(func() *instance.Solution { return d.builder.Build(ctx, design, 0) })
	return false
}

// edgeToAdd picks an edge to add to a design that connects everything and still
// cannot be lit, or returns None if no more edges would do.
func (d *designer) edgeToAdd(ctx context.Context) int {
	var open []int
	for e := range d.graph.Edges {
		switch {
		case d.graph.Edges[e].State != steiner.Open:
		case !d.beats(d.fixed.Plus(d.weights[e])):
			d.decide(e, steiner.Refused)
		case !d.follows(e) || d.graph.Edges[e-1].State == steiner.Taken:
			open = append(open, e)
		}
	}
	if len(open) == 0 {
		return steiner.None
	}
	all := d.design(func(s steiner.State) bool { return s != steiner.Refused })
	switch verdict, plan := d.checkFeasible(ctx, d.scope, all.Links, all.Offers); verdict {
	case no:
		return steiner.None
	case yes:
		used := slices.Concat(plan.Repaired, plan.Bought)
		if i := slices.IndexFunc(open, func(e int) bool { return used[e] }); i >= 0 {
			return open[i]
		}
	}
	return open[0]
}
