package bound

import (
	"context"
	"math"
)

// Shortfall says why a design cannot serve its demands, in a form that holds for other designs
// too: what is added to it, less what is taken from it, must be worth at least Lacking.
type Shortfall struct {
	Lacking float64
	// Worth is by item.
	Worth []float64
}

// Refute returns nil unless it proves, in about so many steps, that no plan serves the scope's demands
// and lights the supplies. Unlike [Fits], it lets them all compete for the capacity.
func (f *Flow) Refute(ctx context.Context, steps int) *Shortfall {
	f.Solve(ctx, 1, steps)
	if f.Unserved() == 0 {
		return nil
	}
	// The first prices that prove anything are rough, and say little about other designs.
	f.Solve(ctx, math.MaxInt64, min(steps, 2*f.work))
	return f.shortfall()
}

// shortfall gives each item that the scope lacks the least price at which no path becomes cheaper by it.
// The bound then holds with those items too, once their capacity is paid for.
func (f *Flow) shortfall() *Shortfall {
	prices := make([]float64, f.items())
	var dearest float64
	for i, c := range f.commodities {
		if i == 0 || c.kind != f.kind {
			f.start(c.kind, f.best)
			dearest = 0
		}
		f.cheapest(c.dst)
		dearest = max(dearest, min(f.distance[c.dst], c.worth))
		if i+1 == len(f.commodities) || f.commodities[i+1].kind != c.kind {
			f.raiseToDistances(prices, dearest)
		}
	}
	s := &Shortfall{Lacking: float64(f.total)*(1-margin) - f.bound, Worth: make([]float64, len(prices))}
	for item, price := range prices {
		if f.capacity[item] > 0 {
			price = f.best[item]
		}
		if item < len(f.in.Links) {
			s.Worth[item] = price * float64(f.in.Links[item].Free)
		} else {
			ends := f.in.Ends(item)
			s.Worth[item] = price + f.best[f.transponders(ends.A)] + f.best[f.transponders(ends.B)]
		}
	}
	return s
}

// raiseToDistances raises each item's price to what it could save on the paths just found, which cost at most so much.
func (f *Flow) raiseToDistances(prices []float64, most float64) {
	f.work += 4 * len(prices)
	for item := range prices {
		ends := f.in.Ends(item)
		for _, u := range [...]int{ends.A, ends.B} {
			if v := ends.Other(u); f.mayCross(u, outArc{v, item}) {
				prices[item] = max(prices[item], min(f.distance[v], most)-min(f.distance[u], most))
			}
		}
	}
}
