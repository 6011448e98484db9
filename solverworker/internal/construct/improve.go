package construct

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// Effort says when a local search stops.
type Effort struct {
	// Depth is how many levels of the score it tries to improve. It stops once
	// they are down to Floor.
	Depth instance.Level
	Floor instance.Score
	// Moves and Work are how long it goes on without finding anything better.
	Moves, Work int
	// Most caps its work in all, unless it is 0.
	Most int
}

// Improve searches near a solution, and returns one that is no worse.
func (b *Builder) Improve(
	ctx context.Context, scope instance.Scope, start *instance.Solution, effort Effort,
) *instance.Solution {
	b.reset(scope, style{})
	proof := instance.Proof{Best: start}
	if !b.load(ctx, instance.Sketch{Lights: start.Lights, Routes: start.Routes}) {
		return start
	}
	best := b.score
	unsaved := false
	moves := 0
	work := b.work
	save := func() {
		if unsaved {
			proof.Offer(b.finish(ctx, nil))
			b.undo(0) // the search goes on without finish's bypasses
			unsaved = false
		}
	}
	end := b.work + cmp.Or(effort.Most, math.MaxInt/2)
	stalled := func() bool { return moves >= effort.Moves || b.work-work >= effort.Work || b.work >= end }
	for ; !stalled() && ctx.Err() == nil && best.Compare(effort.Floor, effort.Depth) > 0; moves++ {
		before := b.score
		b.journal = b.journal[:0]
		if !b.move(ctx, effort.Depth) || !b.accepts(before, best, effort.Depth) {
			b.undo(0)
			continue
		}
		switch order := b.score.Compare(best, effort.Depth); {
		case order < 0:
			best = b.score
			unsaved = true
			moves = 0
			work = b.work
		case order > 0 && unsaved:
			// The search is about to leave its best plan behind.
			b.undo(0)
			save()
		}
	}
	b.journal = b.journal[:0]
	save()
	return proof.Best
}

// accepts takes any move that is no worse on the last level that counts, and
// now and then one that lights a little more, to get out of a local optimum.
func (b *Builder) accepts(before, best instance.Score, depth instance.Level) bool {
	const temperature = 0.25
	if b.score.Compare(before, depth) <= 0 {
		return true
	}
	if depth != instance.Lit+1 || b.score.Compare(best, instance.Lit) != 0 {
		return false
	}
	return b.random.Float64() < math.Exp(float64(before[instance.Lit]-b.score[instance.Lit])/temperature)
}

// move ruins part of the plan and recreates it another way. It reports
// whether the supplies are all lit again.
func (b *Builder) move(ctx context.Context, depth instance.Level) bool {
	b.work++
	waiting := b.waiting()
	// Setting prices touches every link, which on a large network costs more than a move.
	if b.random.IntN(1+len(b.in.Links)/100) == 0 {
		b.prices.set(b.in, style{
			saveCapacity: len(waiting) > 0 && (depth == instance.Unserved+1 || b.random.IntN(2) == 0),
			groom:        b.random.IntN(2) == 0,
			express:      b.random.IntN(4) == 0, noise: b.random.Float64(),
		}, b.random)
	}
	demands, penalised := b.ruin(waiting)
	for _, d := range demands {
		b.release(d)
	}
	// Without a penalty on what was removed, the same plan would come back.
	for _, price := range penalised {
		defer func(old float64) { *price = old }(*price)
		*price = *price*2 + 1e7
	}
	const retried = 4
	demands = append(demands, waiting[:min(retried, len(waiting))]...)
	b.shuffle(demands)
	if b.random.IntN(2) == 0 {
		demands = b.byWorth(demands)
	}
	supplies := b.unlitSupplies()
	b.shuffle(supplies)
	early := 0
	if len(supplies) > 0 && b.random.IntN(2) == 0 {
		early = b.random.IntN(len(demands) + 1)
	}
	b.serveAll(ctx, demands[:early])
	if !b.lightSupplies(ctx, supplies) {
		return false
	}
	b.serveAll(ctx, demands[early:])
	return true
}

// waiting returns the demands in scope that have no route, in random order.
func (b *Builder) waiting() []int {
	var waiting []int
	for _, d := range b.scope.Demands {
		if b.routes[d] == nil {
			waiting = append(waiting, d)
		}
	}
	b.shuffle(waiting)
	return waiting
}

