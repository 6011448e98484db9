package formulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
)

// arcModel is the paper's model. Comments give the numbers of its constraints.
type arcModel struct {
	commodities []commodity
	// steps has the paper's λ for each demand.
	steps [][]flow
	// between counts the lightpaths of each pair of nodes, the lower first.
	between map[instance.Pair][]milp.Term
	// on has the terms for each link and wavelength, and ends for each node and wavelength.
	on, ends [][][]milp.Term
}

// commodity is the light that one node sends on one wavelength to some others.
type commodity struct {
	src, wave int
	// flows are the paper's P, and counts its v.
	flows, counts []flow
}

// flow is a variable on an arc.
type flow struct {
	from, to, link int
	v              milp.Var
}

// Plain returns the exact model and nothing more.
func Plain(in *instance.Instance, q Question) *Program {
	p := newProgram(in, q, true)
	p.addArcModel(false)
	p.ask()
	return p
}

// Exact returns the exact model, strengthened by the load relaxation's rows.
func Exact(in *instance.Instance, q Question) *Program {
	p := newProgram(in, q, true)
	p.addArcModel(false)
	p.addLoads()
	p.ask()
	return p
}

// ExactSize returns about how many variables [Exact] would have.
func ExactSize(in *instance.Instance, q Question) int {
	n := len(in.Nodes)
	senders := n
	if in.Reach > 0 {
		senders = 2 * len(in.Links)
	}
	return senders*in.Wavelengths*(2*len(in.Links)+n/2) + len(q.Demands)*n*n
}

// Paper returns the paper's model: a flow for each pair of nodes, and one
// objective with the paper's weights. It fails if that would be huge.
func Paper(in *instance.Instance) (*milp.Model, error) {
	const most = 3_000_000
	n := len(in.Nodes)
	size := n * n * (in.Wavelengths*len(in.Links) + len(in.Demands))
	if in.Reach > 0 {
		size += 2 * n * in.Wavelengths * len(in.Links) * len(in.Links)
	}
	if size > most {
		return nil, fmt.Errorf("the paper's model of this problem has about %d variables, over the limit of %d; "+
			"it grows with the wavelengths, the links and the square of the nodes", size, most)
	}
	p := newProgram(in, Question{Scope: instance.Scope{Demands: in.AllDemands()}}, false)
	p.rateUnit = in.Capacity
	for _, d := range in.Demands {
		p.rateUnit = instance.GCD(p.rateUnit, d.Rate)
	}
	p.addArcModel(true)
	weights := [instance.Levels]struct{ weight, per float64 }{
		instance.Unserved: {1e6, network.Unit}, instance.Borders: {1e4, 1}, instance.Cost: {100, network.Unit},
		instance.Lit: {10, 1}, instance.Hops: {1, 1},
	}
	for l, charges := range p.levels {
		for _, c := range charges {
			if w := weights[l]; w.weight != 0 {
				p.Minimize(milp.Term{Coefficient: w.weight * float64(c.amount) / w.per, Var: c.v})
			}
		}
	}
	return &p.Model, nil
}

// isPaper reports whether this is the paper's model, which alone has no artificial variable.
func (p *Program) isPaper() bool { return p.artificial == absent }

// addArcModel gives each pair of nodes a flow of its own, or else lets all the
// lightpaths from one node share a flow, which is as exact and far smaller.
func (p *Program) addArcModel(perPair bool) {
	in := p.in
	grid := func(n int) [][][]milp.Term {
		rows := make([][][]milp.Term, n)
		for i := range rows {
			rows[i] = make([][]milp.Term, in.Wavelengths)
		}
		return rows
	}
	p.arcs = &arcModel{between: map[instance.Pair][]milp.Term{}, on: grid(len(in.Links)), ends: grid(len(in.Nodes))}
	for src := range in.Nodes {
		var far []int
		for dst := src + 1; dst < len(in.Nodes); dst++ {
			switch {
			case !p.mayJoin(src, dst):
			case perPair || in.Nodes[src].Outside || in.Nodes[dst].Outside:
				p.addCommodities(src, []int{dst})
			default:
				far = append(far, dst)
			}
		}
		if far != nil {
			p.addCommodities(src, far)
		}
	}
	p.limitLight()
	p.addRoutes()
}

