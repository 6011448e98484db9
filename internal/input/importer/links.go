package importer

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/routes"
	"github.com/lightpact/lightpact/network"
)

func (b *builder) addLinks() {
	spans := b.mergeDirections(b.spans())
	if len(b.links) == 0 {
		b.warn("has no links; give the file of links or spans beside this one")
		b.carrier.Links = []network.Link{}
	}
	hasReadableID := func(s span) bool { return !opaqueID().MatchString(string(s.ID)) }
	ownIDs := b.byHand || b.o.KeepIDs || slices.ContainsFunc(spans, hasReadableID)
	taken, pairs, parallel := map[network.LinkID]int{}, map[[2]string]bool{}, 0
	for _, s := range spans {
		if b.byHand {
			taken[s.ID] = 1 // a duplicate that was typed is a fault
		}
	}
	var repeated []network.LinkID
	for _, s := range spans {
		id := s.ID
		if id == "" || !ownIDs {
			id = input.Unique(taken, network.LinkID(fmt.Sprintf("%.120s-%.120s", s.A, s.B)))
		} else if !b.byHand {
			id = input.Unique(taken, id)
			if id != s.ID {
				repeated = append(repeated, s.ID)
			}
		}
		if pair := [2]string{min(s.A, s.B), max(s.A, s.B)}; pairs[pair] {
			parallel++
		} else {
			pairs[pair] = true
		}
		link := network.Link{
			ID: id, A: network.NodeID(s.A), B: network.NodeID(s.B), Occupied: s.Occupied, RepairHours: s.RepairHours,
		}
		b.carrier.Links = append(b.carrier.Links, link)
		b.records["links"] = append(b.records["links"], s.record)
	}
	if len(repeated) > 0 {
		b.note("numbered the links that share an ID: %s", english.Some(repeated))
	}
	if parallel > 0 {
		b.note("kept %s", english.Count(parallel, "parallel link"))
	}
	b.measure(spans)
	b.price(spans)
}

// spans reads the records of links, with the carrier's IDs for their ends.
func (b *builder) spans() (spans []span) {
	var loops []string
	unitless := false
	for _, r := range b.links {
		s, ok := bindRecord[span](b, r)
		if !ok {
			continue
		}
		s.A, s.B = string(b.resolve(s.A)), string(b.resolve(s.B))
		s.record = r
		if s.A == s.B && !b.byHand {
			loops = append(loops, s.A)
			continue
		}
		const kmPerMile = 1.609344
		switch {
		case s.Km != nil:
		case s.Metres != nil:
			s.Km = new(*s.Metres / 1000)
		case s.Miles != nil:
			s.Km = new(*s.Miles * kmPerMile)
		case s.Length != nil:
			s.Km = s.Length
			unitless = true
		}
		spans = append(spans, s)
	}
	if unitless {
		b.note("read lengths as kilometres (--column length_m=HEADER reads metres, and length_mi miles)")
	}
	if len(loops) > 0 {
		b.note("left out %s from a node to itself, at %s", english.Count(len(loops), "link"), english.Some(loops))
	}
	return spans
}

func (b *builder) measure(spans []span) {
	places := map[network.NodeID]*orb.Point{}
	for _, n := range b.carrier.Nodes {
		if n.Lat != nil && n.Lon != nil {
			places[n.ID] = &orb.Point{*n.Lon, *n.Lat}
		}
	}
	b.keepRoutes(spans, places)
	estimated := 0
	var odd []network.LinkID
	for i := range spans {
		link := &b.carrier.Links[i]
		if from, to := places[link.A], places[link.B]; from != nil && to != nil {
			direct := math.Round(geo.DistanceHaversine(*from, *to)/100) / 10
			if spans[i].Km == nil {
				spans[i].Km = &direct
				estimated++
			} else if b.byHand && !couldSpan(*spans[i].Km, direct) {
				odd = append(odd, link.ID)
			}
		}
		const longest = 1e6
		if km := spans[i].Km; km != nil && *km > longest {
			b.faults.Addf(spans[i].record.Place, "length_km",
				"%v km is longer than any fibre; if it is in metres, call it length_m", *km)
		} else if km != nil {
			link.LengthKm = math.Round(*km*1000) / 1000
		}
	}
	if estimated > 0 {
		b.note("took the great-circle distance for the length of %s", english.Count(estimated, "link"))
	}
	if len(odd) > 0 {
		b.warn("the lengths of these links are far from the distances between their ends; "+
			"check the unit and the coordinates: %s", english.Some(odd))
	}
}

// keepRoutes gives each link its route, running from A to B.
func (b *builder) keepRoutes(spans []span, places map[network.NodeID]*orb.Point) {
	const farKm = 20
	isFar := func(end orb.Point, node *orb.Point) bool { return node != nil && routes.Km(end, *node) > farKm }
	var astray []network.LinkID
	for i, s := range spans {
		link := &b.carrier.Links[i]
		link.Route = routes.Thin(b.routes[s.record])
		if link.Route == nil {
			continue
		}
		from, to := places[link.A], places[link.B]
		if routes.Backwards(b.routes[s.record], from, to) {
			slices.Reverse(link.Route)
		}
		if !b.drawn && (isFar(link.Route[0], from) || isFar(link.Route[len(link.Route)-1], to)) {
			astray = append(astray, link.ID)
		}
	}
	if len(astray) > 0 {
		b.warn("the routes of these links end over %d km from the nodes that they name; check which is right: %s",
			farKm, english.Some(astray))
	}
}

// couldSpan allows for a winding route, and for sites that are placed at their city's centre.
func couldSpan(km, directKm float64) bool {
	const slackKm, mostWinding = 20, 10
	return km >= directKm/2-slackKm && km <= mostWinding*(directKm+slackKm)
}
