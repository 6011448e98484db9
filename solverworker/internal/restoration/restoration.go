// Package restoration plans in time. It adds crews, repairs of nodes and a price
// on outage to the planner of package cspt, which knows none of them.
//
// The cheapest plan comes first, and settles the served value and the borders.
// Its repairs are put in their best order. If outage has a price, or a promise is
// broken, the repairs are chosen afresh on the graph of connections, and lit.
package restoration

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/cspt"
)

type planner struct {
	model    network.Model
	options  cspt.Options
	deadline time.Time
	// repairs are those that are possible, and number finds their places.
	repairs []network.Repair
	number  map[network.Job]int
	nodes   map[network.NodeID]network.Node
	cities  map[network.CityID]network.NodeID
	links   map[network.LinkID]network.Link
	// floor ranks no worse than any valid plan. Terms from provable on are not claimed.
	floor    terms
	provable int
}

// Solve returns a checked plan for a valid model.
func Solve(ctx context.Context, m network.Model, options cspt.Options) (network.Plan, error) {
	if timeless(m) && m.InForce == nil {
		return cspt.Solve(ctx, m, options)
	}
	// There are several solves to make, and each must leave time for the others.
	options.Persist = false
	p := newPlanner(m, options)
	plan, err := p.cheapest(ctx)
	if err == nil && plan.Exists() && m.Carrier.Crews != nil {
		plan, err = p.inTime(ctx, plan)
	}
	if err != nil {
		return network.Plan{}, err
	}
	if plan.Exists() {
		plan = p.keepInPlace(ctx, plan)
		p.claim(&plan)
	}
	if err := m.Check(plan); err != nil {
		return network.Plan{}, fmt.Errorf("the planner has a fault: its plan %w", err)
	}
	return plan, nil
}

// timeless reports whether package cspt can take the model as it is.
func timeless(m network.Model) bool {
	repairable := func(n network.Node) bool { return n.RepairCost != nil && slices.Contains(m.Damage.Nodes, n.ID) }
	return m.Carrier.Crews == nil && len(m.Damage.Estimates)+len(m.Damage.Started) == 0 &&
		!slices.ContainsFunc(m.Carrier.Nodes, repairable)
}

func newPlanner(m network.Model, options cspt.Options) *planner {
	p := &planner{
		model: m, options: options, deadline: time.Now().Add(options.TimeLimit), repairs: m.Repairs(),
		number: map[network.Job]int{}, nodes: map[network.NodeID]network.Node{},
		cities: map[network.CityID]network.NodeID{}, links: map[network.LinkID]network.Link{},
		provable: network.AllTerms,
	}
	for i, r := range p.repairs {
		p.number[r.Job] = i
	}
	for _, n := range m.Carrier.Nodes {
		p.nodes[n.ID] = n
		p.cities[n.City] = n.ID
	}
	for _, l := range m.Carrier.Links {
		p.links[l.ID] = l
	}
	return p
}

// pricesOutage reports whether waiting has a price, and anything could be waited for.
func (p *planner) pricesOutage() bool {
	slow := func(o network.Offer) bool { return o.ReadyIn > 0 }
	return p.model.Carrier.OutageCost > 0 &&
		(len(p.repairs) > 0 || slices.ContainsFunc(slices.Concat(p.model.Held, p.model.Offers), slow))
}

// timeLeft returns a part, from 0 to 1, of the time until the deadline.
func (p *planner) timeLeft(part float64) time.Duration {
	return max(0, time.Duration(part*float64(time.Until(p.deadline))))
}

// A core takes some fifty million steps a second.
var (
	orderEffort  = schedule.Effort{LocalSteps: 10_000_000, ExactSteps: 3_000_000}
	designEffort = schedule.Effort{LocalSteps: 30_000_000, ExactSteps: 200_000_000}
)

// search solves a scheduling problem within a part of the time left.
func (p *planner) search(
	ctx context.Context, problem *schedule.Problem, effort schedule.Effort, part float64, starts ...[]int,
) (schedule.Schedule, schedule.Score) {
	if p.model.Brief {
		effort = schedule.Effort{LocalSteps: effort.LocalSteps / 20, ExactSteps: orderEffort.ExactSteps / 20}
	}
	problem.Crews = *p.model.Carrier.Crews
	problem.OutageCost = p.model.Carrier.OutageCost.Float()
	ctx, cancel := context.WithTimeout(ctx, p.timeLeft(part))
	defer cancel()
	return problem.Solve(ctx, effort, starts...)
}

// inTime returns the best plan with a schedule that it can make.
func (p *planner) inTime(ctx context.Context, cheapest network.Plan) (network.Plan, error) {
	best := p.timetable(ctx, cheapest)
	if best.score.Late == 0 && !p.pricesOutage() {
		return best.Plan, ctx.Err()
	}
	consider := func(plan network.Plan, starts ...[]network.Job) {
		if whole, valid := p.complete(plan, cheapest.Unserved); valid {
			best = p.better(best, p.timetable(ctx, whole, starts...))
		}
	}
	if start := p.model.Start; start != nil {
		// It is the one plan that is known to keep the promises that were made from it.
		consider(cspt.Extend(ctx, p.untimed(p.requiredNodes(start.NodeRepairs...))))
	}
	d := p.design(ctx, best.Plan, cheapest)
	if d.floor.Late > 0 && best.score.Late > 0 {
		return network.Plan{Status: network.Infeasible}, ctx.Err()
	}
	consider(p.light(ctx, d, cheapest), d.order())
	if best.score.Late > 0 {
		return network.Plan{Status: network.Unknown}, ctx.Err()
	}
	polished, err := p.polish(ctx, best.Plan)
	consider(polished, best.Order())
	p.raiseFloor(d.leastCost, best)
	return best.Plan, err
}

// polish improves the last two terms with the plan's own repairs and purchases.
func (p *planner) polish(ctx context.Context, plan network.Plan) (network.Plan, error) {
	if 0 < p.model.Terms && p.model.Terms <= costTerm+1 {
		return network.Plan{}, ctx.Err()
	}
	m := p.within(plan)
	m.Start, m.Brief = &plan, true
	return p.solveUntimed(ctx, m, 0.6)
}

// within returns the untimed model that has only the plan's repairs and purchases.
func (p *planner) within(plan network.Plan) network.Model {
	m := p.untimed(p.requiredNodes(plan.NodeRepairs...))
	for _, id := range m.Damage.Links {
		if !slices.Contains(plan.Repairs, id) {
			m.Damage.BeyondRepair = append(m.Damage.BeyondRepair, id)
		}
	}
	bought := p.purchases(plan)
	unbought := func(o network.Offer) bool { return bought[withSortedEnds(o)] == 0 }
	m.Offers = slices.DeleteFunc(slices.Clone(m.Offers), unbought)
	return m
}
