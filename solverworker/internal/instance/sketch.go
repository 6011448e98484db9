package instance

import (
	"slices"

	"github.com/lightpact/lightpact/network"
)

// Sketch is lightpaths and routes that need not fit together or be complete.
// Each lightpath is a simple path and each route obeys [Instance.Step].
type Sketch struct {
	Lights []Light
	Routes [][]int
	// Repairs lists repairs to prefer, as in [Instance.Solution].
	Repairs []int
	// InPlace keeps a new supply from displacing the lightpaths.
	InPlace bool
}

// Sketch returns the parts of another model's plan that make sense in this one.
func (in *Instance) Sketch(plan *network.Plan) Sketch {
	sketch := Sketch{Routes: make([][]int, len(in.Demands))}
	links := make(map[network.LinkID]int, len(in.Links))
	for e, link := range in.Links {
		links[link.ID] = e
	}
	for _, id := range plan.Repairs {
		if e, ok := links[id]; ok {
			sketch.Repairs = append(sketch.Repairs, e)
		}
	}
	claimed := make([]bool, len(in.Supplies))
	for _, lightpath := range plan.Lightpaths {
		light, ok := in.light(lightpath, links)
		if ok && lightpath.SoldTo != "" {
			light.Supply = in.claim(claimed, lightpath.SoldTo, light.Pair)
			ok = light.Supply != None
		}
		if ok {
			sketch.Lights = append(sketch.Lights, light)
		}
	}
	routes := make(map[network.DemandID][]network.NodeID, len(plan.Routes))
	for _, route := range plan.Routes {
		routes[route.Demand] = route.Nodes
	}
	for d, demand := range in.Demands {
		sketch.Routes[d] = in.route(demand, routes[in.Model.Carrier.Demands[demand.Index].ID])
	}
	return sketch
}

func (in *Instance) claim(claimed []bool, buyer network.PartyID, ends Pair) int {
	for i, s := range in.Supplies {
		if !claimed[i] && s.Buyer == buyer && s.Sorted() == ends.Sorted() {
			claimed[i] = true
			return i
		}
	}
	return None
}

func (in *Instance) light(l network.Lightpath, links map[network.LinkID]int) (Light, bool) {
	a, known := in.nodeIndex[l.A]
	if !known || len(l.Links) == 0 || l.Wavelength < 1 || l.Wavelength > in.Wavelengths {
		return Light{}, false
	}
	light, nodes := Light{Pair: Pair{a, a}, Wave: l.Wavelength - 1, Supply: None}, []int{a}
	for _, id := range l.Links {
		e, known := links[id]
		if !known || !slices.Contains(in.Nodes[light.B].Links, e) {
			return Light{}, false
		}
		link := &in.Links[e]
		light.B = link.Other(light.B)
		light.Links = append(light.Links, e)
		if slices.Contains(nodes, light.B) || len(l.Links) > 1 && in.IsUplink(e) {
			return Light{}, false
		}
		nodes = append(nodes, light.B)
	}
	return light, true
}

func (in *Instance) route(d Demand, ids []network.NodeID) []int {
	var route []int
	for _, id := range ids {
		v, known := in.nodeIndex[id]
		if !known || slices.Contains(route, v) {
			return nil
		}
		route = append(route, v)
	}
	if len(route) > 0 && route[0] != d.Src {
		slices.Reverse(route)
	}
	if len(route) < 2 || route[0] != d.Src || route[len(route)-1] != d.Dst {
		return nil
	}
	for i, v := range route[1:] {
		if _, ok := in.Step(d.Src, d.Dst, route[i], v); !ok {
			return nil
		}
	}
	return route
}