// ruin tears down some supplies and picks demands to take off their routes, all
// around one thing that the plan pays for or that a waiting demand needs. It
// also returns the prices of what the move should try to do without.
func (b *Builder) ruin(waiting []int) (demands []int, penalised []*float64) {
	const most = 12
	var hit func(u, v int) bool
	limit := 1 + b.random.IntN(most)
	switch kind := b.random.IntN(8); {
	case kind == 0 && b.score[instance.Borders] > 0:
		border := b.pick(len(b.selects), func(v int) bool { return b.selects[v] > 0 })
		hit = func(u, _ int) bool { return u == border }
		penalised = append(penalised, &b.prices.border[border])
		limit *= most
	case kind <= 1:
		hit = func(int, int) bool { return true }
		b.tearDownSupplies(func(*instance.Light) bool { return b.random.IntN(len(b.supplies)) < 2 })
	case kind <= 3:
		node := b.random.IntN(len(b.in.Nodes))
		if len(waiting) > 0 {
			node = [...]int{b.in.Demands[waiting[0]].Src, b.in.Demands[waiting[0]].Dst}[b.random.IntN(2)]
		}
		hit = b.over(b.in.Nodes[node].Links, node)
		b.tearDownSupplies(func(l *instance.Light) bool { return shares(l.Links, b.in.Nodes[node].Links) })
	case kind == 4 && len(b.in.Offers) > 0:
		if o := b.pick(len(b.in.Offers), b.isBought); o != none {
			ends := b.in.Offers[o].Pair
			hit = func(u, v int) bool { return ends == instance.Pair{A: u, B: v}.Sorted() }
			penalised = append(penalised, &b.prices.offer[o])
			limit *= most
			break
		}
		fallthrough
	default:
		e := b.pick(len(b.lit), func(e int) bool { return b.lit[e] > 0 })
		if e == none {
			return nil, nil
		}
		hit = b.over([]int{e}, none)
		if b.random.IntN(2) == 0 {
			penalised = append(penalised, &b.prices.link[e])
			limit *= 1 + b.random.IntN(3)
		}
		b.tearDownSupplies(func(l *instance.Light) bool { return slices.Contains(l.Links, e) })
	}
	for d, route := range b.routes {
		for i := 1; i < len(route); i++ {
			if hit(route[i-1], route[i]) {
				demands = append(demands, d)
				break
			}
		}
	}
	b.work += len(b.routes) / 4
	b.shuffle(demands)
	return demands[:min(limit, len(demands))], penalised
}

// pick returns a random index below n that passes the test, or none.
func (b *Builder) pick(n int, test func(int) bool) int {
	chosen := none
	count := 0
	for i := range n {
		if test(i) {
			count++
			if b.random.IntN(count) == 0 {
				chosen = i
			}
		}
	}
	return chosen
}

func (b *Builder) isBought(o int) bool {
	bundle := b.bundle(b.in.Offers[o].A, b.in.Offers[o].B)
	return slices.Contains(bundle.offers[bundle.held:bundle.bought], o)
}

// over returns a test for the hops that cross any of the links or end at the node.
func (b *Builder) over(links []int, node int) func(u, v int) bool {
	var hops []instance.Pair
	for bundle := range b.eachBundle {
		if slices.ContainsFunc(bundle.own, func(l *instance.Light) bool { return shares(l.Links, links) }) {
			hops = append(hops, bundle.Sorted())
		}
	}
	return func(u, v int) bool {
		return u == node || v == node || slices.Contains(hops, instance.Pair{A: u, B: v}.Sorted())
	}
}

func shares(x, y []int) bool {
	return slices.ContainsFunc(x, func(e int) bool { return slices.Contains(y, e) })
}

func (b *Builder) tearDownSupplies(test func(*instance.Light) bool) {
	const most = 4
	if len(b.supplies) == 0 {
		return
	}
	first := b.random.IntN(len(b.supplies))
	tornDown := 0
	for i := range b.supplies {
		if l := b.supplies[(first+i)%len(b.supplies)]; tornDown < most && test(l) {
			b.tearDown(l)
			tornDown++
		}
	}
}
