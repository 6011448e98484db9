package steiner

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

// grower builds and improves trees of a compact problem. A tree or forest is a list of spans.
type grower struct {
	*problem
	// prices are the true costs, by arc.
	prices []int64
	// degree and spanXor describe the forest last pruned, by node. At a leaf, the exclusive or is its one span.
	degree, spanXor []int
	// leader, size and ring hold the parts of a forest; ring leads round the nodes of each.
	leader, size, ring []int
	distance           []int64
	via                []int
	heap               minheap.Heap
	work               int
}

func newGrower(p *problem) *grower {
	byNode := func() []int { return make([]int, len(p.at)) }
	g := &grower{
		problem: p, degree: byNode(), spanXor: byNode(), leader: byNode(), size: byNode(), ring: byNode(),
		via: byNode(), distance: make([]int64, len(p.at)), prices: make([]int64, 2*len(p.spans)),
	}
	for id := range g.prices {
		g.prices[id] = p.spans[id/2].cost
	}
	return g
}

// grow returns a tree that no local move improves, starting from cheapest paths at the given prices.
func (g *grower) grow(ctx context.Context, root int, prices []int64) []int {
	tree, _ := g.connect(g.prune(nil), root, prices, infinite)
	for before := int64(infinite); g.cost(tree) < before && ctx.Err() == nil; {
		before = g.cost(tree)
		tree = g.respan(tree)
		tree = g.insertNodes(tree)
		tree = g.exchangeKeys(tree)
	}
	return tree
}

// prune drops the branches that lead to no terminal.
func (g *grower) prune(forest []int) []int {
	g.work += len(g.at) + 4*len(forest)
	clear(g.degree)
	clear(g.spanXor)
	count := func(e, sign int) {
		for _, v := range [...]int{g.spans[e].a, g.spans[e].b} {
			g.degree[v] += sign
			g.spanXor[v] ^= e
		}
	}
	for _, e := range forest {
		count(e, 1)
	}
	for leaf := range g.degree {
		for v := leaf; g.degree[v] == 1 && !g.terminal[v]; {
			e := g.spanXor[v]
			count(e, -1)
			v = g.spans[e].other(v)
		}
	}
	pruned := func(e int) bool { return min(g.degree[g.spans[e].a], g.degree[g.spans[e].b]) == 0 }
	return slices.DeleteFunc(forest, pruned)
}

func (g *grower) find(v int) int {
	for g.leader[v] != v {
		g.leader[v] = g.leader[g.leader[v]]
		v = g.leader[v]
	}
	return v
}

// acyclic drops each span that closes a cycle with those before it, and notes the parts that the rest form.
func (g *grower) acyclic(spans []int) []int {
	g.work += len(g.at) + 4*len(spans)
	for v := range g.leader {
		g.leader[v], g.size[v], g.ring[v] = v, 1, v
	}
	return slices.DeleteFunc(spans, func(e int) bool {
		u, v := g.find(g.spans[e].a), g.find(g.spans[e].b)
		if u != v {
			g.leader[u] = v
			g.size[v] += g.size[u]
			g.ring[u], g.ring[v] = g.ring[v], g.ring[u]
		}
		return u == v
	})
}

// connect joins the parts of a forest that was just pruned, and any lone terminals, by adding the cheapest
// path to the nearest part in turn. It starts at the root, or with None at the smallest part, and gives up once
// the paths cost as much as the budget.
func (g *grower) connect(forest []int, root int, prices []int64, budget int64) ([]int, bool) {
	g.acyclic(forest)
	apart, smallest := g.parts()
	if root == None {
		root = smallest
	}
	for v := range g.distance {
		g.distance[v] = infinite
	}
	g.heap = g.heap[:0]
	g.join(root)
	for apart > 1 && len(g.heap) > 0 {
		at := g.heap.Pop()
		switch u := at.Value; {
		case at.Key > float64(g.distance[u]):
		case g.distance[u] >= budget:
			return nil, false
		case g.distance[u] > 0 && g.inForest(u):
			budget -= g.distance[u]
			apart--
			for ; g.distance[u] > 0; u = g.spans[g.via[u]].other(u) {
				forest = append(forest, g.via[u])
				g.join(u)
			}
		default:
			g.leave(u, prices, budget)
		}
	}
	return forest, apart <= 1
}

