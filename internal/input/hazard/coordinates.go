package hazard

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

func numbers(text string) (list []float64, err error) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
			return nil, fmt.Errorf("%s is not a number", english.Quote(word))
		}
		list = append(list, n)
	}
	return list, nil
}

// latitudeFirst makes points of numbers that are latitudes and longitudes in turn.
func latitudeFirst(n []float64) [][2]float64 {
	points := make([][2]float64, len(n)/2)
	for i := range points {
		points[i] = [2]float64{n[2*i+1], n[2*i]}
	}
	return points
}

// nearestTurn returns the longitude, give or take a turn, that is nearest to another.
func nearestTurn(lon, near float64) float64 { return lon - 360*math.Round((lon-near)/360) }

// unwrap lets longitudes run on past ±180 where an edge crosses the antimeridian.
func unwrap(polygon network.Polygon) network.Polygon {
	if len(polygon) == 0 || len(polygon[0]) == 0 {
		return polygon
	}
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
