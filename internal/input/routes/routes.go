// Package routes makes a graph of lines on a map. It joins their ends to the sites
// or lines nearby, and splits each line at the sites and junctions that it passes.
package routes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/lightpact/lightpact/network"
)

// Line is a fibre as it is drawn, with two or more points.
type Line struct {
	Points orb.LineString
	// Ends holds the sites that the line is said to start and end at, or [None].
	Ends [2]int
	// Whole is set for a line that may not be chained to the next.
	Whole bool
}

// None stands in place of a node.
const None = -1

// Graph is the lines as pieces between nodes.
type Graph struct {
	// Nodes holds the sites that were given, and then the junctions.
	Nodes  []orb.Point
	Pieces []Piece
	// Ends lists where lines were joined to nodes by their ends, and Passes where they were split.
	Ends, Passes []Joint
	// Chained counts the places where one line simply carries on from another.
	Chained int
}

// Piece is a stretch of fibre between two nodes, which may be the same.
type Piece struct {
	A, B  int
	Route orb.LineString
	Km    float64
	// Line is the line that it is part of, or the first of a chain. Share is its part of that one's length.
	Line    int
	Share   float64
	Chained bool
}

// Joint is where a line meets a node.
type Joint struct {
	Line, Node int
	// Side is 0 at the start of the line, and 1 at its end.
	Side  int
	GapKm float64
	// along is the index of a point of the line, and the share of the way to the next.
	along float64
}

// Join takes a line to meet whatever lies within a distance of it. It refuses more than a carrier may have.
func Join(sites []orb.Point, lines []Line, withinKm float64) (Graph, error) {
	nodes := newIndex(withinKm)
	for _, site := range sites {
		nodes.add(site)
	}
	var g Graph
	chains := chain(lines, nodes)
	g.Chained = len(lines) - len(chains)
	ends := make([][2]Joint, len(chains))
	for i, c := range chains {
		for side, p := range endsOf(c.Points) {
			node := c.Ends[side]
			if node == None {
				node = nodes.nearest(p, len(sites))
			}
			if node == None {
				node = nodes.nearest(p, len(nodes.points))
			}
			if node == None {
				node = nodes.add(p)
			}
			if len(nodes.points) > network.MaxNodes {
				return g, fmt.Errorf("the sites and the lines' ends are over the limit of %d nodes", network.MaxNodes)
			}
			ends[i][side] = Joint{c.first, node, side, Km(p, nodes.points[node]), float64(side * (len(c.Points) - 1))}
		}
		g.Ends = append(g.Ends, ends[i][:]...)
	}
	for i, c := range chains {
		passes, ok := nodes.passes(c, ends[i])
		if !ok || len(g.Passes) > network.MaxLinks {
			return g, fmt.Errorf("split at each site that they pass, the lines are over the limit of %d links",
				network.MaxLinks)
		}
		g.Passes = append(g.Passes, passes...)
		g.Pieces = append(g.Pieces, split(c, slices.Concat(ends[i][:1], passes, ends[i][1:]))...)
	}
	g.Nodes = nodes.points
	return g, nil
}

func endsOf(line orb.LineString) [2]orb.Point { return [2]orb.Point{line[0], line[len(line)-1]} }

// Km returns the great-circle distance between two points.
func Km(a, b orb.Point) float64 { return geo.DistanceHaversine(a, b) / 1000 }

// LengthKm returns the length of a line on the ground.
func LengthKm(line orb.LineString) float64 { return geo.LengthHaversine(line) / 1000 }

// passes returns the nearest point of each approach that a line makes to a node, in order.
// It gives up if they are too many.
func (x *index) passes(c chained, ends [2]Joint) (kept []Joint, ok bool) {
	type approach struct {
		Joint
		fromStart, toEnd bool
	}
	var approaches []*approach
	latest, last := map[int]*approach{}, len(c.Points)-1
	for i := range last {
		for node := range x.near(c.Points[i], c.Points[i+1]) {
			share, gapKm := closest(c.Points[i], c.Points[i+1], x.points[node])
			if gapKm > x.withinKm {
				continue
			}
			joint := Joint{Line: c.first, Node: node, GapKm: gapKm, along: float64(i) + share}
			// An approach goes on for as long as the line stays near.
			staysNear := x.reaches(c.Points[i], node)
			if latest[node] == nil || !staysNear {
				latest[node] = &approach{Joint: joint, fromStart: i == 0 && staysNear}
				approaches = append(approaches, latest[node])
			} else if gapKm < latest[node].GapKm {
				latest[node].Joint = joint
			}
			latest[node].toEnd = i == last-1 && x.reaches(c.Points[last], node)
		}
		if len(approaches) > network.MaxLinks {
			return nil, false
		}
	}
	for _, a := range approaches {
		isOwnEnd := a.fromStart && a.Node == ends[0].Node || a.toEnd && a.Node == ends[1].Node
		// A node that lies beyond the line's end is not passed.
		if !isOwnEnd && 0 < a.along && a.along < float64(last) {
			kept = append(kept, a.Joint)
		}
	}
	slices.SortFunc(kept, func(a, b Joint) int { return cmp.Or(cmp.Compare(a.along, b.along), a.Node-b.Node) })
	return kept, true
}

// split cuts a line at each joint.
func split(c chained, joints []Joint) (pieces []Piece) {
	total := LengthKm(c.Points)
	for i := 1; i < len(joints); i++ {
		from, to := joints[i-1], joints[i]
		route := orb.LineString{pointAlong(c.Points, from.along)}
		for j := int(from.along) + 1; float64(j) < to.along; j++ {
			route = append(route, c.Points[j])
		}
		route = append(route, pointAlong(c.Points, to.along))
		piece := Piece{
			A: from.Node, B: to.Node, Route: route, Km: LengthKm(route),
			Line: c.first, Share: 1, Chained: c.parts > 1,
		}
		if len(joints) > 2 && total > 0 {
			piece.Share = piece.Km / total
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

func pointAlong(line orb.LineString, along float64) orb.Point {
	whole, share := math.Modf(along)
	if share == 0 {
		return line[int(whole)]
	}
	a, b := line[int(whole)], line[int(whole)+1]
	return orb.Point{wrap(a[0] + share*wrap(b[0]-a[0])), a[1] + share*(b[1]-a[1])}
}
