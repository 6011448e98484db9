package formulate

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
)

// maxDetail is the most variables to spend on a flow for each demand. Beyond
// it, demands from one source share a flow, which bounds repairs less well.
const maxDetail = 12_000

// Load returns the load relaxation, which says nothing of hops. It counts the
// wavelengths on each link but not which they are, and lets traffic split.
func Load(in *instance.Instance, q Question) *Program {
	p := newProgram(in, q, true)
	p.addLoads()
	p.ask()
	return p
}

// LoadSize returns about how many variables [Load] would have.
func LoadSize(in *instance.Instance, q Question) int {
	arcs, shared := 2*(len(in.Links)+len(in.Offers)), len(in.Groups(q.Demands))+len(in.Supplies)+1
	if detail := arcs * len(q.Demands); detail <= maxDetail {
		return detail + arcs*shared
	}
	return arcs * shared
}

// edge is a link or an offer that traffic may cross.
type edge struct {
	instance.Pair
	bought bool
	// count is its lightpaths that carry traffic, and paid its repair or purchase, if it has one.
	count, paid milp.Var
	most        int
	load        []milp.Term
}

func (p *Program) addLoads() {
	in := p.in
	var edges []edge
	supplied := p.addSupplies()
	for e := range in.Links {
		if p.usable(e) {
			edges = append(edges, p.addCount(e, supplied[e]))
		}
	}
	for o, v := range p.buy {
		if v != absent {
			edges = append(edges, edge{Pair: in.Offers[o].Pair, bought: true, count: v, paid: v, most: 1})
		}
		if o > 0 && v != absent && p.buy[o-1] != absent && in.Offers[o-1].Pair == in.Offers[o].Pair {
			p.atMost([]milp.Term{term(1, v)}, 1, p.buy[o-1])
		}
	}
	detailed := 2*len(edges)*len(p.Demands) <= maxDetail
	for _, g := range in.Groups(p.Demands) {
		if detailed {
			p.addTree(g, edges)
		} else {
			p.addAggregateFlow(g, edges)
		}
	}
	for _, e := range edges {
		p.atMost(e.load, p.capacity(), e.count)
	}
	p.limitEnds(edges)
}

// wavelengths adds a count of a link's wavelengths. An arc model has charged for them already.
func (p *Program) wavelengths(letter byte, most int) milp.Var {
	if p.arcs != nil {
		return p.Continuous(letter, float64(most))
	}
	return p.charge(p.Integer(letter, float64(most)), instance.Score{instance.Lit: 1})
}

// addCount adds the number of wavelengths that carry traffic on a link.
func (p *Program) addCount(e int, supplied []milp.Term) edge {
	link := &p.in.Links[e]
	count := p.wavelengths('n', link.Free)
	all := append(slices.Clip(supplied), term(1, count))
	switch {
	case p.arcs != nil:
		for _, t := range p.lit[e] {
			all = append(all, term(-1, t.Var))
		}
		p.require(all, milp.AtMost, 0)
	case link.Damaged:
		p.atMost(all, link.Free, p.repair[e])
	default:
		p.require(all, milp.AtMost, link.Free)
	}
	return edge{Pair: link.Pair, count: count, paid: p.repair[e], most: link.Free}
}

// addSupplies adds a path for each supply, and returns the terms on each link.
func (p *Program) addSupplies() [][]milp.Term {
	supplied := make([][]milp.Term, len(p.in.Links))
	for _, s := range p.in.Supplies {
		balance := make([][]milp.Term, len(p.in.Nodes))
		oneLink := p.in.Nodes[s.A].Outside || p.in.Nodes[s.B].Outside
		for e := range p.in.Links {
			link := &p.in.Links[e]
			if !p.usable(e) || p.in.IsUplink(e) != oneLink || oneLink && link.Sorted() != s.Sorted() {
				continue
			}
			var both []milp.Term
			for _, from := range [...]int{link.A, link.B} {
				v := p.wavelengths('q', 1)
				both = append(both, term(1, v))
				balance[from] = append(balance[from], term(-1, v))
				balance[link.Other(from)] = append(balance[link.Other(from)], term(1, v))
			}
			supplied[e] = append(supplied[e], both...)
			if link.Damaged {
				p.atMost(both, 1, p.repair[e])
			}
		}
		inflow := map[int]int{s.A: -1, s.B: 1}
		for v, terms := range balance {
			p.require(terms, milp.Exactly, inflow[v])
		}
	}
	return supplied
}

// crossing reports whether a group may cross an edge from u, and the border that
// it then selects. The carrier's own light can pass a border without selecting it.
func (p *Program) crossing(g instance.Group, e *edge, u int) (border int, ok bool) {
	v := e.Other(u)
	border, ok = p.in.Step(g.Src, v, u, v)
	if !e.bought && u != g.Src {
		return none, ok
	}
	return border, ok && (border == none || p.border[border] != absent)
}