func (g *grower) inForest(v int) bool { return g.terminal[v] || g.degree[v] > 0 }

func (g *grower) parts() (count, smallest int) {
	g.work += 2 * len(g.at)
	smallest = None
	for v, leader := range g.leader {
		if leader == v && g.inForest(v) {
			count++
			if smallest == None || g.size[v] < g.size[smallest] {
				smallest = v
			}
		}
	}
	return count, smallest
}

// join makes a node's whole part a start for further paths.
func (g *grower) join(v int) {
	for ; g.distance[v] > 0; v = g.ring[v] {
		g.distance[v] = 0
		g.heap.Push(minheap.Item{Value: v})
	}
}

func (g *grower) leave(u int, prices []int64, budget int64) {
	g.work += 10 + 2*len(g.at[u])
	for _, e := range g.at[u] {
		id := 2 * e
		if g.spans[e].b == u {
			id++
		}
		v := g.spans[e].other(u)
		if distance := g.distance[u] + prices[id]; distance < min(g.distance[v], budget) {
			g.distance[v] = distance
			g.via[v] = e
			g.heap.Push(minheap.Item{Key: float64(distance), Value: v})
		}
	}
}

// respan returns the cheapest tree on a tree's nodes, in order of cost.
func (g *grower) respan(tree []int) []int {
	g.work += len(g.spans)
	tree = g.prune(tree)[:0]
	for e := range g.spans {
		if g.inForest(g.spans[e].a) && g.inForest(g.spans[e].b) {
			tree = append(tree, e)
		}
	}
	return g.prune(g.acyclic(tree))
}

// insertNodes tries each other node as a new fork of a tree that was just respanned.
func (g *grower) insertNodes(tree []int) []int {
	degree := slices.Clone(g.degree)
	var trial []int
	for v, spans := range g.at {
		trial = trial[:0]
		for _, e := range spans {
			if degree[v] == 0 && degree[g.spans[e].other(v)] > 0 {
				trial = append(trial, e)
			}
		}
		if len(trial) < 3 {
			continue
		}
		trial = g.prune(g.acyclic(merge(trial, tree)))
		// Where many costs are equal, a tree that is just as cheap often leads on to a cheaper one.
		if g.cost(trial) <= g.cost(tree) {
			tree, trial = trial, tree
			copy(degree, g.degree)
		}
	}
	return tree
}

// merge adds one sorted list to another.
func merge(to, more []int) []int {
	i, j := len(to)-1, len(more)-1
	to = append(to, more...)
	for k := len(to) - 1; j >= 0; k-- {
		if i >= 0 && to[i] > more[j] {
			to[k] = to[i]
			i--
		} else {
			to[k] = more[j]
			j--
		}
	}
	return to
}

// exchangeKeys takes out each fork that is no terminal with the paths that meet there, and
// each path between forks or terminals alone, and joins the parts more cheaply if it can.
func (g *grower) exchangeKeys(tree []int) []int {
	var rest []int
	tree = g.prune(tree)
	cost := g.cost(tree)
	degree := slices.Clone(g.degree)
	tryWithout := func(out func(e int) bool) {
		rest = g.prune(slices.DeleteFunc(append(rest[:0], tree...), out))
		if better, ok := g.connect(rest, None, g.prices, cost-g.cost(rest)); ok && g.cost(better) < cost {
			tree = g.prune(slices.Clone(better))
			cost = g.cost(tree)
			copy(degree, g.degree)
		}
	}
	isKey := func(v int) bool { return g.terminal[v] || degree[v] > 2 }
	for v := range g.at {
		if degree[v] > 2 && !g.terminal[v] {
			tryWithout(func(e int) bool { return g.spans[e].a == v || g.spans[e].b == v })
		}
	}
	for _, e := range tree {
		if isKey(g.spans[e].a) || isKey(g.spans[e].b) {
			tryWithout(func(f int) bool { return f == e })
		}
	}
	return tree
}
