// Package bound holds relaxations that treat traffic as a continuous flow: it may
// split, and change wavelength anywhere. What they rule out, no plan can do.
package bound

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// arc is one direction of a link or an offer. Arcs 2i and 2i+1 are opposites.
type arc struct {
	to       int
	residual int64
}

// flowNetwork is the capacity of a scope, with one more node as a sink.
type flowNetwork struct {
	arcs []arc
	from [][]int
}

func (f *flowNetwork) join(u, v int, forth, back int64) {
	f.from[u] = append(f.from[u], len(f.arcs))
	f.from[v] = append(f.from[v], len(f.arcs)+1)
	f.arcs = append(f.arcs, arc{v, forth}, arc{u, back})
}

// passable reports whether traffic from src may go from u to v, in light or by a route.
func passable(in *instance.Instance, borders []bool, src, u, v int) bool {
	return !in.Nodes[u].Outside || u == src && in.Nodes[v].Border && instance.Allows(borders, v)
}

func newFlowNetwork(in *instance.Instance, scope instance.Scope, src int) *flowNetwork {
	f := &flowNetwork{from: make([][]int, len(in.Nodes)+1)}
	add := func(p instance.Pair, lightpaths int) {
		var residual [2]int64
		for i, u := range [...]int{p.A, p.B} {
			if passable(in, scope.Borders, src, u, p.Other(u)) {
				residual[i] = in.Carries(lightpaths)
			}
		}
		f.join(p.A, p.B, residual[0], residual[1])
	}
	for e := range in.Links {
		if instance.Allows(scope.Links, e) {
			add(in.Links[e].Pair, in.Links[e].Free)
		}
	}
	for o := range in.Offers {
		if instance.Allows(scope.Offers, o) {
			add(in.Offers[o].Pair, 1)
		}
	}
	return f
}

// reach returns, for each node, the arc by which it is reached from src, or None.
func (f *flowNetwork) reach(src int) []int {
	via := make([]int, len(f.from))
	for v := range via {
		via[v] = instance.None
	}
	for queue := append(make([]int, 0, len(via)), src); len(queue) > 0; queue = queue[1:] {
		for _, i := range f.from[queue[0]] {
			if p := f.arcs[i]; p.residual > 0 && p.to != src && via[p.to] == instance.None {
				via[p.to] = i
				queue = append(queue, p.to)
			}
		}
	}
	return via
}

// carries reports whether a group's traffic can all flow at once.
func (f *flowNetwork) carries(in *instance.Instance, g instance.Group) bool {
	sink := len(in.Nodes)
	wanted := make([]int64, len(in.Nodes))
	for _, d := range g.Demands {
		wanted[in.Demands[d].Dst] += in.Demands[d].Rate
	}
	for v, rate := range wanted {
		if rate > 0 {
			f.join(v, sink, rate, 0)
		}
	}
	for left := g.Rate; left > 0; {
		via := f.reach(g.Src)
		if via[sink] == instance.None {
			return false
		}
		most := int64(math.MaxInt64)
		for v := sink; v != g.Src; v = f.arcs[via[v]^1].to {
			most = min(most, f.arcs[via[v]].residual)
		}
		for v := sink; v != g.Src; v = f.arcs[via[v]^1].to {
			f.arcs[via[v]].residual -= most
			f.arcs[via[v]^1].residual += most
		}
		left -= most
	}
	return true
}

// spareEnds returns how many lightpaths that carry traffic could end at each node.
func spareEnds(in *instance.Instance, scope instance.Scope) []int {
	ends := make([]int, len(in.Nodes))
	for v := range in.Nodes {
		for _, e := range in.Nodes[v].Links {
			if instance.Allows(scope.Links, e) {
				ends[v] += in.Links[e].Free
			}
		}
		ends[v] = min(ends[v], in.Nodes[v].Transponders)
	}
	for _, s := range in.Supplies {
		ends[s.A]--
		ends[s.B]--
	}
	for o, offer := range in.Offers {
		if instance.Allows(scope.Offers, o) && min(ends[offer.A], ends[offer.B]) >= 0 {
			ends[offer.A]++
			ends[offer.B]++
		}
	}
	return ends
}

// Fits returns false only if no plan serves the scope's demands and lights the supplies.
func Fits(in *instance.Instance, scope instance.Scope) bool {
	rates := make([]int64, len(in.Nodes))
	for _, d := range scope.Demands {
		rates[in.Demands[d].Src] += in.Demands[d].Rate
		rates[in.Demands[d].Dst] += in.Demands[d].Rate
	}
	ends := spareEnds(in, scope)
	for v, rate := range rates {
		if in.Needed(rate) > ends[v] {
			return false
		}
	}
	if !suppliesInReach(in, scope.Links) || len(demandsInReach(in, scope, ends)) < len(scope.Demands) {
		return false
	}
	// A large network has many small groups. They seldom fail the test, so they are skipped.
	const most = 8
	groups := in.Groups(scope.Demands)
	for _, g := range groups[:min(most, len(groups))] {
		if !newFlowNetwork(in, scope, g.Src).carries(in, g) {
			return false
		}
	}
	return true
}

// Servable returns all demands but those that are sure not to fit even alone.
func Servable(in *instance.Instance) []int {
	all := in.AllDemands()
	ends := spareEnds(in, instance.Scope{})
	fits := make([]bool, len(all))
	// Inside sources see the same network, and so do all that reach each other.
	var inside *flowNetwork
	reached := make([][]int, len(in.Nodes))
	for _, g := range in.Groups(all) {
		via := reached[g.Src]
		switch {
		case in.Nodes[g.Src].Outside:
			via = newFlowNetwork(in, instance.Scope{}, g.Src).reach(g.Src)
		case via == nil:
			if inside == nil {
				inside = newFlowNetwork(in, instance.Scope{}, g.Src)
			}
			via = inside.reach(g.Src)
			via[g.Src] = 0
			for v := range reached {
				if via[v] != instance.None {
					reached[v] = via
				}
			}
		}
		for _, d := range g.Demands {
			demand := in.Demands[d]
			spare := min(ends[demand.Src], ends[demand.Dst])
			fits[d] = via[demand.Dst] != instance.None && in.Needed(demand.Rate) <= spare
		}
	}
	servable := slices.DeleteFunc(all, func(d int) bool { return !fits[d] })
	return demandsInReach(in, instance.Scope{Demands: servable}, ends)
}

// FitsAlone returns false only if the demand could not be served even if there
// were no other traffic and no supplies.
func FitsAlone(in *instance.Instance, d int) bool {
	alone := *in
	alone.Supplies = nil
	return Fits(&alone, instance.Scope{Demands: []int{d}})
}
