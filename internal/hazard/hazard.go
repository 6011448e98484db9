// Package hazard reads alerts into the ground that they cover: USGS earthquake
// GeoJSON, the Common Alerting Protocol, and plain GeoJSON shapes.
package hazard

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/phrase"
	"github.com/lightpact/lightpact/network"
)

// Read recognises a document and returns its hazards, at least one, each valid.
// o.RadiusKm overrides the radius of earthquakes and points.
func Read(f source.File, o source.Options) ([]network.Hazard, error) {
	if !(o.RadiusKm >= 0) || math.IsInf(o.RadiusKm, 0) {
		return nil, f.Start().Errorf("a radius of %v km is not possible; give one above 0", o.RadiusKm)
	}
	text, err := f.Text(o)
	if err != nil {
		return nil, err
	}
	r := &reader{Options: o}
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		err = f.Start().Errorf("is empty")
	case document.IsXML(text):
		err = r.readCAP(f.Name, text)
	case document.IsJSON(text):
		err = r.readGeoJSON(f.Name, text)
	default:
		err = f.Start().Errorf("is not a hazard; give USGS GeoJSON, a CAP alert or GeoJSON shapes")
	}
	r.faults.Add(f.Start(), "", err)
	if err := r.faults.Err(); err != nil {
		return nil, err
	}
	return r.hazards, nil
}

type reader struct {
	source.Options
	hazards []network.Hazard
	faults  source.Faults
}

func (r *reader) add(at source.Place, h network.Hazard) {
	h.ID, h.Name = shortID(h.ID), fmt.Sprintf("%.200s", phrase.Printable(source.Tidy(h.Name)))
	for i, id := range h.Replaces {
		h.Replaces[i] = shortID(id)
	}
	faults, _ := errors.AsType[network.Faults](h.Validate())
	// One mistake, such as swapped axes, spoils every point.
	for _, f := range faults[:min(len(faults), 3)] {
		r.faults.Addf(at, f.Field, "%s", f.Cause)
	}
	if h.Exercise {
		r.Notef(at, "is a test or exercise alert, which counts in drills only")
	}
	r.hazards = append(r.hazards, h)
}

// shortID keeps an ID within what a hazard may have, and still distinct.
func shortID(id string) string {
	if utf8.RuneCountInString(id) > 200 || phrase.Printable(id) != id {
		return fmt.Sprintf("%x", sha256.Sum256([]byte(id)))
	}
	return id
}

// Merge applies updates and cancellations in order, and returns one hazard that
// covers what is left. It refuses a mix of real and exercise alerts.
func Merge(hazards []network.Hazard) (network.Hazard, error) {
	if len(hazards) == 1 {
		return hazards[0], nil
	}
	var merged network.Hazard
	var names []string
	replaced := map[string]bool{}
	for _, h := range slices.Backward(hazards) {
		if h.Exercise != hazards[0].Exercise {
			return merged, errors.New("the hazard mixes real alerts with test or exercise alerts; give them apart")
		}
		if h.HasShape() && (h.ID == "" || !replaced[h.ID]) {
			merged.ID, merged.Exercise, names = h.ID, h.Exercise, append(names, h.Name)
			merged.Circles = append(merged.Circles, h.Circles...)
			merged.Polygons = append(merged.Polygons, h.Polygons...)
		}
		replaced[h.ID] = true
		for _, id := range h.Replaces {
			replaced[id] = true
		}
		merged.Replaces, merged.Exercise = append(merged.Replaces, h.Replaces...), h.Exercise
	}
	if len(names) == 1 {
		merged.Name = names[0]
	} else if len(names) > 1 {
		merged.ID, merged.Name = "", strings.TrimSpace(fmt.Sprintf("%s and %d more", names[len(names)-1], len(names)-1))
	}
	return merged, nil
}

// RadiusKm is the reach of an earthquake: the length of its rupture, which may
// run in any direction from the epicentre. The length is Wells and Coppersmith's
// (1994) for all slip types. The bounds are this project's: a city is no point,
// and the relation overshoots for the greatest earthquakes.
func RadiusKm(magnitude float64) float64 {
	const least, most = 10, 500
	return min(max(math.Round(math.Pow(10, -2.44+0.59*magnitude)), least), most)
}

// Quake returns the hazard of an earthquake that is given as latitude, longitude and magnitude.
func Quake(figures []float64, o source.Options) (network.Hazard, error) {
	if len(figures) != 3 || !(0 < figures[2] && figures[2] <= 10) || !(o.RadiusKm >= 0) {
		return network.Hazard{}, errors.New("give a latitude, a longitude and a magnitude up to 10, such as 38.3,142.4,8.4, and no negative radius")
	}
	r, at := &reader{Options: o}, source.Place{File: "--quake"}
	r.add(at, network.Hazard{
		Name:    fmt.Sprintf("M %v earthquake", figures[2]),
		Circles: []network.Circle{r.quake(at, figures[0], figures[1], figures[2])},
	})
	return r.hazards[0], r.faults.Err()
}

func (r *reader) quake(at source.Place, lat, lon, magnitude float64) network.Circle {
	if r.RadiusKm > 0 {
		return network.Circle{Lat: lat, Lon: lon, RadiusKm: r.RadiusKm}
	}
	r.Notef(at, "magnitude %v gives a radius of %v km (--radius-km sets another)", magnitude, RadiusKm(magnitude))
	return network.Circle{Lat: lat, Lon: lon, RadiusKm: RadiusKm(magnitude)}
}

// unwrap lets longitudes run on past ±180 where an edge crosses the antimeridian.
func unwrap(polygon network.Polygon) network.Polygon {
	for _, ring := range polygon {
		for i := range ring {
			previous := polygon[0][0][0]
			if i > 0 {
				previous = ring[i-1][0]
			}
			// An edge from -180 to 180 runs right round the Earth.
			roundTheEarth := math.Abs(previous) == 180 && ring[i][0] == -previous
			if step := ring[i][0] - previous; math.Abs(step) > 180 && !roundTheEarth {
				ring[i][0] -= math.Copysign(360, step)
			}
		}
	}
	return polygon
}