func (p *Program) mayJoin(u, v int) bool {
	a, b := &p.in.Nodes[u], &p.in.Nodes[v]
	if a.Outside || b.Outside {
		return slices.ContainsFunc(a.Links, func(e int) bool { return p.in.Links[e].Other(u) == v })
	}
	return len(a.Links) > 0 && len(b.Links) > 0
}

// addCommodities adds the light from src to the others. A length can be limited only
// for one lightpath at a time, so under a reach each of its links starts a flow of its own.
func (p *Program) addCommodities(src int, dsts []int) {
	firsts := []int{none}
	if p.in.Reach > 0 {
		firsts = slices.DeleteFunc(slices.Clone(p.in.Nodes[src].Links), func(e int) bool { return !p.usable(e) })
	}
	for w := range p.in.Wavelengths {
		for _, first := range firsts {
			p.addCommodity(commodity{src: src, wave: w}, dsts, first)
		}
	}
}

// addCommodity adds a flow that leaves its source by the first link, or by any if that is none.
func (p *Program) addCommodity(c commodity, dsts []int, first int) {
	in, arcs, src, w := p.in, p.arcs, c.src, c.wave
	oneLink := in.Nodes[src].Outside || in.Nodes[dsts[0]].Outside
	balance := make([][]milp.Term, len(in.Nodes))
	for e := range in.Links {
		link := &in.Links[e]
		for _, from := range [...]int{link.A, link.B} {
			to := link.Other(from)
			if !p.usable(e) || link.Occupied[w] || to == src || len(dsts) == 1 && from == dsts[0] ||
				in.IsUplink(e) != oneLink || oneLink && (from != src || to != dsts[0]) ||
				from == src && first != none && e != first {
				continue
			}
			v := p.charge(p.Integer('p', 1), instance.Score{instance.Lit: 1})
			c.flows = append(c.flows, flow{from, to, e, v})
			arcs.on[e][w] = append(arcs.on[e][w], term(1, v))
			balance[from] = append(balance[from], term(-1, v))
			balance[to] = append(balance[to], term(1, v))
		}
	}
	for _, dst := range dsts {
		v := p.Integer('v', float64(len(in.Nodes[dst].Links)))
		pair := instance.Pair{A: src, B: dst}
		c.counts = append(c.counts, flow{src, dst, none, v})
		arcs.between[pair] = append(arcs.between[pair], term(1, v))
		balance[src] = append(balance[src], term(1, v))
		balance[dst] = append(balance[dst], term(-1, v))
		arcs.ends[src][w] = append(arcs.ends[src][w], term(1, v))
		arcs.ends[dst][w] = append(arcs.ends[dst][w], term(1, v))
	}
	for _, terms := range balance {
		p.require(terms, milp.Exactly, 0) // a.5 to a.7
	}
	if in.Reach > 0 {
		p.limitLength(c.flows)
	}
	arcs.commodities = append(arcs.commodities, c)
}

// limitLength keeps one lightpath within the reach. An engine gets lengths rounded
// down, like any amount that is too fine for it; the paper's model gets them exactly.
func (p *Program) limitLength(flows []flow) {
	amounts := []int64{p.in.Reach}
	for _, f := range flows {
		amounts = append(amounts, p.in.Links[f.link].Length)
	}
	most := int64(maxCoefficient)
	if p.isPaper() {
		most = math.MaxInt32
	}
	unit := instance.Unit(amounts, most)
	var terms []milp.Term
	for _, f := range flows {
		terms = append(terms, term(int(p.in.Links[f.link].Length/unit), f.v))
	}
	p.require(terms, milp.AtMost, int(p.in.Reach/unit))
}

