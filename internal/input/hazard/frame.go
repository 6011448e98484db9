package hazard

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// looseEnd is where an open contour meets the edge of the map.
type looseEnd struct {
	// line runs away from this end, and twin is the ID of the end that it comes to.
	line     orb.LineString
	id, twin int
	along    float64
}

// close joins the level's open contours into outlines, along the frame, in the
// way that satisfies isRight. It reports whether they all end at the frame.
func (l *level) close(frame orb.Bound, isRight func() bool) bool {
	var ends []looseEnd
	for i, line := range l.open {
		back := line.Clone()
		back.Reverse()
		for side, from := range []orb.LineString{line, back} {
			along, onFrame := alongFrame(frame, from[0])
			if !onFrame {
				return false
			}
			ends = append(ends, looseEnd{line: from, id: 2*i + side, twin: 2*i + 1 - side, along: along})
		}
	}
	slices.SortFunc(ends, func(a, b looseEnd) int { return cmp.Compare(a.along, b.along) })
	closed := l.outlines
	// The stretches between the ends are inside and outside in turn, so there are two ways to join them.
	l.outlines = slices.Concat(closed, joinEnds(frame, ends))
	if !isRight() {
		ends[0].along += 4 // once round the frame
		l.outlines = slices.Concat(closed, joinEnds(frame, append(ends[1:], ends[0])))
	}
	return true
}

// joinEnds joins the first end to the second along the frame, the third to the fourth, and so on.
func joinEnds(frame orb.Bound, ends []looseEnd) (outlines []outline) {
	place := make([]int, len(ends))
	for i, end := range ends {
		place[end.id] = i
	}
	corners, used := frame.ToRing(), make([]bool, len(ends))
	for start := range ends {
		var ring orb.Ring
		for i := start; !used[i]; {
			ring = append(ring, ends[i].line...)
			arrival := place[ends[i].twin]
			used[i], used[arrival] = true, true
			i = arrival ^ 1 // the other end of its pair
			var passed []orb.Point
			from, to := ends[min(i, arrival)].along, ends[max(i, arrival)].along
			for corner := int(from) + 1; float64(corner) <= to; corner++ {
				passed = append(passed, corners[corner%4])
			}
			if i < arrival {
				slices.Reverse(passed)
			}
			ring = append(ring, passed...)
		}
		if len(ring) > 0 {
			outlines = append(outlines, newOutline(append(ring, ring[0])))
		}
	}
	return outlines
}

// alongFrame returns how far round the frame a point lies, anticlockwise from the
// south-west with 1 for each side, and whether it is on the frame or close to it.
func alongFrame(frame orb.Bound, p orb.Point) (along float64, onFrame bool) {
	const slack = 0.02
	x := (p[0] - frame.Left()) / (frame.Right() - frame.Left())
	y := (p[1] - frame.Bottom()) / (frame.Top() - frame.Bottom())
	gaps := []float64{y, 1 - x, 1 - y, x}
	gap := slices.Min(gaps)
	if math.IsNaN(gap) || gap > slack {
		return 0, false
	}
	return []float64{x, 1 + y, 3 - x, 4 - y}[slices.Index(gaps, gap)], true
}
