package steiner

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

// dual is the outcome of dual ascent on a compact problem. A tree costs at least
// the bound plus the reduced costs of its arcs, directed away from the root.
type dual struct {
	*Graph
	problem *problem
	group   Group
	bound   int64
}

// ascend takes the first of the terminals as the root. It returns false if no tree joins them.
func (p *problem) ascend(terminals []int) (dual, bool) {
	edges := make([]Edge, len(p.spans))
	for e, s := range p.spans {
		edges[e] = Edge{A: s.a, B: s.b, Weight: Weight{Cost: s.cost}}
	}
	d := dual{Graph: NewGraph(len(p.at), edges), problem: p}
	d.group = Group{Root: terminals[0], Terminals: terminals[1:], Usable: slices.Repeat([]bool{true}, 2*len(edges))}
	bound, ok := d.Ascend(&d.group)
	d.bound = p.fixed + bound.Cost
	return d, ok
}

// guide returns prices, by arc, that keep a tree to the arcs whose cost the bound has used up.
func (d dual) guide() []int64 {
	prices := make([]int64, len(d.reduced))
	for id, left := range d.reduced {
		prices[id] = infinite
		if left.Cost == 0 {
			prices[id] = d.problem.spans[id/2].cost
		}
	}
	return prices
}

// eliminate drops the spans that are in no tree cheaper than the cutoff. A tree
// that takes an arc must also get there from the root, and go on to a terminal.
func (d dual) eliminate(cutoff int64) {
	from, onward := d.distances([]int{d.group.Root}, 1), d.distances(d.group.Terminals, 0)
	useless := func(id, tail, head int) bool {
		return head == d.group.Root || from[tail]+d.reduced[id].Cost+onward[head] >= cutoff-d.bound
	}
	for e := range d.problem.spans {
		s := &d.problem.spans[e]
		s.dead = useless(2*e, s.a, s.b) && useless(2*e+1, s.b, s.a)
	}
}

// distances returns the reduced cost from each node to the nearest of the ends, or the other way if flip is 1.
func (d dual) distances(ends []int, flip int) []int64 {
	distance := slices.Repeat([]int64{infinite}, len(d.into))
	var heap minheap.Heap
	for _, v := range ends {
		distance[v] = 0
		heap.Push(minheap.Item{Value: v})
	}
	for len(heap) > 0 {
		// Keys are rounded, so a node may come up again with a distance that is a little less.
		at := heap.Pop()
		if at.Key > float64(distance[at.Value]) {
			continue
		}
		d.Work += 10 + len(d.into[at.Value])
		for _, a := range d.into[at.Value] {
			if through := distance[at.Value] + d.reduced[a.id^flip].Cost; through < distance[a.far] {
				distance[a.far] = through
				heap.Push(minheap.Item{Key: float64(through), Value: a.far})
			}
		}
	}
	return distance
}
