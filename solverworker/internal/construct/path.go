package construct

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/minheap"
)

// label is one way of reaching a node: at its router, or as light in its switch
// on any of a set of wavelengths. Carrying the set makes one search do the work
// of a search on every wavelength.
type label struct {
	node, prev int32
	link       int32 // that it arrived by, or none
	bank       int16
	place      place
	waves      uint64
	cost       float64
	length     int64 // that its light has come
}

// ended returns the label at the router, if the light of label i ends there at that further cost.
func (l *label) ended(i int32, waves uint64, cost float64) label {
	return label{node: l.node, prev: i, link: none, place: atRouterLit, bank: l.bank, waves: waves, cost: l.cost + cost}
}

type place int8

const (
	inSwitch    place = iota
	atRouter          // by a lightpath that is there or for sale
	atRouterLit       // by a new lightpath, which has taken a transponder
)

// request is what to find a path for.
type request struct {
	src, dst int
	rate     int64
	// width is how many lightpaths each new hop is to have room for.
	width int
	// direct asks for one lightpath, and not a route.
	direct bool
	// corridor has the only links and offers that it may take, as items; nil allows all.
	corridor []bool
	// barred lists hops that proved impossible.
	barred []instance.Pair
}

// hop is one step of a route, with the lightpath to light for it, if any.
type hop struct {
	from, to int
	links    []int
	wave     int
}

// finder is Dijkstra's algorithm over routers and switches.
type finder struct {
	labels []label
	heap   minheap.Heap
	seen   []uint64 // by node and bank: wavelengths that have reached the switch
	// seenLength has, by node and bank, how far those wavelengths had come.
	seenLength []int64
	done       []uint8 // by node: the places at its router that are settled
	// least has, by node, the cheapest label so far at its router, unless transponders are limited there.
	least []float64
}

// find returns the cheapest hops for a request, or nil. Each hop is possible
// alone, but they may compete for something.
func (b *Builder) find(r *request) []hop {
	b.labels, b.heap = b.labels[:0], b.heap[:0]
	clear(b.seen)
	clear(b.seenLength)
	clear(b.done)
	for v := range b.least {
		b.least[v] = math.Inf(1)
	}
	b.push(label{node: int32(r.src), prev: none, link: none, place: atRouter})
	for len(b.heap) > 0 {
		b.work++
		i := int32(b.heap.Pop().Value)
		l := &b.labels[i]
		v := int(l.node)
		if l.place == inSwitch {
			at := v*b.banks + int(l.bank)
			l.waves &^= b.seenWithin(at, l.length)
			// A label on an uplink goes no further, so it must not dominate labels that do.
			if !b.in.IsUplink(int(l.link)) {
				b.see(at, l)
			}
			if l.waves != 0 {
				b.leaveSwitch(r, i)
			}
			continue
		}
		if v == r.dst {
			return b.trace(i)
		}
		if b.done[v]>>l.place&1 == 0 {
			b.done[v] |= 1<<l.place | 1<<atRouterLit
			if !b.in.Nodes[v].Limited() {
				b.done[v] |= 1 << atRouter
			}
			b.leaveRouter(r, i)
		}
	}
	return nil
}

// stepCost prices a step between routers, and reports whether it is allowed.
func (b *Builder) stepCost(r *request, u, v int) (float64, bool) {
	if r.direct {
		return 0, v == r.dst
	}
	border, ok := b.in.Step(r.src, r.dst, u, v)
	switch {
	case !ok || len(r.barred) > 0 && slices.Contains(r.barred, instance.Pair{A: u, B: v}):
		return 0, false
	case border == none || b.selects[border] > 0:
		return b.prices.hop, true
	}
	return b.prices.hop + b.prices.border[border], instance.Allows(b.scope.Borders, border)
}

