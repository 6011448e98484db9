package tasks

import (
	"cmp"
	"fmt"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// evaluate is Task 6. It plans with the rivals' offers, and tells the exchange
// which it would buy and which segments it would still have to repair.
func (in *carrierIncident) evaluate(s *step) {
	r := in.round
	if r == nil || r.alone == nil || r.closed != nil {
		return
	}
	if published, ok := s.data.(events.OffersPublished); ok && published.Round == r.called.Round {
		r.pass = &carrierPass{number: published.Pass, offers: r.usable(published.Offers)}
	} else if !r.hear(s) || r.pass.plan != nil {
		return
	}

	plan, ok := r.planWith(s, r.pass.offers)
	// A purchase that only saves a border or a wavelength would be declined in Task 8.
	if ok && !beats(plan.Objective, r.alone.Objective) && len(r.purchases(plan)) > 0 {
		plan, ok = r.planWith(s, nil)
	}
	if ok {
		r.pass.plan = &plan
		s.send(network.Exchange, events.RequestsSubmitted{
			Round: r.called.Round, Pass: r.pass.number, Purchases: r.purchases(plan), Needs: r.needs(plan),
		})
	}
}

// usable returns the offers that the carrier can reach. It considers a repaired
// one only where it could not light the segment itself with every possible repair.
func (r *carrierRound) usable(offers []events.Listing) []events.Listing {
	fibre := newFibre(r.situation)
	return filter(offers, func(o events.Listing) bool {
		if o.Kind == network.Repaired {
			if _, canLight := fibre.cheapestLightpath(o.Segment); canLight {
				return false
			}
		}
		return reaches(fibre.points, o.Segment)
	})
}

func (r *carrierRound) planWith(s *step, offers []events.Listing) (network.Plan, bool) {
	if len(offers) == 0 && !r.coordinated() {
		return *r.alone, true
	}
	plan, ok := r.solve(s, "plan with the offers", fmt.Sprintf("%q", offers), func() network.Model {
		m := r.model(r.standing, r.alone)
		for _, o := range offers {
			m.Offers = append(m.Offers, network.Offer{Seller: o.Carrier, Segment: o.Segment, Price: o.Price})
		}
		if r.coordinated() {
			m.Places = r.places()
		}
		return m
	})
	if !plan.Exists() {
		return *r.alone, ok
	}
	return plan, ok
}

func beats(a, b network.Objective) bool {
	return cmp.Or(cmp.Compare(a.ServedValue, b.ServedValue), cmp.Compare(b.Cost, a.Cost)) > 0
}

// places ranks each damaged link by its segment's place in the reference.
// Carriers that break ties alike pick the same repairs, so that more of them
// can be shared, and nothing is disclosed.
func (r *carrierRound) places() *network.Places {
	placeOf := segmentNumbers(r.reference)
	cityOf := map[network.NodeID]network.CityID{}
	for city, node := range meetingPoints(r.situation) {
		cityOf[node] = city
	}
	places := &network.Places{Links: map[network.LinkID]int{}, Other: len(r.reference.Segments) + 1}
	damaged := setOf(r.situation.Damage.Links)
	for _, l := range r.situation.Carrier.Links {
		if place := placeOf[network.Segment{A: cityOf[l.A], B: cityOf[l.B]}.Sorted()]; place > 0 && damaged[l.ID] {
			places.Links[l.ID] = place
		}
	}
	return places
}

// segmentNumbers counts the reference's segments from 1. Its keys are sorted segments.
func segmentNumbers(reference network.Reference) map[network.Segment]int {
	numbers := make(map[network.Segment]int, len(reference.Segments))
	for i, segment := range reference.Segments {
		numbers[segment.Sorted()] = i + 1
	}
	return numbers
}

// purchases returns the offers of this pass that the plan buys, beyond the standing purchases.
func (r *carrierRound) purchases(plan network.Plan) (list []events.Purchase) {
	points := meetingPoints(r.situation)
	bought := filter(plan.Lightpaths, func(lp network.Lightpath) bool { return lp.BoughtFrom != "" })
	for _, o := range r.pass.offers {
		inPlan := filter(bought, func(lp network.Lightpath) bool { return lp.BoughtFrom == o.Carrier && spans(lp, points, o.Segment) })
		held := filter(r.standing, func(c network.Contract) bool { return c.Seller == o.Carrier && c.Sorted() == o.Sorted() })
		if len(inPlan) > len(held) {
			list = append(list, events.Purchase{Seller: o.Carrier, Segment: o.Segment})
		}
	}
	return list
}
