// Package construct builds plans without proof, at any size: it places
// supplies and demands one at a time on cheapest paths, then improves the plan
// by taking parts out and putting them back.
package construct

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// Builder makes plans for one instance. The same calls give the same plans,
// unless the context ends; then each returns at once with what it has.
type Builder struct {
	state
	finder
	scope  instance.Scope
	prices prices
	// worth ranks the demands by what they bring for the capacity that they take.
	worth  []float64
	random *rand.Rand
	// work counts labels searched, so that effort does not depend on the machine's speed.
	work int
}

// New returns a builder whose random choices follow from the seed.
func New(in *instance.Instance, seed uint64) *Builder {
	b := &Builder{state: newState(in), random: rand.New(rand.NewPCG(seed, seed))}
	b.seen, b.done = make([]uint64, len(b.open)), make([]uint8, len(in.Nodes))
	b.seenLength, b.least = make([]int64, len(b.open)), make([]float64, len(in.Nodes))
	for _, d := range in.Demands {
		b.worth = append(b.worth, float64(d.Value)/float64(d.Rate))
	}
	return b
}

// Fork returns a builder with another random seed. The two may work at the same time.
func (b *Builder) Fork() *Builder { return New(b.in, b.random.Uint64()) }

// StepsPerLabel is how many steps of the other methods take as long as one label of a path search.
const StepsPerLabel = 15

// Work returns the effort spent so far, in labels of a path search.
func (b *Builder) Work() int { return b.work }

// Build makes a plan within the scope, or returns nil if it cannot light the
// supplies. Each attempt, counted from 0, goes about it differently.
func (b *Builder) Build(ctx context.Context, scope instance.Scope, attempt int) *instance.Solution {
	s := style{saveCapacity: attempt%3 != 0, express: attempt%3 == 2 || attempt%6 == 3}
	if attempt >= 3 {
		s.noise = 1
	}
	b.reset(scope, s)
	supplies := b.unlitSupplies()
	demands := b.byWorth(scope.Demands)
	if attempt >= 3 {
		b.shuffle(supplies)
		b.shuffle(demands)
	}
	if !b.lightSupplies(ctx, supplies) {
		return nil
	}
	b.serveAll(ctx, demands)
	return b.finish(ctx, nil)
}

// Complete keeps what it can of a sketch and adds the rest, or returns nil if
// it cannot light the supplies. A valid plan comes back no worse.
func (b *Builder) Complete(ctx context.Context, scope instance.Scope, sketch instance.Sketch) *instance.Solution {
	b.reset(scope, style{})
	if !b.load(ctx, sketch) {
		return nil
	}
	b.serveAll(ctx, b.byWorth(scope.Demands))
	return b.finish(ctx, sketch.Repairs)
}

// Round is like [Builder.Build], but first tries each demand on the path that a dive from the scope's flow gives it.
func (b *Builder) Round(ctx context.Context, scope instance.Scope, flow *bound.Flow) *instance.Solution {
	items, steps := flow.Dive(ctx, b.random.Uint64())
	b.work += steps / StepsPerLabel
	b.reset(scope, style{saveCapacity: true, groom: true})
	if !b.lightSupplies(ctx, b.unlitSupplies()) {
		return nil
	}
	demands := b.byWorth(scope.Demands)
	corridor := make([]bool, len(b.in.Links)+len(b.in.Offers))
	for _, d := range demands {
		if items[d] != nil && ctx.Err() == nil {
			for _, item := range items[d] {
				corridor[item] = true
			}
			b.serve(d, corridor)
			clear(corridor)
		}
	}
	b.serveAll(ctx, demands)
	return b.finish(ctx, nil)
}

// Admits reports, for each of the demands, whether it alone could be added to a sketch.
func (b *Builder) Admits(ctx context.Context, sketch instance.Sketch, demands []int) []bool {
	admits := make([]bool, len(demands))
	b.reset(instance.Scope{}, style{})
	if !b.load(ctx, sketch) {
		return admits
	}
	for i, d := range demands {
		mark := len(b.journal)
		b.serveAll(ctx, []int{d})
		admits[i] = b.routes[d] != nil
		b.undo(mark)
	}
	return admits
}

func (b *Builder) reset(scope instance.Scope, s style) {
	if b.score != b.in.Base {
		b.state = newState(b.in)
	}
	b.scope = scope
	b.work += len(b.in.Links)
	b.journal = b.journal[:0]
	b.prices.set(b.in, s, b.random)
}

func (b *Builder) finish(ctx context.Context, prefer []int) *instance.Solution {
	if b.in.Depth > instance.Hops {
		b.bypass(ctx)
	}
	return b.solution(prefer)
}

