package restoration

import (
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// graph is the network as connections alone: a goal is met once any way joins its
// ends. It ignores capacity, so no plan is sooner or cheaper than its best schedule.
//
// Its jobs are the planner's repairs, and then the offers. Its goals are the
// demands, and then the supplies. Nodes that working fibre joins are one vertex.
type graph struct {
	jobs     []schedule.Job
	offers   []network.Offer // those held first
	demands  []network.Demand
	goals    []schedule.Goal
	vertex   map[network.NodeID]int
	vertices int
	edges    []edge
	// ends are the vertices of each goal.
	ends    [][2]int
	classes []class
}

type edge struct {
	a, b int
	// jobs has the edge's own job first, if own is set, and then those of its ends.
	jobs []int
	own  bool
	// link is empty for an offer.
	link network.LinkID
	ends [2]network.Node
}

func (e *edge) other(v int) int { return e.a + e.b - v }

// class is goals that may use the same edges. Traffic never passes through an
// outside node, and a supply runs on the carrier's own fibre.
type class struct {
	// from and to are the ends that are outside.
	from, to network.NodeID
	sold     bool
	goals    []int
}

// allows reports whether the class may use an edge. It may enter its own outside end by
// any edge, but traffic leaves its outside start only for a selected border.
func (c class) allows(e edge, borders []network.NodeID) bool {
	for i, end := range e.ends {
		switch {
		case end.Role != network.Outside, end.ID == c.to:
		case end.ID != c.from, !c.sold && !slices.Contains(borders, e.ends[1-i].ID):
			return false
		}
	}
	return !c.sold || e.link != ""
}

// newGraph takes the demands that a plan serves.
func (p *planner) newGraph(plan network.Plan) *graph {
	g := &graph{offers: slices.Concat(p.model.Held, p.model.Offers)}
	forced := p.requiredNodes()
	for _, r := range p.repairs {
		free := r.Cost == 0 && r.Hours == 0
		g.jobs = append(g.jobs, schedule.Job{
			Cost: r.Cost, Hours: r.Hours, Wait: r.Wait, Started: r.Started,
			Optional: !r.Started && !forced[r.Node] && !free,
		})
	}
	damage := p.untimed(p.allNodes()).Damage
	states := damage.States(p.model.Carrier.Links)
	for _, l := range p.model.Carrier.Links {
		if c := p.model.Carrier; states[l.ID] != network.Lost && c.Length(l) <= c.Reach() {
			g.addEdge(p, l.A, l.B, l.ID, numbers([]network.Job{{Link: l.ID}}, p.number))
		}
	}
	for i, o := range g.offers {
		optional := i >= len(p.model.Held) && o.Price > 0
		g.jobs = append(g.jobs, schedule.Job{Cost: o.Price, Wait: o.ReadyIn, Optional: optional})
		usable := func(id network.NodeID) bool { return id != "" && !slices.Contains(damage.Nodes, id) }
		if a, b := p.cities[o.A], p.cities[o.B]; usable(a) && usable(b) {
			g.addEdge(p, a, b, "", []int{len(g.jobs) - 1})
		}
	}
	g.contract(p.model.Carrier.Nodes)
	g.addGoals(p, plan)
	return g
}

func (g *graph) addEdge(p *planner, a, b network.NodeID, link network.LinkID, own []int) {
	g.edges = append(g.edges, edge{
		jobs: append(own, numbers([]network.Job{{Node: a}, {Node: b}}, p.number)...), own: len(own) > 0,
		link: link, ends: [2]network.Node{p.nodes[a], p.nodes[b]},
	})
}

func (g *graph) contract(nodes []network.Node) {
	index := map[network.NodeID]int{}
	for v, n := range nodes {
		index[n.ID] = v
	}
	joined := newForest(len(nodes))
	for _, e := range g.edges {
		if len(e.jobs) == 0 && e.ends[0].Role != network.Outside && e.ends[1].Role != network.Outside {
			joined.join(index[e.ends[0].ID], index[e.ends[1].ID], 0)
		}
	}
	g.vertex = map[network.NodeID]int{}
	roots := map[int]int{}
	for v, n := range nodes {
		root := joined.root(v)
		if _, known := roots[root]; !known {
			roots[root] = len(roots)
		}
		g.vertex[n.ID] = roots[root]
	}
	g.vertices = len(roots)
	for i, e := range g.edges {
		g.edges[i].a, g.edges[i].b = g.vertex[e.ends[0].ID], g.vertex[e.ends[1].ID]
	}
	g.edges = slices.DeleteFunc(g.edges, func(e edge) bool { return e.a == e.b })
}

func (g *graph) addGoals(p *planner, plan network.Plan) {
	outside := func(id network.NodeID) network.NodeID {
		if p.nodes[id].Role == network.Outside {
			return id
		}
		return ""
	}
	add := func(a, b network.NodeID, sold bool, goal schedule.Goal) {
		if outside(b) != "" {
			a, b = b, a
		}
		c := class{from: outside(a), to: outside(b), sold: sold}
		i := slices.IndexFunc(g.classes, func(d class) bool {
			return d.from == c.from && d.to == c.to && d.sold == sold
		})
		if i < 0 {
			i = len(g.classes)
			g.classes = append(g.classes, c)
		}
		g.classes[i].goals = append(g.classes[i].goals, len(g.goals))
		g.goals = append(g.goals, goal)
		g.ends = append(g.ends, [2]int{g.vertex[a], g.vertex[b]})
	}
	served := map[network.DemandID]bool{}
	for _, r := range plan.Routes {
		served[r.Demand] = true
	}
	for _, d := range p.model.Carrier.Demands {
		if served[d.ID] {
			g.demands = append(g.demands, d)
			add(d.From, d.To, false, schedule.Goal{Value: d.Value().Float(), Due: schedule.Never})
		}
	}
	for _, s := range p.model.Supplies {
		add(p.cities[s.A], p.cities[s.B], true, schedule.Goal{Value: s.Waiting.Float(), Due: due(s)})
	}
}
