package restoration

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/cspt"
)

// design is borders, repairs, purchases and a schedule, without lightpaths.
type design struct {
	*graphTiming
	schedule.Schedule
	repairs []network.Repair
	// floor ranks no worse than any design.
	floor schedule.Score
	// leastCost bounds the third term of any plan. It is 0 if the floor says nothing of that.
	leastCost float64
}

// maxBorderSets is the most sets of borders that are each searched.
const maxBorderSets = 12

// design looks for the best way to serve what the cheapest plan does, with as many borders.
func (p *planner) design(ctx context.Context, best, cheapest network.Plan) design {
	g := p.newGraph(cheapest)
	problem := &schedule.Problem{Jobs: g.jobs, Goals: g.goals, LeastCost: network.Money(p.floor[costTerm])}
	start, bought := numbers(best.Order(), p.number), p.purchases(best)
	for i, o := range g.offers {
		if bought[withSortedEnds(o)] > 0 {
			start = slices.Insert(start, 0, len(p.repairs)+i)
		}
	}
	candidates := p.borderCandidates()
	sets, all := borderSets(candidates, cheapest.Borders)
	d := design{repairs: p.repairs, floor: schedule.Score{Late: math.Inf(1)}}
	for i, borders := range sets {
		timing, effort := g.timing(borders), designEffort
		problem.Timing = timing
		effort.LocalSteps /= min(3, len(sets))
		part := 0.6 / float64(len(sets)-i)
		growing, stop := context.WithTimeout(ctx, p.timeLeft(part/2))
		greedy := timing.greedyRanking(growing, *p.model.Carrier.Crews)
		stop()
		s, floor := p.search(ctx, problem, effort, part, start, greedy)
		if i == 0 || s.Score.Compare(d.Score) < 0 {
			d.graphTiming, d.Schedule = timing, s
		}
		floor.Cost = max(floor.Cost, timing.leastCost(problem))
		d.floor = slices.MinFunc([]schedule.Score{d.floor, floor}, schedule.Score.Compare)
	}
	if !all {
		d.floor.Cost = g.timing(candidates).leastCost(problem)
	}
	// Another plan might serve as much with other demands, and what buyers wait for is no part of the term.
	relaxed, _ := p.relaxed(p.requiredNodes())
	waiting := slices.ContainsFunc(p.model.Supplies, func(s network.Supply) bool { return s.Waiting > 0 })
	if servable(relaxed) == cheapest.Objective.ServedValue && (!waiting || problem.OutageCost == 0) {
		d.leastCost = d.floor.Cost
	}
	return d
}

func (p *planner) borderCandidates() (candidates []network.NodeID) {
	for _, n := range p.model.Carrier.Nodes {
		if n.Role == network.Border {
			candidates = append(candidates, n.ID)
		}
	}
	return candidates
}

// borderSets lists the selected borders, and then all other sets of as many, unless those are too many.
func borderSets(candidates, selected []network.NodeID) (sets [][]network.NodeID, all bool) {
	sets = append(sets, selected)
	var extend func(set, left []network.NodeID)
	extend = func(set, left []network.NodeID) {
		switch missing := len(selected) - len(set); {
		case len(sets) > maxBorderSets, missing > len(left):
		case missing > 0:
			extend(append(slices.Clip(set), left[0]), left[1:])
			extend(set, left[1:])
		case !slices.Equal(set, selected):
			sets = append(sets, set)
		}
	}
	extend(nil, candidates)
	return sets[:min(len(sets), maxBorderSets)], len(sets) <= maxBorderSets
}

func (d design) order() (order []network.Job) {
	for _, j := range d.Order {
		if j < len(d.repairs) {
			order = append(order, d.repairs[j].Job)
		}
	}
	return order
}

// maxStages limits the time that lighting takes on a large network.
const maxStages = 100

// light makes a plan of a design, in stages. Each goal is lit on what is ready by
// its own time, so that it waits for nothing later. If capacity is short, the last
// stage may repair and buy more.
func (p *planner) light(ctx context.Context, d design, cheapest network.Plan) network.Plan {
	ctx, cancel := context.WithTimeout(ctx, p.timeLeft(0.6))
	defer cancel()
	needed := make([]bool, len(d.jobs))
	d.Needed(d.Finish, needed)
	times := slices.Compact(slices.Sorted(slices.Values(d.Schedule.Ready)))
	stride := 1 + len(times)/maxStages
	var plan network.Plan
	for i, now := range times {
		if later := len(times) - 1 - i; later%stride == 0 {
			m := p.stage(d, now, func(j int) bool { return needed[j] && d.Finish[j] <= now })
			m.Start = &plan
			plan = cspt.Extend(ctx, m)
		}
	}
	if plan.Exists() && plan.Objective.ServedValue == cheapest.Objective.ServedValue {
		return plan
	}
	nodes := slices.Clone(cheapest.NodeRepairs)
	for _, job := range d.order() {
		nodes = append(nodes, job.Node)
	}
	m := p.untimed(p.requiredNodes(nodes...))
	m.Start, m.Terms = &plan, costTerm+1
	return cspt.Extend(ctx, m)
}

// stage returns the untimed model of what is ready at some time.
func (p *planner) stage(d design, now network.Hours, ready func(job int) bool) network.Model {
	nodes := nodeSet{}
	var dark []network.LinkID
	for j, r := range p.repairs {
		if r.Node != "" {
			nodes[r.Node] = ready(j)
		} else if !ready(j) {
			dark = append(dark, r.Link)
		}
	}
	for i, e := range d.edges {
		if e.link != "" && !d.usable(i) {
			dark = append(dark, e.link)
		}
	}
	m := p.untimed(nodes)
	m.Damage.BeyondRepair = append(m.Damage.BeyondRepair, dark...)
	m.Carrier.Demands, m.Supplies, m.Held, m.Offers = nil, nil, nil, nil
	m.Terms = costTerm + 1
	for i, o := range d.offers {
		switch {
		case !ready(len(p.repairs) + i):
		case i < len(p.model.Held):
			m.Held = append(m.Held, o)
		default:
			m.Offers = append(m.Offers, o)
		}
	}
	for g, at := range d.Schedule.Ready {
		switch {
		case at > now:
		case g < len(d.demands):
			m.Carrier.Demands = append(m.Carrier.Demands, d.demands[g])
		default:
			m.Supplies = append(m.Supplies, p.model.Supplies[g-len(d.demands)])
		}
	}
	return m
}
