package bound

import (
	"context"
	"math"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// Flow is the most valuable multi-commodity flow of a scope. Capacity limits are
// replaced by prices, and a demand is served if its value exceeds the price of its
// cheapest path. At any prices, the demands' gains plus the price of all capacity
// are at least the value of any plan.
//
// The augmented Lagrangian method finds the prices and the flow together. Traffic
// shifts among the paths that are known, at prices that rise with the load, and
// now and then each demand looks for a cheaper path.
type Flow struct {
	pricer
	// commodities of one kind are together.
	commodities []commodity
	// rawPrice is, by resource, the multiplier plus penalty × the overload. If it is negative, the price is 0.
	rawPrice, load []float64
	penalty        float64
	// tieBreak is added to each price in a search, so that of two free paths it takes the shorter.
	tieBreak []float64
	change   []int8 // scratch space for slope

	// total is the value of all the demands, and unit divides each value.
	total, unit int64
	// bound is the least so far, and best the prices that gave it.
	bound float64
	best  []float64
}

// commodity is a demand or a supply. Amounts are in lightpaths, and prices in value for each.
type commodity struct {
	kind
	dst, demand int
	size, worth float64
	// paths starts with the empty one, which stands for leaving it out and costs its worth.
	paths []path
	// price is that of its cheapest path at the last search.
	price float64
	// decided and fixed serve a dive.
	decided float64
	fixed   bool
}

type path struct {
	resources []int32
	amount    float64
}

// margin is more than the share of any sum that rounding can take.
const margin = 1e-10

// NewFlow starts with no traffic placed.
func NewFlow(in *instance.Instance, scope instance.Scope) *Flow {
	f := &Flow{pricer: newPricer(newResources(in, scope))}
	var logWorth, mostWorth float64
	for _, g := range in.Groups(scope.Demands) {
		first := len(f.commodities)
		for _, d := range g.Demands {
			demand := &in.Demands[d]
			c := commodity{kind: kind{src: g.Src}, dst: demand.Dst, demand: d}
			c.relayed = in.Nodes[g.Src].Outside && !in.Nodes[c.dst].Border
			c.size = float64(demand.Rate) / float64(in.Capacity)
			c.worth = float64(demand.Value) / c.size
			f.commodities = append(f.commodities, c)
			f.total += demand.Value
			f.unit = instance.GCD(f.unit, demand.Value)
			logWorth += math.Log(c.worth) / float64(len(scope.Demands))
			mostWorth = max(mostWorth, c.worth)
		}
		relayedFirst(f.commodities[first:])
	}
	for _, s := range in.Supplies {
		c := commodity{kind: kind{src: s.A, sold: true}, dst: s.B, demand: instance.None, size: 1}
		// Any worth gives a bound. A high one keeps traffic from displacing the supply.
		c.worth = 100 * mostWorth
		f.commodities = append(f.commodities, c)
	}
	for i := range f.commodities {
		f.commodities[i].paths = []path{{amount: f.commodities[i].size}}
	}
	f.bound = float64(f.total)
	f.work = 20 * len(f.capacity)
	f.setScale(math.Exp(logWorth))
	return f
}

func relayedFirst(commodities []commodity) {
	next := 0
	for i := range commodities {
		if commodities[i].relayed {
			commodities[i], commodities[next] = commodities[next], commodities[i]
			next++
		}
	}
}

// setScale fits the method to the worth of a typical demand.
func (f *Flow) setScale(worth float64) {
	n := len(f.capacity)
	f.penalty = 0.3 * worth
	f.load, f.tieBreak, f.best = make([]float64, n), make([]float64, n), make([]float64, n)
	f.change = make([]int8, n)
	for r, capacity := range f.capacity {
		f.rawPrice = append(f.rawPrice, -f.penalty*capacity)
		if r < f.items() {
			f.tieBreak[r] = 1e-9 * worth
			if f.in.Price(r)[instance.Cost] > 0 {
				f.tieBreak[r] *= 4
			}
		}
	}
}

// Unserved returns value that every plan loses, of the scope's demands.
func (f *Flow) Unserved() int64 {
	if f.total == 0 {
		return 0
	}
	// Values come in whole units.
	most := max(f.bound, 0) + margin*float64(f.total)
	return f.total - min(int64(most/float64(f.unit))*f.unit, f.total)
}

// Work returns the steps taken so far.
func (f *Flow) Work() int { return f.work }

// Solve goes on until it has proven that so much value is lost, or its flow is
// worth nearly its bound, or it has taken about so many steps.
func (f *Flow) Solve(ctx context.Context, lost int64, steps int) {
	const mostRounds = 300
	steps += f.work
	for round := 0; round < mostRounds && f.work < steps && f.Unserved() < lost; round++ {
		prices := f.currentPrices()
		bound, ok := f.search(ctx, prices)
		if !ok {
			return
		}
		if bound < f.bound {
			f.bound, f.best = bound, prices
		}
		f.balance(10)
		if value, overload := f.value(); overload < 1e-3 && f.bound-value < 1e-5*f.bound {
			return
		}
	}
}

// Core returns the demands that a plan must serve if it is to lose no more than so much.
func (f *Flow) Core(ctx context.Context, lost int64) (core []int) {
	if _, ok := f.search(ctx, f.best); !ok {
		return nil
	}
	for _, c := range f.commodities {
		without := f.bound - c.size*max(c.worth-c.price, 0) + 2*margin*float64(f.total)
		if !c.sold && without < float64(f.total-lost) {
			core = append(core, c.demand)
		}
	}
	return core
}

func (f *Flow) currentPrices() []float64 {
	prices := slices.Clone(f.tieBreak)
	for r, rawPrice := range f.rawPrice {
		prices[r] += max(rawPrice, 0)
	}
	return prices
}

// value returns what the flow is worth, and the most that it overloads anything.
func (f *Flow) value() (value, overload float64) {
	for _, c := range f.commodities {
		value -= c.worth * c.paths[0].amount
	}
	for r, load := range f.load {
		overload = max(overload, load-f.capacity[r])
	}
	return float64(f.total) + value, overload
}

// search gives each commodity that is not fixed its cheapest path. If none is fixed, it returns the prices' bound.
func (f *Flow) search(ctx context.Context, prices []float64) (bound float64, ok bool) {
	for r, price := range prices {
		bound += price * f.capacity[r] * (1 + margin)
	}
	f.kind.src = instance.None
	for i := range f.commodities {
		c := &f.commodities[i]
		if c.fixed {
			continue
		}
		if c.kind != f.kind {
			if ctx.Err() != nil {
				return 0, false
			}
			f.start(c.kind, prices)
		}
		c.price = f.cheapest(c.dst)
		if c.sold {
			bound -= min(c.price, c.worth)
		} else {
			bound += c.size * max(c.worth-c.price, 0)
		}
		if c.price < 1.1*c.worth {
			c.addPath(f.trace(c.dst))
		}
	}
	return bound, true
}

// addPath adds a path if it is new. If there are many, it drops an old one that carries nothing.
func (c *commodity) addPath(resources []int32) {
	const remembered = 4
	if slices.ContainsFunc(c.paths, func(p path) bool { return slices.Equal(p.resources, resources) }) {
		return
	}
	idle := func(p path) bool { return p.amount == 0 && p.resources != nil }
	if i := slices.IndexFunc(c.paths, idle); i >= 0 && len(c.paths) > remembered {
		c.paths = slices.Delete(c.paths, i, i+1)
	}
	c.paths = append(c.paths, path{resources: resources})
}
