package bound

import "math"

// balance shifts traffic and then moves the multipliers to the prices, so many times.
func (f *Flow) balance(times int) {
	for range times {
		for i := range f.commodities {
			if c := &f.commodities[i]; !c.fixed {
				f.shift(c)
			}
		}
		for r, load := range f.load {
			f.rawPrice[r] = max(f.rawPrice[r], 0) + f.penalty*(load-f.capacity[r])
		}
		f.work += len(f.load)
	}
}

func (f *Flow) cost(c *commodity, p *path) (cost float64) {
	if p.resources == nil {
		return c.worth
	}
	f.work += len(p.resources)
	for _, r := range p.resources {
		if rawPrice := f.rawPrice[r]; rawPrice > 0 {
			cost += rawPrice
		}
	}
	return cost
}

// shift moves a commodity from its dearest path in use towards its cheapest, at most until they cost the same.
func (f *Flow) shift(c *commodity) {
	var from, to *path
	most, least := -1.0, math.Inf(1)
	for i := range c.paths {
		p := &c.paths[i]
		cost := f.cost(c, p)
		if cost <= least {
			to, least = p, cost
		}
		if p.amount > 0 && cost > most {
			from, most = p, cost
		}
	}
	if most-least > 1e-9*f.penalty {
		amount := min(from.amount, (most-least)/f.slope(from, to))
		f.add(from, -amount)
		f.add(to, amount)
	}
}

// slope bounds how fast the costs of two paths close in as traffic moves from one to the other.
func (f *Flow) slope(from, to *path) (slope float64) {
	for _, r := range from.resources {
		f.change[r]--
	}
	for _, r := range to.resources {
		f.change[r]++
	}
	for _, p := range [...]*path{from, to} {
		f.work += 4 * len(p.resources)
		for _, r := range p.resources {
			change := float64(f.change[r])
			if f.rawPrice[r]+f.penalty*max(change, 0)*from.amount > 0 {
				slope += f.penalty * change * change
			}
			f.change[r] = 0
		}
	}
	return slope
}

func (f *Flow) add(p *path, amount float64) {
	p.amount += amount
	for _, r := range p.resources {
		f.load[r] += amount
		f.rawPrice[r] += f.penalty * amount
	}
}
