package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// quote is Task 4. For each segment it prices the cheapest lightpath over
// working links and Task 3's repairs, leaving all traffic and sales aside. That
// is a shortest path, so it needs neither a solver nor the paper's dummy traffic.
func (in *carrierIncident) quote(s *step) {
	planned, _ := s.data.(events.StandalonePlanned)
	r := in.current(planned.Round)
	if r == nil || r.alone == nil || r.closed != nil || !slices.Contains(r.opened.Carriers, r.me) {
		return
	}
	c := r.situation.Carrier
	fibre := newFibre(network.Problem{Carrier: c, Damage: repairingOnly(r.situation.Damage, r.alone.Repairs)})
	quotes := []events.Quotation{}
	for _, segment := range tradedSegments(r.reference, r.opened.Area) {
		if path, ok := fibre.cheapestLightpath(segment); ok {
			kind := network.Surviving
			if path.repairs > 0 {
				kind = network.Repaired
			}
			quotes = append(quotes, events.Quotation{Segment: segment, Kind: kind, Price: c.Pricing.Price(kind, path.cost)})
		}
	}
	s.send(network.Exchange, events.PricesQuoted{Round: r.called.Round, Quotes: quotes})
}
