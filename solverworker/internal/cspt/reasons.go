package cspt

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// residual is what a plan leaves unused.
type residual struct {
	in       *instance.Instance
	repaired []bool
	lit      [][]bool // by link and wavelength, or nil
	waves    []int    // by link
	ends     []int    // by node
	endsOn   map[[2]int]int
	repairs  []int // by node
	// room is the rate that two nodes could still exchange with no new light,
	// every offer being bought.
	room       map[instance.Pair]int64
	neighbours [][]int // by node: those in room
	barred     [][]int
}

// strictness is how many kinds of limit a walk through the network respects.
type strictness int

const (
	anyFibre strictness = iota
	freeWavelengths
	repairLimits
	freeTransponders
	repairLimitsInTransit
)

// shortages names what is short when a walk fails first at each strictness.
var shortages = [...]network.Shortage{
	network.CutOff, network.NoWavelength, network.DegreeLimit, network.NoTransponder, network.DegreeLimit,
}

// explain gives the plan's unserved demands their reasons. Those that it has no
// time for stay [network.NotPlanned].
func explain(ctx context.Context, in *instance.Instance, s *instance.Solution, unserved []network.Unserved) {
	if len(unserved) == 0 {
		return
	}
	demands, planned := map[network.DemandID]network.Demand{}, map[network.DemandID]int{}
	for _, d := range in.Model.Carrier.Demands {
		demands[d.ID] = d
	}
	for d, demand := range in.Demands {
		planned[in.Model.Carrier.Demands[demand.Index].ID] = d
	}
	unlimited := withoutReach(in)
	tooFar, left := outOfReach(ctx, in, unlimited, s), newResidual(unlimited, s)
	down := in.Model.Damage.Nodes
	for i, u := range unserved {
		switch d, ok := planned[u.Demand]; {
		case ok && tooFar[d]:
			unserved[i].Reason = network.OutOfReach
		case ok && ctx.Err() == nil:
			unserved[i].Reason = left.shortage(d)
		case ok:
		case slices.Contains(down, demands[u.Demand].From) || slices.Contains(down, demands[u.Demand].To):
			unserved[i].Reason = network.NodeDown
		default:
			unserved[i].Reason = network.NoValue
		}
	}
}

func newResidual(in *instance.Instance, s *instance.Solution) *residual {
	n := len(in.Nodes)
	r := &residual{
		in: in, repaired: s.Repaired, lit: make([][]bool, len(in.Links)), endsOn: map[[2]int]int{},
		room: map[instance.Pair]int64{}, neighbours: make([][]int, n), barred: make([][]int, n),
	}
	for _, node := range in.Nodes {
		r.ends = append(r.ends, node.Transponders)
		r.repairs = append(r.repairs, node.Repairs)
	}
	for e, link := range in.Links {
		r.waves = append(r.waves, link.Free)
		r.lit[e] = slices.Clone(link.Occupied)
		if s.Repaired[e] {
			r.repairs[link.A]--
			r.repairs[link.B]--
		}
	}
	for _, p := range in.Barred {
		r.barred[p.A] = append(r.barred[p.A], p.B)
		r.barred[p.B] = append(r.barred[p.B], p.A)
	}
	for _, offer := range in.Offers {
		r.addRoom(offer.Pair)
	}
	for _, light := range s.Lights {
		r.take(light)
	}
	for d, route := range s.Routes {
		for i := 1; i < len(route); i++ {
			r.room[instance.Pair{A: route[i-1], B: route[i]}.Sorted()] -= in.Demands[d].Rate
		}
	}
	return r
}

func (r *residual) addRoom(p instance.Pair) {
	if _, known := r.room[p]; !known {
		r.neighbours[p.A] = append(r.neighbours[p.A], p.B)
		r.neighbours[p.B] = append(r.neighbours[p.B], p.A)
	}
	r.room[p] = min(r.room[p]+r.in.Carries(1), 2*network.MaxTotal)
}

func (r *residual) take(light instance.Light) {
	for _, e := range light.Links {
		r.waves[e]--
		r.lit[e][light.Wave] = true
	}
	for _, v := range [...]int{light.A, light.B} {
		r.ends[v]--
		r.endsOn[[2]int{v, light.Wave}]++
	}
	if light.Supply == instance.None {
		r.addRoom(light.Sorted())
	}
}

// shortage finds the first kind of limit that stands between a demand's ends.
// If there is none, the demand could be added to the plan as it is.
func (r *residual) shortage(d int) network.Shortage {
	demand := r.in.Demands[d]
	for strict, shortage := range shortages {
		if !r.connects(demand, strictness(strict)) {
			return shortage
		}
		if strictness(strict) == anyFibre && demand.Rate > r.in.Capacity && r.tooLarge(d) {
			return network.TooLarge
		}
	}
	return network.NotPlanned
}

// tooLarge reports whether the demand cannot fit alone, though a smaller one might.
func (r *residual) tooLarge(d int) bool {
	smaller := *r.in
	smaller.Demands = []instance.Demand{r.in.Demands[d]}
	smaller.Demands[0].Rate = 1
	return !bound.FitsAlone(r.in, d) && bound.FitsAlone(&smaller, 0)
}

func (r *residual) connects(d instance.Demand, strict strictness) bool {
	reached := make([]bool, len(r.in.Nodes))
	queue := append(make([]int, 0, len(reached)), d.Src)
	for i := 0; i < len(queue) && !reached[d.Dst]; i++ {
		u := queue[i]
		visit := func(v int) {
			if _, ok := r.in.Step(d.Src, d.Dst, u, v); ok && !reached[v] {
				reached[v] = true
				queue = append(queue, v)
			}
		}
		for _, v := range r.neighbours[u] {
			if !reached[v] && (strict == anyFibre || r.room[instance.Pair{A: u, B: v}.Sorted()] >= d.Rate) {
				visit(v)
			}
		}
		for _, e := range r.in.Nodes[u].Links {
			if v := r.in.Links[e].Other(u); !reached[v] && r.lightable(d, e, strict) {
				visit(v)
			}
		}
		if strict < repairLimits {
			for _, v := range r.barred[u] {
				visit(v)
			}
		}
	}
	return reached[d.Dst]
}

// lightable reports whether the demand could cross a link on new lightpaths
// that are one link long.
func (r *residual) lightable(d instance.Demand, e int, strict strictness) bool {
	link := &r.in.Links[e]
	needed := r.in.Needed(d.Rate)
	if strict >= freeWavelengths && r.waves[e] < needed {
		return false
	}
	// A node on the way must both receive and send.
	sides := func(v int) int {
		if v == d.Src || v == d.Dst {
			return 1
		}
		return 2
	}
	repairs := link.Damaged && !r.repaired[e]
	for _, v := range [...]int{link.A, link.B} {
		switch {
		case strict >= repairLimits && repairs && r.repairs[v] < 1,
			strict >= freeTransponders && r.ends[v] < needed*sides(v),
			strict >= repairLimitsInTransit && repairs && r.repairs[v] < sides(v):
			return false
		}
	}
	if strict < freeTransponders || r.in.Nodes[link.A].PerWavelength == nil && r.in.Nodes[link.B].PerWavelength == nil {
		return true
	}
	open := func(v, w int) bool { return r.in.Nodes[v].Ends(w)-r.endsOn[[2]int{v, w}] >= sides(v) }
	for w, lit := range r.lit[e] {
		if !lit && open(link.A, w) && open(link.B, w) {
			needed--
		}
	}
	return needed <= 0
}
