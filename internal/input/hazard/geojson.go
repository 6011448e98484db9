package hazard

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// readGeoJSON makes a hazard of each feature, or of those that are one alert.
func (r *reader) readGeoJSON(name string, text []byte) error {
	root, err := document.ParseJSON(name, text)
	if err != nil {
		return err
	}
	features := []*document.Value{root}
	switch root.Get("type").String() {
	case "FeatureCollection":
		features = root.Get("features").List()
	case "":
		return root.Errorf(`is JSON but not GeoJSON: it has no "type"`)
	}
	crs := root.Get("crs", "properties", "name")
	if crs != nil && !strings.HasSuffix(crs.Text, "CRS84") && !strings.HasSuffix(crs.Text, "4326") {
		r.Notef(crs.Place, "read the coordinates as WGS 84 degrees, though the file names %s", crs.Describe())
	}
	if areContours(features) {
		return r.readContours(root, features)
	}
	r.inFeed = len(features) > 1
	for _, m := range messagesOf(features) {
		r.message(m)
	}
	return nil
}

func (r *reader) message(m message) {
	feature, h := m.features[0], m.Hazard
	properties := feature.Get("properties")
	status := property(properties, "status").String()
	h.Name = property(properties, "title", "name", "headline", "place").String()
	h.Exercise = isExercise(status)
	magnitude, isQuake := property(properties, "mag", "magnitude").Float()
	switch {
	case strings.EqualFold(status, "deleted"):
		h.Revision = 0 // with no revision, it cancels every form of the event, its ShakeMap too
		r.cancel(feature.Place, h, append(h.Replaces, h.ID)...)
		return
	case isCancellation(feature):
		r.cancel(feature.Place, h, h.Replaces...)
		return
	case isQuake && r.skipSmall(magnitude):
		return
	}
	r.warnOfBareUpdate(feature.Place, kindOf(feature), h)
	const remedy = "give a polygon, or a point with a radius_km or mag property (or --radius-km)"
	label := english.Quote(cmp.Or(h.Name, h.ID, "unnamed"))
	leftOut := 0
	for _, part := range m.features {
		leftOut += r.geometry(cmp.Or(part.Get("geometry"), part), part.Get("properties"), &h)
	}
	if !h.HasShape() {
		r.unusable.Addf(feature.Place, "", "the feature %s has no usable shape; %s", label, remedy)
		return
	}
	if leftOut > 0 {
		r.Warnf(feature.Place, "left out %s of the feature %s; %s", english.Count(leftOut, "part"), label, remedy)
	}
	r.add(feature.Place, h)
}

// geometry adds the shapes to h, and returns how many parts cover no ground.
func (r *reader) geometry(g, properties *document.Value, h *network.Hazard) (leftOut int) {
	kind, parts := g.Get("type").String(), []*document.Value{g.Get("coordinates")}
	if single, isMulti := strings.CutPrefix(kind, "Multi"); isMulti {
		kind, parts = single, g.Get("coordinates").List()
	}
	for _, part := range parts {
		switch {
		case kind == "GeometryCollection":
			for _, member := range g.Get("geometries").List() {
				leftOut += r.geometry(member, properties, h)
			}
		case !slices.Contains([]string{"", "Feature", "Point", "LineString", "Polygon"}, kind):
			r.faults.Addf(g.Get("type").Place, "type",
				"%s is no GeoJSON geometry; write Polygon or Point, with its capital", g.Get("type").Describe())
			return leftOut
		case len(part.List()) == 0:
		case kind == "Polygon":
			r.polygon(part, h)
		case kind != "Point" || !r.point(part, properties, h):
			leftOut++
		}
	}
	return leftOut
}

func (r *reader) polygon(rings *document.Value, h *network.Hazard) {
	var polygon network.Polygon
	for _, ring := range rings.Items {
		if len(ring.List()) == 0 {
			r.faults.Addf(ring.Place, "coordinates",
				"expected a ring, such as [[lon, lat], …], but found %s", ring.Describe())
			return
		}
		points := make([][2]float64, len(ring.Items))
		for i, position := range ring.Items {
			var ok bool
			points[i], ok = r.position(position)
			if !ok {
				return
			}
		}
		polygon = append(polygon, points)
	}
	h.Polygons = append(h.Polygons, unwrap(polygon))
}

// point reports whether the point has a radius.
func (r *reader) point(position, properties *document.Value, h *network.Hazard) bool {
	p, ok := r.position(position)
	if !ok {
		return false
	}
	km, hasKm := r.number(properties, "radius_km")
	if metres, hasMetres := r.number(properties, "radius_m"); hasMetres {
		km, hasKm = metres/1000, true
	}
	magnitude, isQuake := r.number(properties, "mag", "magnitude")
	if gdacs := properties.Get("severitydata"); gdacs.Get("severityunit").String() == "M" {
		magnitude, isQuake = r.number(gdacs, "severity")
	}
	switch radius := properties.Get("radius"); {
	case r.RadiusKm > 0, isQuake && !hasKm:
		h.Circles = append(h.Circles, r.quake(position.Place, p[1], p[0], magnitude))
	case hasKm:
		h.Circles = append(h.Circles, network.Circle{Lat: p[1], Lon: p[0], RadiusKm: km})
	case radius != nil:
		r.faults.Addf(radius.Place, "radius",
			"could be in metres or kilometres; call it radius_m or radius_km, or use --radius-km")
	}
	return r.RadiusKm > 0 || isQuake || hasKm
}

// property returns the first that has one of the names, however it is spelt, and is not blank.
func property(properties *document.Value, names ...string) *document.Value {
	for _, name := range names {
		name = source.Squash(name)
		for key, value := range properties.Fields() {
			blank := value.Is(document.Null) || value.Is(document.Scalar) && value.String() == ""
			if !blank && source.Squash(key.Text) == name {
				return value
			}
		}
	}
	return nil
}

// number reads a property. One that is no number is a fault.
func (r *reader) number(properties *document.Value, names ...string) (float64, bool) {
	value := property(properties, names...)
	n, ok := value.Float()
	if value != nil && !ok {
		r.faults.Addf(value.Place, names[0], "expected a number such as 40.5, but found %s", value.Describe())
	}
	return n, ok
}

func (r *reader) position(v *document.Value) ([2]float64, bool) {
	lon, hasLon := v.Item(0).Float()
	lat, hasLat := v.Item(1).Float()
	if !hasLon || !hasLat {
		r.faults.Addf(v.Place, "coordinates", "expected a position such as [140.87, 38.27], but found %s", v.Describe())
	}
	if math.Abs(lon) > 360 || math.Abs(lat) > 360 {
		r.faults.Addf(v.Place, "coordinates", "%s is not in degrees; save the file in WGS 84 (EPSG:4326)", v.Describe())
		return [2]float64{}, false
	}
	return [2]float64{lon, lat}, hasLon && hasLat
}
