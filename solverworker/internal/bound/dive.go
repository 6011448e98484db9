package bound

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// diver rounds a flow. It fixes a few commodities at a time, each whole on one path or left out, and lets
// the others make room. The large ones go first, so that the small ones can fill what they leave.
type diver struct {
	*Flow
	// room is, by resource, what the fixed commodities leave.
	room []float64
}

// Dive returns, by demand, the links and offers of one path or nil, such that all fit together. It leaves
// the flow as it is, so dives with different seeds can run at the same time.
func (f *Flow) Dive(ctx context.Context, seed uint64) (items [][]int, work int) {
	d := diver{f.clone(), slices.Clone(f.capacity)}
	random := rand.New(rand.NewPCG(seed, 0))
	open := make([]*commodity, len(d.commodities))
	for i, k := range random.Perm(len(open)) {
		open[i] = &d.commodities[k]
	}
	for round := 1; len(open) > 0; round++ {
		for _, c := range mostDecided(open, random) {
			d.fix(c)
		}
		open = slices.DeleteFunc(open, func(c *commodity) bool { return c.fixed })
		if round%3 == 0 {
			d.search(ctx, d.currentPrices())
		}
		if ctx.Err() == nil {
			d.balance(6)
		}
	}
	items = make([][]int, len(f.in.Demands))
	for _, c := range d.commodities {
		for _, r := range c.heaviest().resources {
			if !c.sold && int(r) < f.items() {
				items[c.demand] = append(items[c.demand], int(r))
			}
		}
	}
	return items, d.work
}

func (f *Flow) clone() *Flow {
	g := *f
	g.pricer = newPricer(f.resources)
	g.rawPrice, g.load, g.change = slices.Clone(f.rawPrice), slices.Clone(f.load), slices.Clone(f.change)
	g.commodities = slices.Clone(f.commodities)
	for i := range g.commodities {
		g.commodities[i].paths = slices.Clone(g.commodities[i].paths)
	}
	return &g
}

func (c *commodity) heaviest() *path {
	heaviest := &c.paths[0]
	for i := range c.paths {
		if c.paths[i].amount > heaviest.amount {
			heaviest = &c.paths[i]
		}
	}
	return heaviest
}

// mostDecided returns those of the largest commodities that are nearest to being on one path.
func mostDecided(open []*commodity, random *rand.Rand) []*commodity {
	largest := slices.MaxFunc(open, func(x, y *commodity) int { return cmp.Compare(x.size, y.size) }).size
	var large []*commodity
	for _, c := range open {
		if c.size > largest/2 {
			c.decided = c.heaviest().amount/c.size + 0.1*random.Float64()
			large = append(large, c)
		}
	}
	slices.SortStableFunc(large, func(x, y *commodity) int { return cmp.Compare(y.decided, x.decided) })
	return large[:1+len(large)/6]
}

// fix puts a commodity where most of it is. If that path lacks room, it takes the cheapest that has, if that pays.
func (d *diver) fix(c *commodity) {
	chosen := c.heaviest().resources
	for i := range c.paths {
		d.add(&c.paths[i], -c.paths[i].amount)
	}
	if !d.book(chosen, c.size) {
		chosen = d.detour(c)
	}
	c.paths = []path{{resources: chosen}}
	c.fixed = true
	d.add(&c.paths[0], c.size)
}

// book takes room for an amount on a path, if there is enough.
func (d *diver) book(resources []int32, amount float64) bool {
	take := func(amount float64) {
		for _, r := range resources {
			d.room[r] -= amount
		}
	}
	take(amount)
	if slices.ContainsFunc(resources, func(r int32) bool { return d.room[r] < -1e-9 }) {
		take(-amount)
		return false
	}
	return true
}

func (d *diver) detour(c *commodity) []int32 {
	prices := d.currentPrices()
	for r, room := range d.room {
		if room < c.size-1e-9 {
			prices[r] = math.Inf(1)
		}
	}
	d.start(c.kind, prices)
	if d.cheapest(c.dst) > c.worth {
		return nil
	}
	if resources := d.trace(c.dst); d.book(resources, c.size) {
		return resources
	}
	return nil
}
