package formulate

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// Sketch reads lightpaths and routes from an engine's values for an exact
// model. It returns false for a relaxation, or if the artificial variable is set.
func (p *Program) Sketch(values []float64) (instance.Sketch, bool) {
	design, ok := p.Design(values)
	if !ok || p.arcs == nil {
		return instance.Sketch{}, false
	}
	sketch := instance.Sketch{Routes: make([][]int, len(p.in.Demands))}
	for e, repaired := range chosen(values, p.repair) {
		if repaired {
			sketch.Repairs = append(sketch.Repairs, e)
		}
	}
	for _, c := range p.arcs.commodities {
		sketch.Lights = append(sketch.Lights, c.lights(values)...)
	}
	for i, supply := range p.in.Supplies {
		unsold := func(l instance.Light) bool { return l.Supply == none && l.Pair == supply.Sorted() }
		if k := slices.IndexFunc(sketch.Lights, unsold); k >= 0 {
			sketch.Lights[k].Supply = i
		}
	}
	for _, d := range design.Demands {
		demand := p.in.Demands[d]
		steps := carrying(values, p.arcs.steps[d])
		if path := takePath(&steps, demand.Src, demand.Dst); path != nil {
			sketch.Routes[d] = []int{demand.Src}
			for _, step := range path {
				sketch.Routes[d] = append(sketch.Routes[d], step.to)
			}
		}
	}
	return sketch, true
}

func (c commodity) lights(values []float64) (lights []instance.Light) {
	flows := carrying(values, c.flows)
	for _, count := range c.counts {
		for range int(values[count.v]) {
			light := instance.Light{Pair: instance.Pair{A: c.src, B: count.to}, Wave: c.wave, Supply: none}
			for _, f := range takePath(&flows, c.src, count.to) {
				light.Links = append(light.Links, f.link)
			}
			if light.Links != nil {
				lights = append(lights, light)
			}
		}
	}
	return lights
}

func carrying(values []float64, flows []flow) []flow {
	return slices.DeleteFunc(slices.Clone(flows), func(f flow) bool { return values[f.v] < 0.5 })
}

// takePath removes a shortest path from the flows and returns it, or nil. Any
// cycles in them are left behind.
func takePath(flows *[]flow, src, dst int) (path []flow) {
	via := map[int]flow{src: {}}
	for queue := []int{src}; len(queue) > 0; queue = queue[1:] {
		for _, f := range *flows {
			if _, seen := via[f.to]; f.from == queue[0] && !seen {
				via[f.to] = f
				queue = append(queue, f.to)
			}
		}
	}
	if _, reached := via[dst]; !reached {
		return nil
	}
	for v := dst; v != src; v = via[v].from {
		path = append(path, via[v])
	}
	slices.Reverse(path)
	*flows = slices.DeleteFunc(*flows, func(f flow) bool { return slices.Contains(path, f) })
	return path
}
