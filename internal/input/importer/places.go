package importer

import (
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

func onEarth(lat, lon float64) bool { return math.Abs(lat) <= 90 && math.Abs(lon) <= 180 }

// Tools write 0, 0 for a place that they do not know. No land lies within this many
// degrees of it, so another point that near shows that the coordinates only lay out a drawing.
const openSeaDegrees = 4

// withoutUnknown returns a line without its points at 0, 0.
func withoutUnknown(line orb.LineString) orb.LineString {
	known := slices.DeleteFunc(line.Clone(), func(p orb.Point) bool { return p == orb.Point{} })
	if slices.ContainsFunc(known, func(p orb.Point) bool { return math.Hypot(p[0], p[1]) < openSeaDegrees }) {
		return line
	}
	return known
}

// checkPlaces drops a tool's coordinates if they only lay out a drawing. In a
// table, a coordinate that is off the Earth is a typing mistake, for validation to report.
func (b *builder) checkPlaces() {
	nodes := b.carrier.Nodes
	placed := func(n network.Node) bool { return n.Lat != nil && n.Lon != nil }
	offEarth := slices.ContainsFunc(nodes, func(n network.Node) bool { return placed(n) && !onEarth(*n.Lat, *n.Lon) })
	isZero := func(n network.Node) bool { return placed(n) && *n.Lat == 0 && *n.Lon == 0 }
	zeroIsPlace := slices.ContainsFunc(nodes, func(n network.Node) bool {
		return placed(n) && !isZero(n) && math.Hypot(*n.Lat, *n.Lon) < openSeaDegrees
	})
	if slices.ContainsFunc(nodes, isZero) && !zeroIsPlace {
		b.note("took the coordinates 0, 0 for unknown")
	}
	if offEarth && !b.byHand {
		b.warn("left out all coordinates, since some are not degrees of latitude and longitude")
	}
	var unplaced []network.NodeID
	for i := range nodes {
		if isZero(nodes[i]) && !zeroIsPlace || !b.byHand && (offEarth || !placed(nodes[i])) {
			nodes[i].Lat, nodes[i].Lon = nil, nil
		}
		if !placed(nodes[i]) && nodes[i].Role != network.Outside {
			unplaced = append(unplaced, nodes[i].ID)
		}
	}
	if len(unplaced) > 0 && len(b.faults) == 0 {
		b.note("%s without coordinates: %s", english.Count(len(unplaced), "node"), english.Some(unplaced))
	}
}

// checkCities keeps one node in each city as the place to meet other carriers.
func (b *builder) checkCities() {
	taken, crowded := map[network.CityID]bool{}, map[network.CityID]bool{}
	for i, n := range b.carrier.Nodes {
		if n.City != "" && taken[n.City] {
			b.carrier.Nodes[i].City = ""
			crowded[n.City] = true
		}
		taken[n.City] = true
	}
	if len(crowded) > 0 {
		b.note("kept the city only on the first of its nodes, since a carrier meets others at one: %s",
			english.Some(slices.Sorted(maps.Keys(crowded))))
	}
}