// addTree gives each demand a unit flow. Flows from one source can be made to
// cross each edge one way only, so they share a direction on it, as in a tree.
func (p *Program) addTree(g instance.Group, edges []edge) {
	balance := make([][][]milp.Term, len(g.Demands))
	for i, d := range g.Demands {
		balance[i] = make([][]milp.Term, len(p.in.Nodes))
		balance[i][g.Src] = []milp.Term{term(1, p.serve[d])}
		balance[i][p.in.Demands[d].Dst] = []milp.Term{term(-1, p.serve[d])}
	}
	for k := range edges {
		e := &edges[k]
		var directions []milp.Term
		for _, u := range [...]int{e.A, e.B} {
			border, ok := p.crossing(g, e, u)
			if !ok {
				continue
			}
			v := e.Other(u)
			direction := p.Continuous('y', 1)
			directions = append(directions, term(1, direction))
			if border != none {
				p.atMost([]milp.Term{term(1, direction)}, 1, p.border[border])
			}
			for i, d := range g.Demands {
				if dst := p.in.Demands[d].Dst; u == dst || p.in.Nodes[v].Outside && v != dst {
					continue
				}
				x := p.Continuous('x', 1)
				p.atMost([]milp.Term{term(1, x)}, 1, direction)
				balance[i][u] = append(balance[i][u], term(-1, x))
				balance[i][v] = append(balance[i][v], term(1, x))
				e.load = append(e.load, term(p.rate(d), x))
			}
		}
		p.atMost(directions, 1, e.count)
		if e.paid != absent && !e.bought {
			p.atMost(directions, 1, e.paid)
		}
	}
	for _, terms := range slices.Concat(balance...) {
		p.require(terms, milp.Exactly, 0)
	}
}

// addAggregateFlow gives the demands from one source one flow between them.
func (p *Program) addAggregateFlow(g instance.Group, edges []edge) {
	balance := make([][]milp.Term, len(p.in.Nodes))
	total := 0
	for _, d := range g.Demands {
		dst := p.in.Demands[d].Dst
		balance[g.Src] = append(balance[g.Src], term(p.rate(d), p.serve[d]))
		balance[dst] = append(balance[dst], term(-p.rate(d), p.serve[d]))
		total += p.rate(d)
	}
	for k := range edges {
		e := &edges[k]
		for _, u := range [...]int{e.A, e.B} {
			border, ok := p.crossing(g, e, u)
			if !ok {
				continue
			}
			most := min(total, e.most*p.capacity())
			v := e.Other(u)
			x := p.Continuous('x', float64(most))
			if border != none {
				p.atMost([]milp.Term{term(1, x)}, most, p.border[border])
			}
			balance[u] = append(balance[u], term(-1, x))
			balance[v] = append(balance[v], term(1, x))
			e.load = append(e.load, term(1, x))
		}
	}
	for _, terms := range balance {
		p.require(terms, milp.Exactly, 0)
	}
}

// limitEnds counts the transponders that traffic needs where it starts or ends,
// and where it comes in from outside and has to go on.
func (p *Program) limitEnds(edges []edge) {
	in := p.in
	traffic := make([][]milp.Term, len(in.Nodes))
	uplinks := make([][]milp.Term, len(in.Nodes))
	bought := make([][]milp.Term, len(in.Nodes))
	for _, d := range p.Demands {
		demand := in.Demands[d]
		traffic[demand.Src] = append(traffic[demand.Src], term(p.rate(d), p.serve[d]))
		traffic[demand.Dst] = append(traffic[demand.Dst], term(p.rate(d), p.serve[d]))
	}
	for _, e := range edges {
		for _, v := range [...]int{e.A, e.B} {
			if e.bought {
				bought[v] = append(bought[v], term(-p.capacity(), e.count))
			} else if in.Nodes[e.Other(v)].Outside {
				uplinks[v] = append(append(uplinks[v], term(p.capacity(), e.count)), e.load...)
			}
		}
	}
	sold := make([]int, len(in.Nodes))
	for _, s := range in.Supplies {
		sold[s.A]++
		sold[s.B]++
	}
	for v := range in.Nodes {
		if !in.Nodes[v].Limited() {
			continue
		}
		room := p.capacity() * (in.Nodes[v].Transponders - sold[v])
		p.require(slices.Concat(traffic[v], bought[v]), milp.AtMost, room)
		if uplinks[v] != nil && !p.hasOutsideEnds() {
			for _, t := range traffic[v] {
				uplinks[v] = append(uplinks[v], milp.Term{Coefficient: -t.Coefficient, Var: t.Var})
			}
			p.require(slices.Concat(uplinks[v], bought[v]), milp.AtMost, room)
		}
	}
}

// hasOutsideEnds reports whether any traffic leaves by an uplink as well as entering by one.
func (p *Program) hasOutsideEnds() bool {
	return slices.ContainsFunc(p.Demands, func(d int) bool { return p.in.Nodes[p.in.Demands[d].Dst].Outside })
}
