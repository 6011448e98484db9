package cutset

import "slices"

// flow is a maximum flow from the root, on capacities given by variable.
type flow struct {
	g *graph
	// room is the residual capacity of each arc.
	room, capacity []float64
	via            []int32
}

func newFlow(g *graph) flow {
	return flow{g: g, room: make([]float64, 2*len(g.spans)), via: make([]int32, len(g.into))}
}

const unreached = -1

// maxFlow sends all it can to the sinks, takes that off them, and returns its work.
func (f *flow) maxFlow(capacity, sinks []float64) (work int) {
	f.capacity = capacity
	copy(f.room, capacity)
	for sent := true; sent; {
		sent = false
		work += 2 * len(f.room)
		for _, t := range f.search(func(a int32) bool { return f.room[a] > tolerance }) {
			amount := sinks[t]
			for v := t; v != f.g.root && amount > tolerance; v = f.g.tail(f.via[v]) {
				amount = min(amount, f.room[f.via[v]])
			}
			if amount <= tolerance {
				continue
			}
			for v := t; v != f.g.root; v = f.g.tail(f.via[v]) {
				f.room[f.via[v]] -= amount
				f.room[f.via[v]^1] += amount
			}
			sinks[t] -= amount
			sent = true
		}
	}
	return work
}

// search returns the nodes that open arcs lead to from the root, nearest first.
func (f *flow) search(open func(a int32) bool) []int {
	for v := range f.via {
		f.via[v] = unreached
	}
	queue := append(make([]int, 0, len(f.via)), f.g.root)
	for i := 0; i < len(queue); i++ {
		for _, back := range f.g.into[queue[i]] {
			if v := f.g.tail(back); v != f.g.root && f.via[v] == unreached && open(back^1) {
				f.via[v] = back ^ 1
				queue = append(queue, v)
			}
		}
	}
	return queue[1:]
}

// sinkSide returns the nodes that could still feed a sink that is not full: the
// far side of a minimum cut.
func (f *flow) sinkSide(sinks []float64) []bool {
	side := make([]bool, len(sinks))
	var queue []int
	for v, left := range sinks {
		if left > tolerance {
			side[v] = true
			queue = append(queue, v)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, a := range f.g.into[queue[0]] {
			if u := f.g.tail(a); !side[u] && f.room[a] > tolerance {
				side[u] = true
				queue = append(queue, u)
			}
		}
	}
	return side
}

// takeRoute takes an amount off the flow along one path to a node, and returns its routers or nil.
func (f *flow) takeRoute(to int, amount float64) []int {
	f.search(func(a int32) bool { return f.capacity[a]-f.room[a] > amount-tolerance })
	if f.via[to] == unreached {
		return nil
	}
	route := []int{to}
	for v := to; v != f.g.root; route = append(route, v) {
		f.room[f.via[v]] += amount
		f.room[f.via[v]^1] -= amount
		v = f.g.tail(f.via[v])
	}
	slices.Reverse(route)
	return route
}
