package routes

import (
	"math"

	"github.com/paulmach/orb"
)

// chained is one or more lines that carry on from each other.
type chained struct {
	Line
	first, parts int
}

// An end is numbered twice its line's index, plus its side. So end^1 is the line's other end.

// chain makes one line of those that meet end to end, since many maps hold a route as short sections.
func chain(lines []Line, sites *index) (chains []chained) {
	next := continuations(lines, sites)
	used := make([]bool, len(lines))
	follow := func(end int) {
		c := chained{Line: Line{Ends: [2]int{lines[end/2].Ends[end%2]}}, first: end / 2}
		for more := true; more && !used[end/2]; end, more = next[end^1] {
			used[end/2] = true
			points := lines[end/2].Points.Clone()
			if end%2 == 1 {
				points.Reverse()
			}
			c.Points = append(c.Points, points[min(c.parts, 1):]...)
			c.Ends[1] = lines[end/2].Ends[1-end%2]
			c.parts++
		}
		if c.parts > 0 {
			chains = append(chains, c)
		}
	}
	for end := range 2 * len(lines) {
		if _, continued := next[end]; !continued {
			follow(end)
		}
	}
	for i := range lines {
		follow(2 * i) // what is left forms rings
	}
	return chains
}

// continuations pairs the ends that meet no other, to within a metre or so, and no site.
func continuations(lines []Line, sites *index) map[int]int {
	at, km := map[orb.Point][]int{}, make([]float64, len(lines))
	for i, l := range lines {
		km[i] = LengthKm(l.Points)
		for side, p := range endsOf(l.Points) {
			spot := orb.Point{math.Round(p[0] * 1e5), math.Round(p[1] * 1e5)}
			at[spot] = append(at[spot], 2*i+side)
		}
	}
	free := func(end int) bool { return !lines[end/2].Whole && lines[end/2].Ends[end%2] == None }
	next := map[int]int{}
	for _, ends := range at {
		if len(ends) != 2 || !free(ends[0]) || !free(ends[1]) {
			continue
		}
		a, b := ends[0], ends[1]
		p := endsOf(lines[a/2].Points)[a%2]
		// Of the many short sections near a site, only those that are drawn to it end there.
		site := sites.nearest(p, len(sites.points))
		if site == None || Km(p, sites.points[site]) > min(km[a/2], km[b/2])/2 {
			next[a], next[b] = b, a
		}
	}
	return next
}