func (p *Program) limitLight() {
	for e, waves := range p.arcs.on {
		for _, terms := range waves {
			if p.in.Links[e].Damaged {
				p.atMost(terms, 1, p.repair[e]) // a.9
			} else {
				p.require(terms, milp.AtMost, 1) // a.8
			}
		}
		p.lit = append(p.lit, slices.Concat(waves...))
	}
	for v, waves := range p.arcs.ends {
		node := &p.in.Nodes[v]
		for w, limit := range node.PerWavelength {
			p.require(waves[w], milp.AtMost, limit) // a.1, a.2
		}
		if node.Limited() {
			p.require(slices.Concat(waves...), milp.AtMost, node.Transponders) // a.3, a.4
		}
	}
}

func (p *Program) addRoutes() {
	in, arcs := p.in, p.arcs
	sold := map[instance.Pair]int{}
	for _, s := range in.Supplies {
		sold[s.Sorted()]++
		p.require(arcs.between[s.Sorted()], milp.AtLeast, sold[s.Sorted()]) // a.17
	}
	for o, offer := range in.Offers {
		if p.buy[o] != absent {
			arcs.between[offer.Pair] = append(arcs.between[offer.Pair], term(1, p.buy[o]))
		}
	}
	// fits requires the terms to be within factor × the lightpaths that carry traffic.
	fits := func(terms []milp.Term, factor int, pair instance.Pair) {
		for _, t := range arcs.between[pair] {
			terms = append(terms, term(-factor, t.Var))
		}
		p.require(terms, milp.AtMost, -factor*sold[pair])
	}
	loads := make([][]milp.Term, len(in.Nodes)*len(in.Nodes))
	arcs.steps = make([][]flow, len(in.Demands))
	for _, d := range p.Demands {
		arcs.steps[d] = p.addSteps(d)
		both := map[instance.Pair][]milp.Term{}
		var pairs []instance.Pair
		for _, step := range arcs.steps[d] {
			pair := instance.Pair{A: step.from, B: step.to}.Sorted()
			both[pair] = append(both[pair], term(in.Needed(in.Demands[d].Rate), step.v))
			if len(both[pair]) == 1 {
				pairs = append(pairs, pair)
			}
			at := pair.A*len(in.Nodes) + pair.B
			loads[at] = append(loads[at], term(p.rate(d), step.v))
		}
		// The paper does without these rows. They follow from a.14, and tighten it.
		if !p.isPaper() {
			for _, pair := range pairs {
				fits(both[pair], 1, pair)
			}
		}
	}
	for at, terms := range loads {
		if terms != nil {
			fits(terms, p.capacity(), instance.Pair{A: at / len(in.Nodes), B: at % len(in.Nodes)}) // a.14 to a.16
		}
	}
}

func (p *Program) addSteps(d int) (steps []flow) {
	demand := p.in.Demands[d]
	balance, selects := make([][]milp.Term, len(p.in.Nodes)), make([][]milp.Term, len(p.in.Nodes))
	for u := range p.in.Nodes {
		for v := range p.in.Nodes {
			border, ok := p.in.Step(demand.Src, demand.Dst, u, v)
			if !ok || p.arcs.between[instance.Pair{A: u, B: v}.Sorted()] == nil {
				continue
			}
			step := p.charge(p.Integer('l', 1), instance.Score{instance.Hops: 1})
			steps = append(steps, flow{u, v, none, step})
			balance[u] = append(balance[u], term(-1, step))
			balance[v] = append(balance[v], term(1, step))
			switch border {
			case v:
				p.atMost([]milp.Term{term(1, step)}, 1, p.border[v]) // a.18
			case u:
				selects[u] = append(selects[u], term(1, step))
			}
		}
	}
	balance[demand.Src] = append(balance[demand.Src], term(1, p.serve[d]))
	balance[demand.Dst] = append(balance[demand.Dst], term(-1, p.serve[d]))
	for v := range balance {
		p.require(balance[v], milp.Exactly, 0) // a.11 to a.13
		p.atMost(selects[v], 1, p.border[v])   // a.19
	}
	return steps
}
