package bound

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

// resources is a scope's capacity, in lightpaths: that of the links, then of the
// offers, then of the nodes' transponders. It is never changed once made.
type resources struct {
	in       *instance.Instance
	borders  []bool
	capacity []float64
	out      [][]outArc
}

type outArc struct{ node, resource int }

func newResources(in *instance.Instance, scope instance.Scope) *resources {
	r := &resources{in: in, borders: scope.Borders, out: make([][]outArc, len(in.Nodes))}
	add := func(p instance.Pair, lightpaths int, allowed bool) {
		if !allowed {
			lightpaths = 0
		}
		if i := len(r.capacity); lightpaths > 0 {
			r.out[p.A] = append(r.out[p.A], outArc{p.B, i})
			r.out[p.B] = append(r.out[p.B], outArc{p.A, i})
		}
		r.capacity = append(r.capacity, float64(lightpaths))
	}
	for e := range in.Links {
		add(in.Links[e].Pair, in.Links[e].Free, instance.Allows(scope.Links, e))
	}
	for o := range in.Offers {
		add(in.Offers[o].Pair, 1, instance.Allows(scope.Offers, o))
	}
	for _, ends := range spareEnds(in, instance.Scope{Offers: scope.Offers}) {
		r.capacity = append(r.capacity, float64(max(ends, 0)))
	}
	return r
}

func (r *resources) items() int { return len(r.in.Links) + len(r.in.Offers) }

func (r *resources) transponders(v int) int { return r.items() + v }

// kind is what decides which paths a commodity has, but for where they end.
type kind struct {
	src int
	// sold is set on a supply. It takes only links, and its transponders are set aside already.
	sold bool
	// relayed is set on traffic from outside that cannot end where it comes in.
	// It takes that border's transponders twice.
	relayed bool
}

// pricer finds cheapest paths by Dijkstra's algorithm.
type pricer struct {
	*resources
	kind     kind
	prices   []float64
	distance []float64
	via      []outArc
	queue    minheap.Heap
	work     int
}

func newPricer(r *resources) pricer {
	return pricer{resources: r, distance: make([]float64, len(r.out)), via: make([]outArc, len(r.out))}
}

func (p *pricer) start(k kind, prices []float64) {
	p.kind, p.prices = k, prices
	p.work += len(p.distance)
	for v := range p.distance {
		p.distance[v] = math.Inf(1)
	}
	p.distance[k.src] = 0
	p.queue = append(p.queue[:0], minheap.Item{Value: k.src})
}

// cheapest takes the search as far as a node. It returns the price of the
// cheapest path there, which is infinite if there is none.
func (p *pricer) cheapest(dst int) float64 {
	for len(p.queue) > 0 && p.queue[0].Key < p.distance[dst] {
		if at := p.queue.Pop(); at.Key <= p.distance[at.Value] {
			p.leave(at.Value)
		}
	}
	if p.kind.sold {
		return p.distance[dst]
	}
	return p.distance[dst] + p.prices[p.transponders(p.kind.src)] + p.prices[p.transponders(dst)]
}

func (p *pricer) leave(u int) {
	p.work += 20 + 2*len(p.out[u])
	for _, x := range p.out[u] {
		distance := p.distance[u] + p.prices[x.resource]
		if p.kind.relayed && u == p.kind.src {
			distance += 2 * p.prices[p.transponders(x.node)]
		}
		if distance < p.distance[x.node] && p.mayCross(u, x) {
			p.distance[x.node] = distance
			p.via[x.node] = outArc{u, x.resource}
			p.queue.Push(minheap.Item{Key: distance, Value: x.node})
		}
	}
}

func (p *pricer) mayCross(u int, x outArc) bool {
	if p.kind.sold {
		return x.resource < len(p.in.Links) && passable(p.in, nil, p.kind.src, u, x.node)
	}
	return passable(p.in, p.borders, p.kind.src, u, x.node)
}

// trace returns what the cheapest path to a node takes. It leaves out transponders that cannot run out.
func (p *pricer) trace(dst int) (path []int32) {
	stop := func(v int) {
		if !p.kind.sold && p.in.Nodes[v].Limited() {
			path = append(path, int32(p.transponders(v)))
		}
	}
	stop(dst)
	for v := dst; v != p.kind.src; v = p.via[v].node {
		path = append(path, int32(p.via[v].resource))
		if p.kind.relayed && p.via[v].node == p.kind.src {
			stop(v)
			stop(v)
		}
	}
	stop(p.kind.src)
	return slices.Clip(path)
}
