package restoration

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/network"
)

// growth builds a first ranking for the design search, which on a large network cannot go far from
// where it starts. It grows a tree, each time by the path that joins the most value for each hour.
type growth struct {
	*graphTiming
	crews  float64
	joined []bool // by vertex
	taken  []bool // by job
	ranked []int
	// work is the hours of the jobs that are taken.
	work network.Hours
}

// treePath is the shortest path from the tree to a vertex.
type treePath struct {
	edge         int
	hours, value float64
}

func (t *graphTiming) greedyRanking(ctx context.Context, crews int) []int {
	g := growth{
		graphTiming: t, crews: float64(crews), joined: make([]bool, t.vertices), taken: make([]bool, len(t.jobs)),
	}
	for _, c := range t.classes {
		if c.from != "" {
			g.joined[t.vertex[c.from]] = true
		}
	}
	for ctx.Err() == nil {
		waiting := g.waiting()
		if slices.Max(waiting) == 0 {
			break
		}
		paths := g.paths(waiting)
		if v, found := bestRate(paths); found {
			g.take(paths, v)
		} else {
			g.joined[slices.Index(waiting, slices.Max(waiting))] = true
		}
	}
	return g.ranked
}

// waiting returns the value that each vertex would bring. A goal with neither end in the tree counts half at each.
func (g *growth) waiting() []float64 {
	waiting := make([]float64, g.vertices)
	for i, ends := range g.ends {
		for side, v := range ends {
			switch other := ends[1-side]; {
			case g.joined[v], v == other:
			case g.joined[other]:
				waiting[v] += g.goals[i].Value
			default:
				waiting[v] += g.goals[i].Value / 2
			}
		}
	}
	return waiting
}

func (g *growth) paths(waiting []float64) []treePath {
	paths := make([]treePath, g.vertices)
	for v, joined := range g.joined {
		if !joined {
			paths[v].hours = math.Inf(1)
		}
	}
	for shorter := true; shorter; {
		shorter = false
		for i, e := range g.edges {
			hours := g.hoursOf(i)
			for _, v := range [...]int{e.a, e.b} {
				if from := paths[e.other(v)]; from.hours+hours < paths[v].hours {
					paths[v] = treePath{i, from.hours + hours, from.value + waiting[v]}
					shorter = true
				}
			}
		}
	}
	return paths
}

// hoursOf is how long an edge would keep a crew now, with its waiting.
func (g *growth) hoursOf(edge int) float64 {
	if !g.usable(edge) {
		return math.Inf(1)
	}
	// No edge is free, so that a path never runs in a circle.
	hours, now := 1e-3, g.work.Float()/g.crews
	for _, j := range g.edges[edge].jobs {
		if !g.taken[j] {
			hours += g.jobs[j].Hours.Float() + max(0, g.jobs[j].Wait.Float()-now)
		}
	}
	return hours
}

func bestRate(paths []treePath) (best int, found bool) {
	rate := 0.0
	for v, path := range paths {
		if path.value > 0 && path.value/path.hours > rate {
			best, rate = v, path.value/path.hours
		}
	}
	return best, rate > 0
}

// take joins a vertex and those on its path, from the tree outwards.
func (g *growth) take(paths []treePath, v int) {
	if g.joined[v] {
		return
	}
	g.joined[v] = true
	e := g.edges[paths[v].edge]
	g.take(paths, e.other(v))
	for _, j := range e.jobs {
		if !g.taken[j] {
			g.taken[j] = true
			g.ranked = append(g.ranked, j)
			g.work += g.jobs[j].Hours
		}
	}
}
