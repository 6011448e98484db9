package instance

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/network"
)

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
		Repaired: make([]bool, len(in.Links)), Bought: make([]bool, len(in.Offers)), Selected: make([]bool, len(in.Nodes)),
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
		if s.Bought[o] = offer.Held; load[offer.Pair] > 0 {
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
		if link.Repair.Sign() < 0 && made[link.A] < in.Nodes[link.A].Repairs && made[link.B] < in.Nodes[link.B].Repairs {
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

// Plan writes out what is known. It gives every unserved demand the reason
// [network.NotPlanned], for the caller to improve on.
func (in *Instance) Plan(p *Proof) network.Plan {
	switch {
	case p.Best == nil && p.Infeasible:
		return network.Plan{Status: network.Infeasible}
	case p.Best == nil:
		return network.Plan{Status: network.Unknown}
	}
	score := p.Best.Score
	plan := network.Plan{Status: network.Optimal, Objective: network.Objective{
		ServedValue: network.Quantity(in.Base[Unserved] - score[Unserved]), Borders: int(score[Borders]),
		Cost: network.Money(score[Cost]), WavelengthLinks: int(score[Lit]), PacketHops: int(score[Hops]),
	}}
	for _, term := range terms {
		if term.level >= p.Open() {
			plan.Status, plan.Bound = network.Feasible, &network.Bound{Term: term.name, Value: in.bound(p, term.level)}
			break
		}
		plan.ProvenTerms++
	}
	in.describeEquipment(p.Best, &plan)
	in.describeRoutes(p.Best, &plan)
	return plan
}

func (in *Instance) bound(p *Proof, l Level) network.Quantity {
	floor := min(p.Floor[l], p.Best.Score[l])
	switch l {
	case Unserved:
		return network.Quantity(in.Base[Unserved] - floor)
	case Cost:
		return network.Quantity(floor)
	default:
		return network.Quantity(floor * network.Unit)
	}
}

func (in *Instance) id(v int) network.NodeID { return in.Model.Carrier.Nodes[v].ID }

func (in *Instance) describeEquipment(s *Solution, plan *network.Plan) {
	for v, selected := range s.Selected {
		if selected {
			plan.Borders = append(plan.Borders, in.id(v))
		}
	}
	for e, repaired := range s.Repaired {
		if repaired {
			plan.Repairs = append(plan.Repairs, in.Links[e].ID)
		}
	}
	lights := slices.Clone(s.Lights)
	for i, l := range lights {
		if l.A > l.B {
			lights[i].Pair, lights[i].Links = l.Sorted(), Reversed(l.Links)
		}
	}
	slices.SortStableFunc(lights, func(x, y Light) int {
		return cmp.Or(cmp.Compare(x.Supply, y.Supply), cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B), cmp.Compare(x.Wave, y.Wave))
	})
	for _, l := range lights {
		lightpath := network.Lightpath{A: in.id(l.A), B: in.id(l.B), Wavelength: l.Wave + 1}
		for _, e := range l.Links {
			lightpath.Links = append(lightpath.Links, in.Links[e].ID)
		}
		if l.Supply != None {
			lightpath.SoldTo = in.Supplies[l.Supply].Buyer
		}
		plan.Lightpaths = append(plan.Lightpaths, lightpath)
	}
	for o, offer := range in.Offers {
		if s.Bought[o] {
			plan.Lightpaths = append(plan.Lightpaths, network.Lightpath{
				A: in.id(offer.A), B: in.id(offer.B), BoughtFrom: offer.Source.Seller, Price: offer.Source.Price,
			})
		}
	}
}

func (in *Instance) describeRoutes(s *Solution, plan *network.Plan) {
	routes := make([][]int, len(in.Model.Carrier.Demands))
	for d, route := range s.Routes {
		routes[in.Demands[d].Index] = route
	}
	for i, demand := range in.Model.Carrier.Demands {
		if routes[i] == nil {
			plan.Unserved = append(plan.Unserved, network.Unserved{Demand: demand.ID, Reason: network.NotPlanned})
			continue
		}
		nodes := make([]network.NodeID, len(routes[i]))
		for k, v := range routes[i] {
			nodes[k] = in.id(v)
		}
		if nodes[0] != demand.From {
			slices.Reverse(nodes)
		}
		plan.Routes = append(plan.Routes, network.Route{Demand: demand.ID, Nodes: nodes})
	}
}

// Reversed returns a reversed copy of a path.
func Reversed(path []int) []int {
	path = slices.Clone(path)
	slices.Reverse(path)
	return path
}