func (b *Builder) leaveRouter(r *request, i int32) {
	l := b.labels[i]
	u := int(l.node)
	for _, bundle := range b.bundles[u] {
		v := bundle.Other(u)
		if r.direct || b.least[v] <= l.cost || b.done[v]>>atRouter&1 != 0 || !b.mayUse(r, bundle) {
			continue
		}
		price, room := b.purchaseCost(bundle, b.lacks(bundle, r.rate))
		if !room {
			continue
		}
		if step, ok := b.stepCost(r, u, v); ok {
			if len(bundle.own) > 0 {
				price += b.prices.reuse * float64(len(bundle.own[0].Links))
			}
			b.arrive(label{node: int32(v), prev: i, link: none, place: atRouter, cost: l.cost + price + step})
		}
	}
	spare := b.spareEnds(u)
	if l.place == atRouterLit {
		spare -= r.width
	}
	if spare < r.width {
		return
	}
	cost := l.cost + b.endCost(u, spare) + b.borderAhead(r, u)
	for bank := range b.searched {
		waves := b.open[u*b.banks+bank]
		if !b.followLinks(r, i, label{node: l.node, link: none, bank: int16(bank), waves: waves, cost: cost}) {
			return
		}
	}
}

// mayUse reports whether a bundle has any lightpath, lit or for sale, within the request's corridor.
func (b *Builder) mayUse(r *request, bundle *bundle) bool {
	if r.corridor == nil {
		return len(bundle.own)+len(bundle.offers) > 0
	}
	outside := func(e int) bool { return !r.corridor[e] }
	within := func(l *instance.Light) bool { return !slices.ContainsFunc(l.Links, outside) }
	return slices.ContainsFunc(bundle.own, within) ||
		slices.ContainsFunc(bundle.offers, func(o int) bool { return r.corridor[len(b.in.Links)+o] })
}

// arrive queues a label at a router, unless a cheaper one can do all that it could.
func (b *Builder) arrive(l label) {
	if l.cost >= b.least[l.node] {
		return
	}
	if !b.in.Nodes[l.node].Limited() {
		b.least[l.node] = l.cost
	}
	b.push(l)
}

// borderAhead charges light for the border that it starts from as it leaves,
// so that it does not dominate light that only passes that border.
func (b *Builder) borderAhead(r *request, u int) float64 {
	switch {
	case r.direct || !b.in.Nodes[u].Border || b.selects[u] > 0 || !b.in.Nodes[r.src].Outside:
		return 0
	case instance.Allows(b.scope.Borders, u):
		return b.prices.border[u]
	default:
		return bigM
	}
}

// purchaseCost prices n more purchases for a bundle, if there are so many.
func (b *Builder) purchaseCost(bundle *bundle, n int) (cost float64, ok bool) {
	if n > len(bundle.offers)-bundle.bought {
		return 0, false
	}
	for k := range n {
		o := bundle.offers[bundle.bought+k]
		if !instance.Allows(b.scope.Offers, o) {
			return 0, false
		}
		cost += b.prices.offer[o]
	}
	return cost, true
}

func (b *Builder) endCost(v, spare int) float64 {
	if !b.in.Nodes[v].Limited() {
		return 0
	}
	return b.prices.transponder / float64(spare*spare)
}

func (b *Builder) trace(i int32) []hop {
	var hops []hop
	for l := b.labels[i]; l.prev != none; {
		h := hop{to: int(l.node), wave: int(l.bank)*bankSize + bits.TrailingZeros64(l.waves)}
		for l = b.labels[l.prev]; l.place == inSwitch; l = b.labels[l.prev] {
			h.links = append(h.links, int(l.link))
		}
		h.from = int(l.node)
		slices.Reverse(h.links)
		hops = append(hops, h)
	}
	slices.Reverse(hops)
	return hops
}

func (f *finder) push(l label) {
	f.heap.Push(minheap.Item{Key: l.cost, Value: len(f.labels)})
	f.labels = append(f.labels, l)
}
