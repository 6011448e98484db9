package steiner

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

const infinite = math.MaxInt64 / 4

// reducer applies the classic tests of Duin and Volgenant. Each keeps at least one cheapest tree.
type reducer struct {
	*problem
	// to is scratch space for dropParallel: by neighbour, the cheapest span to it so far.
	to   []int
	work int
}

// reduce returns a compact problem that is no larger, and the work that it took. p is of no use afterwards.
func (p *problem) reduce() (*problem, int) {
	r := reducer{problem: p, to: slices.Repeat([]int{None}, len(p.at))}
	for e := range p.spans {
		if s := &p.spans[e]; s.cost == 0 && !s.dead {
			p.contract(e)
		}
	}
	r.testNodes()
	r.dropLongSpans()
	r.testNodes()
	return p.compact(), r.work + 20*len(p.spans)
}

func (r *reducer) testNodes() {
	for changed := true; changed; {
		changed = false
		for v := range r.at {
			for r.terminals > 1 && r.testNode(v) {
				changed = true
			}
		}
	}
}

// testNode reports whether it changed anything.
func (r *reducer) testNode(v int) bool {
	spans := r.dropParallel(v)
	switch {
	case len(spans) == 0:
		return false
	case r.terminal[v]:
		return r.takeNearest(v)
	case len(spans) == 1:
		r.remove(v)
	case len(spans) == 2:
		x, y := r.spans[spans[0]], r.spans[spans[1]]
		r.remove(v)
		joined := span{a: x.other(v), b: y.other(v), cost: x.cost + y.cost, origin: union(x.origin, y.origin)}
		r.at[joined.a] = append(r.at[joined.a], len(r.spans))
		r.at[joined.b] = append(r.at[joined.b], len(r.spans))
		r.spans = append(r.spans, joined)
	}
	return len(spans) <= 2
}

// dropParallel leaves a node with its cheapest span to each neighbour, and returns those.
func (r *reducer) dropParallel(v int) []int {
	r.work += 1 + 3*len(r.at[v])
	dead := func(e int) bool { return r.spans[e].dead }
	r.at[v] = slices.DeleteFunc(r.at[v], dead)
	for _, e := range r.at[v] {
		switch rival := &r.to[r.spans[e].other(v)]; {
		case *rival == None:
			*rival = e
		case r.spans[*rival].cost <= r.spans[e].cost:
			r.spans[e].dead = true
		default:
			r.spans[*rival].dead = true
			*rival = e
		}
	}
	for _, e := range r.at[v] {
		r.to[r.spans[e].other(v)] = None
	}
	r.at[v] = slices.DeleteFunc(r.at[v], dead)
	return r.at[v]
}

// takeNearest takes a terminal's cheapest span if that leads on to another
// terminal for no more than its second cheapest costs.
func (r *reducer) takeNearest(t int) bool {
	nearest := r.at[t][0]
	second := int64(infinite)
	for _, e := range r.at[t][1:] {
		second = min(second, max(r.spans[e].cost, r.spans[nearest].cost))
		if r.spans[e].cost < r.spans[nearest].cost {
			nearest = e
		}
	}
	v := r.spans[nearest].other(t)
	leadsOn := func(e int) bool {
		s := &r.spans[e]
		return !s.dead && s.other(v) != t && r.terminal[s.other(v)] && r.spans[nearest].cost+s.cost <= second
	}
	if second != infinite && !r.terminal[v] && !slices.ContainsFunc(r.at[v], leadsOn) {
		return false
	}
	r.contract(nearest)
	return true
}

// dropLongSpans drops a span if another path joins its ends, and no stretch of that
// between terminals costs more. One of those stretches can replace it in any tree.
func (r *reducer) dropLongSpans() {
	near := [...]walk{newWalk(len(r.at)), newWalk(len(r.at))}
	for e := range slices.Backward(r.spans) {
		s := &r.spans[e]
		if s.dead {
			continue
		}
		s.dead = true
		r.work += near[0].from(r.problem, s.a, s.cost) + near[1].from(r.problem, s.b, s.cost)
		s.dead = slices.ContainsFunc(near[0].reached, func(v int) bool {
			return near[0].stretch[v]+near[1].stretch[v] <= s.cost
		})
	}
}

// walk is a short search for the cost of reaching nodes since the last terminal on the way.
type walk struct {
	stretch []int64
	reached []int
	heap    minheap.Heap
}

func newWalk(nodes int) walk { return walk{stretch: slices.Repeat([]int64{infinite}, nodes)} }

func (w *walk) from(p *problem, start int, longest int64) (work int) {
	const mostSpans = 40
	for _, v := range w.reached {
		w.stretch[v] = infinite
	}
	w.stretch[start] = 0
	w.reached = append(w.reached[:0], start)
	w.heap = append(w.heap[:0], minheap.Item{Value: start})
	for len(w.heap) > 0 && work < mostSpans {
		u := w.heap.Pop().Value
		work += len(p.at[u])
		for _, e := range p.at[u] {
			s := &p.spans[e]
			stretch := w.stretch[u] + s.cost
			if s.dead || stretch > longest {
				continue
			}
			v := s.other(u)
			if p.terminal[v] {
				stretch = 0
			}
			if stretch < w.stretch[v] {
				w.stretch[v] = stretch
				w.reached = append(w.reached, v)
				w.heap.Push(minheap.Item{Key: float64(stretch), Value: v})
			}
		}
	}
	return 2 * work
}
