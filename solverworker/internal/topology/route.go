package topology

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// router packs whole demands into the lightpaths that are lit.
type router struct {
	routes [][]int
	load   []int64 // by pair of nodes
	// left has, by demand and node, the fewest hops to the destination, or -1.
	left [][]int
	// rest has the fewest hops of each demand and all after it.
	rest   []int
	packed bool
	// probing is set while only asking whether there is a routing.
	probing    bool
	probeLimit int
}

// packs reports whether the demands can be routed at all. It returns true
// if its work runs out, since only false may prune a branch.
func (s *Search) packs() bool {
	maxHops := s.maxHops
	s.probing = true
	s.maxHops = instance.Unlimited
	s.probeLimit = s.work + 2000
	packed := s.pack()
	s.probing, s.maxHops = false, maxHops
	return packed
}

// pack reports the routing that the goal asks for, and returns whether there was one.
func (s *Search) pack() bool {
	if s.routes == nil {
		s.routes, s.left = make([][]int, len(s.demands)), make([][]int, len(s.demands))
		s.load, s.rest = make([]int64, s.n*s.n), make([]int, len(s.demands)+1)
		for i := range s.left {
			s.left[i] = make([]int, s.n)
		}
	}
	for i := range slices.Backward(s.demands) {
		s.measure(i)
		s.rest[i] = s.rest[i+1] + s.left[i][s.demands[i].Src]
	}
	s.packed = false
	s.place(0, 0)
	return s.packed
}

func (s *Search) measure(i int) {
	d := &s.demands[i]
	left := s.left[i]
	for v := range left {
		left[v] = -1
	}
	s.work += 2 * s.n
	for hops, fresh, reached := 0, only(d.Dst), only(d.Dst); fresh != 0; hops++ {
		var next set
		for v := range fresh.all {
			left[v] = hops
			next |= s.steps(d, v)
		}
		fresh, reached = next&^reached, reached|next
	}
}

// place routes the demands from the i-th on, the earlier ones having taken so many hops.
func (s *Search) place(i, hops int) {
	if i == len(s.demands) || s.probing && s.work > s.probeLimit {
		s.packed = true
		if !s.probing {
			s.report()
		}
		return
	}
	src := s.demands[i].Src
	s.routes[i] = append(s.routes[i][:0], src)
	s.advance(i, src, only(src), hops)
}

func (s *Search) advance(i, u int, visited set, hops int) {
	d := &s.demands[i]
	left := s.left[i]
	if u == d.Dst {
		s.place(i+1, hops)
		return
	}
	// Steps towards the destination come first.
	for _, nearer := range [...]bool{true, false} {
		for v := range (s.joined[u] &^ visited).all {
			if left[v] < 0 || (left[v] < left[u]) != nearer || !d.group.before[v].has(u) {
				continue
			}
			if hops+1+left[v]+s.rest[i+1] > s.maxHops {
				continue
			}
			pair := min(u, v)*s.n + max(u, v)
			if s.load[pair]+d.Rate > s.in.Carries(s.count[pair]) {
				continue
			}
			if !s.spend(4) || s.packed && (s.probing || s.goal != FewerHops) {
				return
			}
			s.load[pair] += d.Rate
			s.routes[i] = append(s.routes[i], v)
			s.advance(i, v, visited|only(v), hops+1)
			s.routes[i] = s.routes[i][:len(s.routes[i])-1]
			s.load[pair] -= d.Rate
		}
	}
}
