package restoration

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// nodeSearch is branch and bound over which nodes to repair. A branch has decided
// some of them. The others work for free, so its best plan is a bound.
type nodeSearch struct {
	*planner
	best network.Plan
	// depth is how many terms are searched for, and part the share of the time for the first solve.
	depth         int
	part          float64
	solves, limit int
}

var worst = terms{math.MaxInt64}

// cheapest returns the best plan if time were of no account, and sets the floor.
func (p *planner) cheapest(ctx context.Context) (network.Plan, error) {
	s := nodeSearch{planner: p, depth: cmp.Or(p.model.Terms, network.AllTerms), part: 0.9, limit: 200}
	if p.model.Brief {
		s.limit = 10
	}
	if p.pricesOutage() {
		s.depth = min(s.depth, costTerm+1)
	}
	promised := slices.ContainsFunc(p.model.Supplies, func(s network.Supply) bool { return s.ReadyIn != nil })
	if p.pricesOutage() || promised {
		s.part = 0.4
	}
	decided := p.requiredNodes()
	if len(p.allNodes()) > len(decided) {
		s.part /= 2
	}
	p.floor = worst
	err := s.explore(ctx, decided, terms{math.MinInt64})
	if s.solves > 1 && (len(p.model.Keep) > 0 || p.model.Places != nil) {
		// The branches are not compared on the tie-breaks that follow the cost.
		p.provable = min(p.provable, costTerm+1)
	}
	switch {
	case s.best.Exists():
		p.lowerFloor(p.termsOf(s.best))
		return s.best, err
	case p.floor == worst:
		return network.Plan{Status: network.Infeasible}, err
	}
	return network.Plan{Status: network.Unknown}, err
}

func (p *planner) allNodes() nodeSet {
	all := nodeSet{}
	for _, r := range p.repairs {
		if r.Node != "" {
			all[r.Node] = true
		}
	}
	return all
}

// lowerFloor takes the floor of a branch that is searched no further.
func (p *planner) lowerFloor(floor terms) {
	if floor.compare(p.floor, network.AllTerms) < 0 {
		p.floor = floor
	}
}

// explore searches a branch. In decided, a node that stays down is false.
func (s *nodeSearch) explore(ctx context.Context, decided nodeSet, inherited terms) error {
	m, crowding := s.relaxed(decided)
	if s.depth < network.AllTerms {
		m.Terms = s.depth
	}
	if s.best.Exists() && servable(m) < s.best.Objective.ServedValue {
		return nil
	}
	if s.best.Exists() && (s.solves >= s.limit || s.timeLeft(1) < s.options.TimeLimit/4) {
		s.lowerFloor(inherited)
		return nil
	}
	s.solves++
	plan, err := s.solveUntimed(ctx, m, s.part)
	if !plan.Exists() {
		if plan.Status != network.Infeasible {
			s.lowerFloor(inherited)
		}
		return err
	}
	floor := s.floorOf(plan)
	for _, r := range s.repairs {
		if r.Started || decided[r.Node] {
			floor[costTerm] += int64(r.Cost)
		}
	}
	if plan.ProvenTerms > costTerm && plan.ProvenTerms < network.AllTerms {
		s.provable = min(s.provable, plan.ProvenTerms)
	}
	plan, valid := s.complete(plan, plan.Unserved)
	if valid && (!s.best.Exists() || s.termsOf(plan).compare(s.termsOf(s.best), network.AllTerms) < 0) {
		s.best = plan
	}
	return s.branch(ctx, maps.Clone(decided), floor, plan.NodeRepairs, crowding)
}

// branch takes each undecided node that a plan uses: first it stays down, and then it is paid for.
func (s *nodeSearch) branch(
	ctx context.Context, decided nodeSet, floor terms, used []network.NodeID, crowding nodeSet,
) error {
	for _, id := range used {
		cost := s.repairs[s.number[network.Job{Node: id}]].Cost
		if _, known := decided[id]; known || cost == 0 && !crowding[id] {
			continue
		}
		if s.best.Exists() && floor.compare(s.termsOf(s.best), s.depth) >= 0 {
			break
		}
		decided[id] = false
		if err := s.explore(ctx, decided, floor); err != nil {
			return err
		}
		decided[id] = true
		floor[costTerm] += int64(cost)
		if crowding[id] {
			return s.explore(ctx, decided, floor)
		}
	}
	s.lowerFloor(floor)
	return nil
}

// relaxed returns a branch's model. A node's links count towards its neighbours'
// max_degree only once it is repaired, so those of an undecided node must not.
// The undecided nodes for which that matters are returned as crowding.
func (p *planner) relaxed(decided nodeSet) (m network.Model, crowding nodeSet) {
	repaired := p.allNodes()
	maps.Copy(repaired, decided)
	m, crowding = p.untimed(repaired), nodeSet{}
	extra, states := map[network.NodeID]int{}, m.Damage.States(m.Carrier.Links)
	for _, l := range m.Carrier.Links {
		for _, ends := range [...][2]network.NodeID{{l.A, l.B}, {l.B, l.A}} {
			node, neighbour := ends[0], ends[1]
			_, known := decided[node]
			if repaired[node] && !known && states[l.ID] == network.Working && p.nodes[neighbour].MaxDegree != nil {
				crowding[node] = true
				extra[neighbour]++
			}
		}
	}
	m.Carrier.Nodes = slices.Clone(m.Carrier.Nodes)
	for i, n := range m.Carrier.Nodes {
		if extra[n.ID] > 0 {
			m.Carrier.Nodes[i].MaxDegree = new(min(*n.MaxDegree, network.MaxLinks) + extra[n.ID])
		}
	}
	return m, crowding
}

// servable is the value of the demands that an untimed model might serve.
func servable(m network.Model) (value network.Quantity) {
	in := instance.New(m)
	for _, d := range bound.Servable(in) {
		value += network.Quantity(in.Demands[d].Value)
	}
	return value
}
