package instance

import "slices"

// Light is a lightpath of the carrier's own.
type Light struct {
	Pair
	// Links run from A to B.
	Links []int
	// Wave is the wavelength, from 0.
	Wave int
	// Supply is the supply that it is sold as, or None.
	Supply int
}

// Solution is a plan in indexed form. It is never changed once made.
type Solution struct {
	Lights []Light
	// Routes has the routers of each demand, from Src to Dst, or nil.
	Routes [][]int
	// Repaired, Bought and Selected are indexed by link, offer and node.
	Repaired, Bought, Selected []bool
	Score                      Score
}

// Solution completes lightpaths and routes with the repairs, purchases and
// borders that they need, and scores the whole. Repairs that improve the score
// even unlit, because they are free and to be kept, are made where degree
// limits allow: first those in prefer.
func (in *Instance) Solution(lights []Light, routes [][]int, prefer []int) *Solution {
	s := &Solution{
		Lights: lights, Routes: routes, Score: in.Base,
		Repaired: make([]bool, len(in.Links)), Bought: make([]bool, len(in.Offers)),
		Selected: make([]bool, len(in.Nodes)),
	}
	in.addRepairs(s, prefer)
	load := map[Pair]int64{}
	for d, route := range routes {
		if route == nil {
			continue
		}
		demand := in.Demands[d]
		s.Score[Unserved] -= demand.Value
		s.Score[Hops] += int64(len(route) - 1)
		for i, v := range route[1:] {
			if len(in.Offers) > 0 {
				load[Pair{route[i], v}.Sorted()] += demand.Rate
			}
			if b, _ := in.Step(demand.Src, demand.Dst, route[i], v); b != None && !s.Selected[b] {
				s.Selected[b] = true
				s.Score[Borders]++
			}
		}
	}
	for _, l := range lights {
		if pair := l.Sorted(); l.Supply == None && load[pair] > 0 {
			load[pair] -= in.Capacity
		}
	}
	for o, offer := range in.Offers {
		s.Bought[o] = offer.Held
		if load[offer.Pair] > 0 {
			load[offer.Pair] -= in.Capacity
			s.Bought[o] = true
			s.Score.Add(offer.Purchase)
		}
	}
	return s
}

func (in *Instance) addRepairs(s *Solution, prefer []int) {
	made := make([]int, len(in.Nodes))
	repair := func(e int) {
		if link := &in.Links[e]; link.Damaged && !s.Repaired[e] {
			s.Repaired[e] = true
			s.Score.Add(link.Repair)
			made[link.A]++
			made[link.B]++
		}
	}
	keep := func(e int) {
		link := &in.Links[e]
		withinDegree := made[link.A] < in.Nodes[link.A].Repairs && made[link.B] < in.Nodes[link.B].Repairs
		if link.Repair.Sign() < 0 && withinDegree {
			repair(e)
		}
	}
	for _, l := range s.Lights {
		s.Score[Lit] += int64(len(l.Links))
		for _, e := range l.Links {
			repair(e)
		}
	}
	for _, e := range prefer {
		keep(e)
	}
	for e := range in.Links {
		keep(e)
	}
}

// Reversed returns a reversed copy of a path.
func Reversed(path []int) []int {
	path = slices.Clone(path)
	slices.Reverse(path)
	return path
}

// Serves reports whether the solution exists and routes all the demands.
func (s *Solution) Serves(demands []int) bool {
	return s != nil && !slices.ContainsFunc(demands, func(d int) bool { return s.Routes[d] == nil })
}
