package restoration

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/cspt"
)

// keepInPlace returns the first of these that is no worse than the best plan: the
// plan in force as it is; that plan with only what is missing added; and as much
// of it as fits the best plan's repairs and purchases.
func (p *planner) keepInPlace(ctx context.Context, best network.Plan) network.Plan {
	old := p.model.InForce
	if old == nil {
		return best
	}
	extend := func(m network.Model) network.Plan {
		// With three terms, no lightpath is rerouted to save a hop.
		m.Start, m.Terms = old, costTerm+1
		return cspt.Extend(ctx, m)
	}
	for _, change := range []func() network.Plan{
		func() network.Plan { return withoutTimesOrPurchases(*old) },
		func() network.Plan { return extend(p.untimed(p.requiredNodes(old.NodeRepairs...))) },
		func() network.Plan { return extend(p.within(best)) },
	} {
		plan, valid := p.complete(change(), slices.Concat(old.Unserved, best.Unserved))
		kept := candidate{Plan: plan}
		if valid && p.model.Carrier.Crews != nil {
			kept = p.timetable(ctx, plan, best.Order())
		}
		rank := p.termsOf(kept.Plan).compare(p.termsOf(best), costTerm+1)
		if valid && kept.score.Late == 0 && (rank < 0 || rank == 0 && p.dropped(plan) <= p.dropped(best)) {
			return kept.Plan
		}
	}
	return best
}

// withoutTimesOrPurchases strips a plan, so that the model's own purchases and a new schedule can be added.
func withoutTimesOrPurchases(plan network.Plan) network.Plan {
	plan.Lightpaths = slices.DeleteFunc(slices.Clone(plan.Lightpaths), func(lp network.Lightpath) bool {
		return lp.BoughtFrom != ""
	})
	for i := range plan.Lightpaths {
		plan.Lightpaths[i].ReadyIn = 0
	}
	plan.Routes = slices.Clone(plan.Routes)
	for i := range plan.Routes {
		plan.Routes[i].RestoredIn = 0
	}
	plan.Schedule, plan.Objective.Outage = nil, 0
	return plan
}
