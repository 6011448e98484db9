package restoration

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/cspt"
)

// nodeSet is the nodes that are down and count as repaired.
type nodeSet map[network.NodeID]bool

// requiredNodes returns these nodes, and those that every plan must repair.
func (p *planner) requiredNodes(more ...network.NodeID) nodeSet {
	nodes := slices.Clone(more)
	for _, r := range p.repairs {
		if r.Started {
			nodes = append(nodes, r.Node, p.links[r.Link].A, p.links[r.Link].B)
		}
	}
	for _, s := range p.model.Supplies {
		nodes = append(nodes, p.cities[s.A], p.cities[s.B])
	}
	for _, o := range p.model.Held {
		nodes = append(nodes, p.cities[o.A], p.cities[o.B])
	}
	set := nodeSet{}
	for _, id := range nodes {
		if _, possible := p.number[network.Job{Node: id}]; possible {
			set[id] = true
		}
	}
	return set
}

// untimed returns the model as package cspt takes it. The nodes and the started
// links work, at no cost, and the other links cost what the crews found.
func (p *planner) untimed(repaired nodeSet) network.Model {
	m := p.model
	m.Carrier.Crews, m.Carrier.OutageCost, m.InForce = nil, 0, nil
	m.Carrier.Links = slices.Clone(m.Carrier.Links)
	m.Damage = network.Damage{
		BeyondRepair: slices.Clone(m.Damage.BeyondRepair),
		Nodes: slices.DeleteFunc(slices.Clone(m.Damage.Nodes), func(id network.NodeID) bool {
			return repaired[id]
		}),
	}
	for i, l := range m.Carrier.Links {
		if j, damaged := p.number[network.Job{Link: l.ID}]; damaged && !p.repairs[j].Started {
			m.Carrier.Links[i].RepairCost = p.repairs[j].Cost
			m.Damage.Links = append(m.Damage.Links, l.ID)
		}
	}
	return m
}

// solveUntimed solves the model within a part of the time left.
func (p *planner) solveUntimed(ctx context.Context, m network.Model, part float64) (network.Plan, error) {
	options := p.options
	options.TimeLimit = p.timeLeft(part)
	return cspt.Solve(ctx, m, options)
}

// complete adds to a plan of some untimed model what the real one has besides:
// the repairs of nodes, those that are started, and purchases that are held. It
// reports whether the plan is then valid but for its schedule.
func (p *planner) complete(plan network.Plan, reasons []network.Unserved) (network.Plan, bool) {
	if !plan.Exists() {
		return plan, false
	}
	p.addHeld(&plan)
	p.addRepairs(&plan)
	p.addUnserved(&plan, reasons)
	m := p.model
	m.Carrier.Crews = nil
	return plan, m.Check(plan) == nil
}

func withSortedEnds(o network.Offer) network.Offer {
	o.Segment = o.Sorted()
	return o
}

// purchases counts the plan's bought lightpaths.
func (p *planner) purchases(plan network.Plan) map[network.Offer]int {
	bought := map[network.Offer]int{}
	for _, lp := range plan.Lightpaths {
		if lp.BoughtFrom != "" {
			cities := network.Segment{A: p.nodes[lp.A].City, B: p.nodes[lp.B].City}
			offer := network.Offer{Seller: lp.BoughtFrom, Segment: cities, Price: lp.Price, ReadyIn: lp.ReadyIn}
			bought[withSortedEnds(offer)]++
		}
	}
	return bought
}

func (p *planner) addHeld(plan *network.Plan) {
	bought := p.purchases(*plan)
	plan.Lightpaths = slices.Clone(plan.Lightpaths)
	for _, o := range p.model.Held {
		bought[withSortedEnds(o)]--
		if bought[withSortedEnds(o)] < 0 {
			plan.Lightpaths = append(plan.Lightpaths, network.Lightpath{
				A: p.cities[o.A], B: p.cities[o.B], BoughtFrom: o.Seller, Price: o.Price, ReadyIn: o.ReadyIn,
			})
		}
	}
}

// jobsUnder lists the links and nodes that would keep a lightpath dark if they were damaged.
func (p *planner) jobsUnder(lp network.Lightpath) []network.Job {
	jobs := []network.Job{{Node: lp.A}, {Node: lp.B}}
	for _, id := range lp.Links {
		jobs = append(jobs, network.Job{Link: id}, network.Job{Node: p.links[id].A}, network.Job{Node: p.links[id].B})
	}
	return jobs
}

func (p *planner) addRepairs(plan *network.Plan) {
	made := map[network.Job]bool{}
	for id := range p.requiredNodes() {
		made[network.Job{Node: id}] = true
	}
	plan.Objective.Cost = 0
	// A repair that is kept unlit needs its end nodes too, so the repairs count as one more lightpath.
	for _, lp := range append([]network.Lightpath{{Links: plan.Repairs}}, plan.Lightpaths...) {
		plan.Objective.Cost += lp.Price
		for _, job := range p.jobsUnder(lp) {
			made[job] = true
		}
	}
	plan.Repairs, plan.NodeRepairs = nil, nil
	for _, r := range p.repairs {
		if !made[r.Job] && !r.Started {
			continue
		}
		plan.Objective.Cost += r.Cost
		if r.Link != "" {
			plan.Repairs = append(plan.Repairs, r.Link)
		} else {
			plan.NodeRepairs = append(plan.NodeRepairs, r.Node)
		}
	}
}

func (p *planner) addUnserved(plan *network.Plan, reasons []network.Unserved) {
	reason := map[network.DemandID]network.Shortage{}
	for _, d := range p.model.Carrier.Demands {
		reason[d.ID] = network.NotPlanned
	}
	for _, u := range reasons {
		reason[u.Demand] = u.Reason
	}
	for _, r := range plan.Routes {
		delete(reason, r.Demand)
	}
	plan.Unserved = nil
	for _, d := range p.model.Carrier.Demands {
		if why, unserved := reason[d.ID]; unserved {
			plan.Unserved = append(plan.Unserved, network.Unserved{Demand: d.ID, Reason: why})
		}
	}
}