// load lights the sketch's supplies, then any others, then what still fits.
func (b *Builder) load(ctx context.Context, sketch instance.Sketch) bool {
	for _, l := range sketch.Lights {
		if l.Supply != none {
			b.light(l)
		}
	}
	if !sketch.InPlace && !b.lightSupplies(ctx, b.unlitSupplies()) {
		return false
	}
	for _, l := range sketch.Lights {
		if l.Supply == none {
			b.light(l)
		}
	}
	for d, route := range sketch.Routes {
		if route != nil {
			b.follow(d, route)
		}
	}
	for bundle := range b.eachBundle {
		b.trim(bundle)
	}
	return b.lightSupplies(ctx, b.unlitSupplies())
}

// follow puts a demand on a given route, if purchases can make up what it lacks.
func (b *Builder) follow(d int, route []int) {
	mark := len(b.journal)
	for i, v := range route[1:] {
		bundle := b.bundle(route[i], v)
		lacks := b.lacks(bundle, b.in.Demands[d].Rate)
		if _, ok := b.purchaseCost(bundle, lacks); !ok {
			b.undo(mark)
			return
		}
		for range lacks {
			b.buy(bundle)
		}
	}
	b.route(d, route)
}

func (b *Builder) unlitSupplies() []int {
	var unlit []int
	for i, l := range b.supplies {
		if l == nil {
			unlit = append(unlit, i)
		}
	}
	return unlit
}

// byWorth orders demands by their worth, then the largest first.
func (b *Builder) byWorth(demands []int) []int {
	demands = slices.Clone(demands)
	slices.SortStableFunc(demands, func(i, j int) int {
		return cmp.Or(cmp.Compare(b.worth[j], b.worth[i]), cmp.Compare(b.in.Demands[j].Rate, b.in.Demands[i].Rate))
	})
	return demands
}

func (b *Builder) shuffle(list []int) {
	b.random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

func (b *Builder) lightSupplies(ctx context.Context, supplies []int) bool {
	for _, i := range supplies {
		if ctx.Err() != nil || !b.lightBetween(b.in.Supplies[i].Pair, i) {
			return false
		}
	}
	return true
}

func (b *Builder) lightBetween(ends instance.Pair, supply int) bool {
	hops := b.find(&request{src: ends.A, dst: ends.B, width: 1, direct: true})
	return hops != nil && b.lightHop(hops[0], supply)
}

func (b *Builder) lightHop(h hop, supply int) bool {
	// The search can lead light back through a node that it has passed.
	if !b.simple(h.from, h.links) {
		return false
	}
	ends := instance.Pair{A: h.from, B: h.to}
	return b.light(instance.Light{Pair: ends, Links: h.links, Wave: h.wave, Supply: supply})
}

func (b *Builder) serveAll(ctx context.Context, demands []int) {
	for _, d := range demands {
		if b.routes[d] == nil && ctx.Err() == nil {
			b.serve(d, nil)
		}
	}
}

// serve routes one demand if it can, and otherwise changes nothing.
func (b *Builder) serve(d int, corridor []bool) {
	const tries = 6
	demand := &b.in.Demands[d]
	r := request{src: demand.Src, dst: demand.Dst, rate: demand.Rate, width: 1, corridor: corridor}
	if !b.canEnd(r.src, r.rate) || !b.canEnd(r.dst, r.rate) {
		return
	}
	// The lightpaths of a wide hop may take different links, which only a search for one at a time finds.
	if b.prices.pass > 0 {
		r.width = b.in.Needed(r.rate)
	}
	for range tries {
		hops := b.find(&r)
		if hops == nil && r.width > 1 {
			r.width = 1
			hops = b.find(&r)
		}
		if hops == nil {
			return
		}
		mark := len(b.journal)
		route := []int{r.src}
		for _, h := range hops {
			if slices.Contains(route, h.to) || !b.provide(h, r.rate) {
				r.barred = append(r.barred, instance.Pair{A: h.from, B: h.to})
				break
			}
			route = append(route, h.to)
		}
		if len(route) > len(hops) {
			b.route(d, route)
			return
		}
		b.undo(mark)
	}
}

// canEnd is a quick test of whether the rate could reach a router at all.
func (b *Builder) canEnd(v int, rate int64) bool {
	hasFreeWavelength := func(e int) bool { return b.lit[e] < b.in.Links[e].Free }
	if b.spareEnds(v) > 0 && slices.ContainsFunc(b.in.Nodes[v].Links, hasFreeWavelength) {
		return true
	}
	return slices.ContainsFunc(b.bundles[v], func(x *bundle) bool { return b.lacks(x, rate) <= len(x.offers)-x.bought })
}

// provide makes room for the rate on one hop, with as many lightpaths as it takes.
func (b *Builder) provide(h hop, rate int64) bool {
	bundle := b.bundle(h.from, h.to)
	if h.links != nil && b.lacks(bundle, rate) > 0 {
		b.lightHop(h, none)
	}
	for b.lacks(bundle, rate) > 0 {
		if h.links != nil && b.lightBetween(bundle.Pair, none) {
			continue
		}
		if _, ok := b.purchaseCost(bundle, 1); !ok {
			return false
		}
		b.buy(bundle)
	}
	return true
}
