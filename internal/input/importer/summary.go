package importer

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

// Summary is what a planner can check by eye. It leaves out the outside node, which is no site, and its links.
type Summary struct {
	// Km is the length of the links that have one, and Unmeasured counts the others.
	Km         float64
	Unmeasured int
	// Parts lists the sites that links connect, the largest part first.
	Parts [][]network.NodeID
}

// Summarise measures a carrier.
func Summarise(c network.Carrier) (s Summary) {
	unvisited, neighbours := map[network.NodeID]bool{}, map[network.NodeID][]network.NodeID{}
	for _, n := range c.Nodes {
		unvisited[n.ID] = n.Role != network.Outside
	}
	for _, l := range c.Links {
		if !unvisited[l.A] || !unvisited[l.B] {
			continue
		}
		neighbours[l.A] = append(neighbours[l.A], l.B)
		neighbours[l.B] = append(neighbours[l.B], l.A)
		s.Km += l.LengthKm
		if l.LengthKm == 0 {
			s.Unmeasured++
		}
	}
	for _, n := range c.Nodes {
		var part []network.NodeID
		for queue := []network.NodeID{n.ID}; len(queue) > 0; queue = queue[1:] {
			if id := queue[0]; unvisited[id] {
				unvisited[id] = false
				part = append(part, id)
				queue = append(queue, neighbours[id]...)
			}
		}
		if part != nil {
			s.Parts = append(s.Parts, part)
		}
	}
	slices.SortStableFunc(s.Parts, func(a, b []network.NodeID) int { return cmp.Compare(len(b), len(a)) })
	return s
}

func (s Summary) String() string {
	length := formatFloat(math.Round(s.Km*10)/10) + " km in all"
	switch {
	case s.Km == 0:
		length = "no lengths"
	case s.Unmeasured > 0:
		length += ", and " + english.Count(s.Unmeasured, "link") + " of no length"
	}
	if len(s.Parts) == 1 {
		return length + "; 1 connected part"
	}
	return length + "; " + english.Count(len(s.Parts), "separate part")
}

// checkParts warns of a network in pieces, which is how most misreadings show.
func (b *builder) checkParts() {
	if parts := Summarise(b.carrier).Parts; len(parts) > 1 && len(b.links) > 0 {
		b.warn("the network is in %d separate parts; no fibre joins these to the largest: %s",
			len(parts), english.Some(slices.Concat(parts[1:]...)))
	}
}
