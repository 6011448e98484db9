package restoration

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// graphTiming is the timing of a graph in which some borders are selected. It is Kruskal's algorithm.
type graphTiming struct {
	*graph
	borders []network.NodeID
	allowed [][]bool // by class and edge
	tags    []uint64 // by goal, at random

	byTime []timedEdge
	forest *forest
	leaves []leaf
}

type timedEdge struct {
	edge  int
	ready network.Hours
}

// leaf is a vertex of a spanning forest. Its edges and the tags of its goals are
// folded by exclusive or: with one edge left that gives the edge, and the tags of
// a goal cancel once both its ends are folded into one vertex.
type leaf struct {
	degree, edges int
	tags          uint64
}

func (g *graph) timing(borders []network.NodeID) *graphTiming {
	t := &graphTiming{graph: g, borders: borders, forest: newForest(g.vertices), leaves: make([]leaf, g.vertices)}
	for _, c := range g.classes {
		allowed := make([]bool, len(g.edges))
		for i, e := range g.edges {
			allowed[i] = c.allows(e, borders)
		}
		t.allowed = append(t.allowed, allowed)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range g.goals {
		t.tags = append(t.tags, random.Uint64())
	}
	return t
}

// usable reports whether any goal may use an edge.
func (t *graphTiming) usable(edge int) bool {
	return slices.ContainsFunc(t.allowed, func(allowed []bool) bool { return allowed[edge] })
}

func (t *graphTiming) Steps() int { return (2+len(t.classes))*len(t.edges) + len(t.goals) }

func (t *graphTiming) sortEdges(finish []network.Hours) {
	t.byTime = t.byTime[:0]
	for i := range t.edges {
		if ready := lastFinish(t.edges[i].jobs, finish); ready != schedule.Never {
			t.byTime = append(t.byTime, timedEdge{i, ready})
		}
	}
	slices.SortFunc(t.byTime, func(x, y timedEdge) int {
		if x.ready != y.ready {
			return cmp.Compare(x.ready, y.ready)
		}
		return x.edge - y.edge
	})
}

// span grows the forest of one class, and notes its edges at their ends.
func (t *graphTiming) span(class int) {
	t.forest.reset()
	clear(t.leaves)
	for _, timed := range t.byTime {
		e := &t.edges[timed.edge]
		if t.allowed[class][timed.edge] && t.forest.join(e.a, e.b, timed.ready) {
			for _, v := range [...]int{e.a, e.b} {
				t.leaves[v].degree++
				t.leaves[v].edges ^= timed.edge
			}
		}
	}
}

func (t *graphTiming) Ready(finish, ready []network.Hours) {
	t.sortEdges(finish)
	for i, c := range t.classes {
		t.span(i)
		for _, g := range c.goals {
			ready[g] = t.forest.connectedAt(t.ends[g][0], t.ends[g][1])
		}
	}
}

// Needed takes leaves off the forest. An edge is needed if some goal has just one end behind it.
func (t *graphTiming) Needed(finish []network.Hours, needed []bool) {
	t.sortEdges(finish)
	for i, c := range t.classes {
		t.span(i)
		for _, g := range c.goals {
			t.leaves[t.ends[g][0]].tags ^= t.tags[g]
			t.leaves[t.ends[g][1]].tags ^= t.tags[g]
		}
		for v := range t.leaves {
			for t.leaves[v].degree == 1 {
				v = t.fold(v, needed)
			}
		}
	}
}

// fold moves a leaf into its neighbour, and returns that.
func (t *graphTiming) fold(v int, needed []bool) int {
	l := t.leaves[v]
	e := &t.edges[l.edges]
	for _, j := range e.jobs {
		needed[j] = needed[j] || l.tags != 0
	}
	neighbour := e.other(v)
	t.leaves[v].degree = 0
	t.leaves[neighbour].degree--
	t.leaves[neighbour].edges ^= l.edges
	t.leaves[neighbour].tags ^= l.tags
	return neighbour
}
