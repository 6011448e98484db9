package hazard

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

// intensityOf returns the figure of a ShakeMap's contour or band, or nil for any other feature.
func intensityOf(feature *document.Value) *document.Value {
	properties, kind := feature.Get("properties"), feature.Get("geometry", "type").String()
	if strings.HasSuffix(kind, "Point") {
		return nil
	}
	if properties.Get("units") != nil && (strings.HasSuffix(kind, "LineString") || isMMI(properties.Get("units"))) {
		return properties.Get("value")
	}
	return properties.Get("PARAMVALUE")
}

// areContours tells a ShakeMap from a drawing in which some line happens to have a value and units.
func areContours(features []*document.Value) bool {
	figures := 0
	for _, feature := range features {
		if intensityOf(feature) == nil {
			continue
		}
		if isMMI(feature.Get("properties", "units")) {
			return true
		}
		figures++
	}
	return figures > 0 && figures == len(features)
}

func isMMI(units *document.Value) bool {
	return slices.Contains([]string{"mmi", "mi", "intensity"}, strings.ToLower(units.String()))
}

// level is the ground that reaches an intensity: all that an odd number of its outlines enclose.
type level struct {
	mmi      float64
	outlines []outline
	// open holds the contours that end at the edge of the map.
	open []orb.LineString
	// band is set for ground that was given as polygons, which leave out what shook more.
	band bool
}

func (l *level) contains(p orb.Point) (inside bool) {
	for _, o := range l.outlines {
		inside = inside != o.contains(p)
	}
	return inside
}

// readContours reads a ShakeMap's lines of equal intensity, or the bands between them.
func (r *reader) readContours(root *document.Value, features []*document.Value) error {
	levels, frame := r.levels(features)
	if len(r.faults) > 0 {
		return nil
	} else if len(levels) == 0 {
		return root.Errorf("has no usable shape: its contours are empty")
	}
	if unclosed := closeLevels(levels, frame, root.Get("metadata")); unclosed != nil {
		return root.Errorf("a contour of intensity %v ends in the middle of the map; "+
			"give the whole file, or the ShakeMap's grid.xml", unclosed.mmi)
	}
	h := network.Hazard{ID: root.Get("metadata", "eventid").String()}
	h.Name = strings.TrimSpace("ShakeMap " + h.ID)
	var area []*level
	for _, l := range levels {
		if l.mmi >= r.minMMI() && l.band {
			area = append(area, l)
		} else if l.mmi >= r.minMMI() {
			area = []*level{l}
		}
	}
	for _, l := range area {
		h.Polygons = append(h.Polygons, r.nest(root.Place, l.outlines, 0)...)
	}
	return r.addShaking(root.Place, h, levels[0].mmi, func(p orb.Point) float64 {
		if i := slices.IndexFunc(levels, func(l *level) bool { return l.contains(p) }); i >= 0 {
			return levels[i].mmi
		}
		return 0
	})
}

// closeLevels settles which side of each contour shook more, and returns any level that it cannot close.
// It goes by a point whose side is known: each level contains the contours of the next higher one. The
// highest contains none of the next lower one or, if it is the only level, contains the epicentre.
func closeLevels(levels []*level, frame orb.Bound, metadata *document.Value) (unclosed *level) {
	known, holds := frame.Center(), true
	lon, hasLon := metadata.Get("longitude").Float()
	lat, hasLat := metadata.Get("latitude").Float()
	if len(levels) > 1 {
		known, holds = levels[1].anyPoint(), false
	} else if hasLon && hasLat {
		known = orb.Point{nearestTurn(lon, known[0]), lat}
	}
	for i, l := range levels {
		onLevel := l.anyPoint()
		switch {
		case len(l.open) > 0:
			if !l.close(frame, func() bool { return l.contains(known) == holds }) {
				return l
			}
		case i > 0 && !l.band && !l.contains(known):
			// The whole edge of the map is inside, and the contours only ring the weaker spots.
			l.outlines = append(l.outlines, newOutline(frame.Pad(0.001).ToRing()))
		}
		known, holds = onLevel, true
	}
	return nil
}

// levels returns the features by intensity, the highest first, and the frame round them all.
func (r *reader) levels(features []*document.Value) (levels []*level, frame orb.Bound) {
	byMMI, corners := map[float64]*level{}, orb.MultiPoint{}
	for _, feature := range features {
		figure, units := intensityOf(feature), feature.Get("properties", "units")
		mmi, ok := figure.Float()
		switch {
		case figure == nil:
			r.Warnf(feature.Place, "left out this feature, which is no contour")
			continue
		case units != nil && !isMMI(units):
			r.faults.Addf(units.Place, "units", "the contours are in %s; give those of intensity, cont_mmi.json",
				units.Describe())
			return nil, frame
		case !ok || mmi < 0 || mmi > maxMMI:
			r.faults.Addf(figure.Place, "", "%s is no intensity; MMI runs up to %d", figure.Describe(), maxMMI)
			continue
		}
		geometry := feature.Get("geometry")
		for _, line := range r.linesIn(geometry.Get("coordinates")) {
			if len(corners) == 0 {
				corners = append(corners, line[0])
			}
			for i := range line {
				line[i][0] = nearestTurn(line[i][0], corners[0][0])
			}
			corners = append(corners, line.Bound().Min, line.Bound().Max)
			l := cmp.Or(byMMI[mmi], &level{mmi: mmi, band: strings.HasSuffix(geometry.Get("type").String(), "Polygon")})
			byMMI[mmi] = l
			if line[0] == line[len(line)-1] || l.band {
				l.outlines = append(l.outlines, newOutline(orb.Ring(line)))
			} else {
				l.open = append(l.open, line)
			}
		}
	}
	byFallingMMI := func(a, b *level) int { return cmp.Compare(b.mmi, a.mmi) }
	return slices.SortedFunc(maps.Values(byMMI), byFallingMMI), corners.Bound()
}

// linesIn returns the lists of two or more positions, however deeply they are nested.
func (r *reader) linesIn(coordinates *document.Value) (lines []orb.LineString) {
	if coordinates.Item(0).Item(0).Is(document.Scalar) {
		var line orb.LineString
		for _, position := range coordinates.Items {
			p, _ := r.position(position) // which keeps the fault
			line = append(line, p)
		}
		if len(line) > 1 {
			lines = append(lines, line)
		}
		return lines
	}
	for _, part := range coordinates.List() {
		lines = append(lines, r.linesIn(part)...)
	}
	return lines
}

// anyPoint returns a point on the level's contours, away from the edge of the map.
func (l *level) anyPoint() orb.Point {
	if len(l.outlines) > 0 {
		return l.outlines[0].ring[0]
	}
	line := l.open[0]
	return orb.LineString{line[len(line)/2-1], line[len(line)/2]}.Bound().Center()
}
