package importer

import (
	"math"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

// price gives each link its own cost, or else the rate by length, or else the flat figure.
func (b *builder) price(spans []span) {
	var known []network.Money
	var rest []*network.Link
	byLength, multiplied := 0, 0
	for i, s := range spans {
		link := &b.carrier.Links[i]
		km := network.Quantity(math.Round(max(link.LengthKm, 0) * network.Unit))
		switch {
		case s.RepairCost != nil:
			link.RepairCost = *s.RepairCost
		case s.CostPerKm != nil && s.Km == nil:
			b.faults.Addf(s.record.Place, "cost_per_km", "the link has a cost per km but no length; give it one")
		case s.CostPerKm != nil:
			link.RepairCost = s.CostPerKm.Times(km)
			multiplied++
		case b.o.CostPerKm != nil && s.Km != nil:
			link.RepairCost = b.o.CostPerKm.Times(km)
			byLength++
		default:
			rest = append(rest, link)
			continue
		}
		known = append(known, max(link.RepairCost, 0))
	}
	if multiplied > 0 {
		b.note("multiplied the cost per km by the length of %s", english.Count(multiplied, "link"))
	}
	flat := DefaultRepairCost
	switch {
	case b.o.RepairCost != nil:
		flat = *b.o.RepairCost
	case len(rest) > 0 && len(known) > 0:
		flat = median(known)
		b.note("gave the median repair cost, %s, to %s with none (--repair-cost)",
			flat, english.Count(len(rest), "link"))
	case len(rest) > 0:
		b.note("assumed a repair cost of %s for each link (--repair-cost, --cost-per-km)", flat)
	}
	for _, link := range rest {
		link.RepairCost = flat
	}
	if own := len(known) - byLength; own > 0 && (b.o.RepairCost != nil || b.o.CostPerKm != nil) {
		b.note("kept the file's own repair cost for %s", english.Count(own, "link"))
	}
}

// MedianRepairCost is what a typical link of the carrier costs to repair.
func MedianRepairCost(c network.Carrier) network.Money {
	if len(c.Links) == 0 {
		return DefaultRepairCost
	}
	costs := make([]network.Money, len(c.Links))
	for i, l := range c.Links {
		costs[i] = max(l.RepairCost, 0)
	}
	return median(costs)
}

// median sorts costs, and takes the dearer of two middle ones.
func median(costs []network.Money) network.Money {
	slices.Sort(costs)
	return costs[len(costs)/2]
}
