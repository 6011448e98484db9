package importer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/routes"
)

// gaps holds a distance in kilometres for each of some nodes.
type gaps map[int]float64

// noteJoins says what was joined, and what came near and was not.
func (j *joiner) noteJoins() {
	within := j.o.joinKm()
	ends, passes, named, lines := gaps{}, gaps{}, gaps{}, make([]int, len(j.Nodes))
	joined := 0
	for _, end := range j.Ends {
		lines[end.Node]++
		if end.Node >= j.sites {
			continue
		}
		joined++
		ends[end.Node] = max(ends[end.Node], end.GapKm)
		if j.lines[end.Line].Ends[end.Side] == end.Node && end.GapKm > within {
			named[end.Node] = max(named[end.Node], end.GapKm)
		}
	}
	for _, pass := range j.Passes {
		lines[pass.Node]++
		if pass.Node < j.sites {
			passes[pass.Node] = max(passes[pass.Node], pass.GapKm)
		}
	}
	if joined > 0 {
		j.o.Notef(j.at, "joined %s to the site within %v km (--join-km), the farthest first: %s",
			english.Count(joined, "line end"), within, j.list(ends, farthestFirst))
	}
	if len(named) > 0 {
		j.o.Warnf(j.at, "joined lines to the sites that they name, though they end far from them: %s",
			j.list(named, farthestFirst))
	}
	if len(passes) > 0 {
		j.o.Notef(j.at, "split lines at %s that they pass within %v km, the farthest first: %s",
			english.Count(len(passes), "site"), within, j.list(passes, farthestFirst))
	}
	if j.Chained > 0 {
		j.o.Notef(j.at, "made one line of two that meet end to end, at %s", english.Count(j.Chained, "place"))
	}
	j.noteLooseNodes(lines)
	j.noteLoops()
}

// noteLooseNodes tells of junctions, dead ends and missed sites, given how many lines meet each node.
func (j *joiner) noteLooseNodes(lines []int) {
	missed, deadEnds := gaps{}, gaps{}
	var junctions []string
	for node, p := range j.Nodes {
		switch {
		case node < j.sites && lines[node] == 0:
			missed[node] = routes.GapKm(p, j.lines)
		case node < j.sites:
		case lines[node] == 1 && j.sites > 0:
			deadEnds[node] = routes.Km(p, j.Nodes[j.nearestSite(p)])
		default:
			junctions = append(junctions, j.label(node))
		}
	}
	if len(junctions) > 0 {
		j.o.Notef(j.at, "made %s where lines meet or end away from any site: %s",
			english.Count(len(junctions), "node"), english.Some(junctions))
	}
	if len(deadEnds) > 0 {
		j.o.Warnf(j.at,
			"made a node of %s with no site or line within %v km (--join-km); the nearest site is this far: %s",
			english.Count(len(deadEnds), "line end"), j.o.joinKm(), j.list(deadEnds, nearestFirst))
	}
	if len(missed) == 0 {
		return
	}
	advice := ""
	if farthest := slices.Max(slices.Collect(maps.Values(missed))); farthest > j.o.joinKm() && farthest < 100 {
		advice = fmt.Sprintf(" (--join-km %v reaches them all)", math.Ceil(farthest*10)/10)
	}
	j.o.Warnf(j.at, "no line was joined to %s%s; the nearest line is this far: %s",
		english.Count(len(missed), "site"), advice, j.list(missed, nearestFirst))
}

func (j *joiner) noteLoops() {
	loops, total := gaps{}, 0.0
	for _, piece := range j.Pieces {
		if piece.A == piece.B {
			loops[piece.A] += piece.Km
			total += piece.Km
		}
	}
	if len(loops) > 0 {
		j.o.Warnf(j.at, "left out %.1f km of line that starts and ends at the same node: %s",
			total, j.list(loops, farthestFirst))
	}
}

const nearestFirst, farthestFirst = 1, -1

// list names the first few of the nodes, each with its distance.
func (j *joiner) list(km gaps, order int) string {
	const maxShown = 8
	byGap := func(a, b int) int { return cmp.Or(order*cmp.Compare(km[a], km[b]), a-b) }
	nodes := slices.SortedFunc(maps.Keys(km), byGap)
	var parts []string
	for _, node := range nodes[:min(len(nodes), maxShown)] {
		parts = append(parts, fmt.Sprintf("%s %.2f km", english.Quote(j.label(node)), km[node]))
	}
	if len(nodes) > maxShown {
		return fmt.Sprintf("%s and %d more", strings.Join(parts, ", "), len(nodes)-maxShown)
	}
	return strings.Join(parts, ", ")
}
