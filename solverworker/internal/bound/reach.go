package bound

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

// withinReach returns the nodes that light from src can get to, if it starts
// afresh wherever regenerates says that it may, or by any of the offers.
func withinReach(in *instance.Instance, links []bool, offers [][]int, src int, regenerates func(v int) bool) []bool {
	reached := make([]bool, len(in.Nodes))
	travelled := slices.Repeat([]int64{math.MaxInt64}, len(in.Nodes))
	var heap minheap.Heap
	arrive := func(v int, length int64) {
		if length > in.Reach {
			return
		}
		if regenerates(v) {
			length = 0
		}
		if length < travelled[v] {
			travelled[v], reached[v] = length, true
			heap.Push(minheap.Item{Key: float64(length), Value: v})
		}
	}
	arrive(src, 0)
	for len(heap) > 0 {
		u := heap.Pop().Value
		for _, e := range in.Nodes[u].Links {
			if link := &in.Links[e]; link.Free > 0 && instance.Allows(links, e) {
				arrive(link.Other(u), travelled[u]+link.Length)
			}
		}
		if offers != nil {
			for _, v := range offers[u] {
				arrive(v, 0)
			}
		}
	}
	return reached
}

// suppliesInReach reports whether each supply has a way that one lightpath can cover.
func suppliesInReach(in *instance.Instance, links []bool) bool {
	nowhere := func(int) bool { return false }
	return in.Reach == 0 || !slices.ContainsFunc(in.Supplies, func(s instance.Supply) bool {
		return !withinReach(in, links, nil, s.A, nowhere)[s.B]
	})
}

// demandsInReach returns those of the scope's demands that have a way with
// enough routers on it. ends is how many lightpaths could end at each node.
func demandsInReach(in *instance.Instance, scope instance.Scope, ends []int) []int {
	if in.Reach == 0 {
		return scope.Demands
	}
	offers := make([][]int, len(in.Nodes))
	for o, offer := range in.Offers {
		if instance.Allows(scope.Offers, o) {
			offers[offer.A] = append(offers[offer.A], offer.B)
			offers[offer.B] = append(offers[offer.B], offer.A)
		}
	}
	hasRoom := func(v int) bool { return ends[v] >= 2 }
	reached := make([][]bool, len(in.Nodes))
	return slices.DeleteFunc(slices.Clone(scope.Demands), func(d int) bool {
		demand := in.Demands[d]
		if reached[demand.Src] == nil {
			reached[demand.Src] = withinReach(in, scope.Links, offers, demand.Src, hasRoom)
		}
		return !reached[demand.Src][demand.Dst]
	})
}
