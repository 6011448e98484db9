package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// share is Task 5. It gathers the quotes, and starts each pass by sending every
// carrier the others' offers.
func (in *exchangeIncident) share(s *step) {
	r := in.round
	switch data := s.data.(type) {
	case events.PricesQuoted:
		if in.isPass(data.Round, 0) && in.wait.heard(s, events.ForQuotes) {
			r.quotes = r.list(r.quotes, s.from, data.Quotes)
		}
	case events.PassFailed:
		if in.isPass(data.Round, data.Pass) && !r.closed {
			in.publish(s)
		}
	}
	if in.wait.over(s, events.ForQuotes) {
		in.endWait()
		in.publish(s)
	}
}

// list adds a carrier's quotations on traded segments, one for each. The result
// is in the order of segments and then carriers, whoever answered first.
func (r *exchangeRound) list(listings []events.Listing, carrier network.PartyID, quotes []events.Quotation) []events.Listing {
	listings = slices.Clone(listings)
	seen := map[network.Segment]bool{}
	for _, q := range quotes {
		if segment, ok := r.traded(q.Segment); ok && !seen[segment] {
			q.Segment, seen[segment] = segment, true
			listings = append(listings, events.Listing{Carrier: carrier, Quotation: q})
		}
	}
	slices.SortFunc(listings, func(a, b events.Listing) int {
		return cmp.Or(r.bySegment(a.Segment, b.Segment), r.byCarrier(a.Carrier, b.Carrier))
	})
	return listings
}

func (r *exchangeRound) bySegment(a, b network.Segment) int {
	return cmp.Compare(r.segments[a.Sorted()], r.segments[b.Sorted()])
}

func (r *exchangeRound) byCarrier(a, b network.PartyID) int {
	return cmp.Compare(slices.Index(r.called, a), slices.Index(r.called, b))
}

func (in *exchangeIncident) publish(s *step) {
	r := in.round
	r.passes++
	r.pass = &exchangePass{
		approving: map[network.PartyID]events.ID{}, failed: map[network.ContractID]network.FailureReason{},
	}
	for _, buyer := range r.active {
		s.send(buyer, events.OffersPublished{Round: r.number, Pass: r.passes, Offers: orEmpty(r.offersFor(buyer))})
	}
	in.await(s, events.ForRequests, r.active, r.terms.Answer)
}

// offersFor returns the other carriers' offers, less those marked for the buyer.
// The coordinated rules include repaired ones, so that no city stays dark beside a rival's mended fibre.
func (r *exchangeRound) offersFor(buyer network.PartyID) []events.Listing {
	return filter(r.quotes, func(o events.Listing) bool {
		if o.Kind == network.Repaired && (r.terms.Rules != network.Coordinated || !r.sharesRepairs(buyer) || !r.sharesRepairs(o.Carrier)) {
			return false
		}
		return o.Carrier != buyer && slices.Contains(r.active, o.Carrier) && !r.marks[mark{o.Carrier, buyer, o.Segment}]
	})
}

// sharesRepairs is false after a carrier's first decline: it then neither buys nor sells repaired lightpaths.
func (r *exchangeRound) sharesRepairs(carrier network.PartyID) bool { return r.declines[carrier] == 0 }
