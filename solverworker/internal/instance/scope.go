package instance

import (
	"iter"
	"slices"
)

// Scope narrows an instance to some of its choices. A nil list allows all.
type Scope struct {
	// Demands are those to serve.
	Demands []int
	// Borders, Links and Offers say which may be used, by index.
	Borders, Links, Offers []bool
}

// Allows reads one of a scope's lists.
func Allows(list []bool, i int) bool { return list == nil || list[i] }

// AllDemands returns the index of every demand.
func (in *Instance) AllDemands() []int {
	all := make([]int, len(in.Demands))
	for d := range all {
		all[d] = d
	}
	return all
}

// BorderSets yields every set of so many borders, by node.
func (in *Instance) BorderSets(size int) iter.Seq[[]bool] {
	var candidates []int
	for v := range in.Nodes {
		if in.Nodes[v].Border {
			candidates = append(candidates, v)
		}
	}
	return func(yield func([]bool) bool) {
		borders := make([]bool, len(in.Nodes))
		var pick func(from, left int) bool
		pick = func(from, left int) bool {
			if left == 0 {
				return yield(slices.Clone(borders))
			}
			more := true
			for i := from; more && i+left <= len(candidates); i++ {
				borders[candidates[i]] = true
				more = pick(i+1, left-1)
				borders[candidates[i]] = false
			}
			return more
		}
		pick(0, size)
	}
}

// Group is the demands that start at one node.
type Group struct {
	Src     int
	Demands []int
	Rate    int64
}

// Groups sorts demands by their source, the largest group first. A demand
// between inside nodes keeps its own direction.
func (in *Instance) Groups(demands []int) []Group {
	var groups []Group
	index := map[int]int{}
	for _, d := range demands {
		src := in.Demands[d].Src
		if _, known := index[src]; !known {
			index[src] = len(groups)
			groups = append(groups, Group{Src: src})
		}
		g := &groups[index[src]]
		g.Demands = append(g.Demands, d)
		g.Rate += in.Demands[d].Rate
	}
	slices.SortStableFunc(groups, func(x, y Group) int { return len(y.Demands) - len(x.Demands) })
	return groups
}

// Unusable returns a test for the routers at which no route of the group can
// stop. If only one border may be selected, a route that stops at another can
// never step inside again, so it must end at a border or outside.
func (in *Instance) Unusable(g Group, borders []bool) func(v int) bool {
	unselected := func(v int) bool { return in.Nodes[v].Border && !Allows(borders, v) }
	selected := 0
	for v := range in.Nodes {
		if in.Nodes[v].Border && !unselected(v) {
			selected++
		}
	}
	applies := in.Nodes[g.Src].Outside && selected <= 1 && !slices.ContainsFunc(g.Demands, func(d int) bool {
		return unselected(in.Demands[d].Dst) || in.Nodes[in.Demands[d].Dst].Outside
	})
	return func(v int) bool { return applies && unselected(v) }
}
