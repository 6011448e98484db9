package importer

import (
	"cmp"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/routes"
	"github.com/lightpact/lightpact/internal/input/source"
)

// feature is a placemark of KML, or a feature of GeoJSON.
type feature struct {
	source.Place
	properties *document.Value
	// status stands in for a property of that name.
	status string
	points []orb.Point
	lines  []orb.LineString
	areas  int
}

// drawing gathers a map's features: its points as nodes, and its lines as links that are yet to be joined.
type drawing struct {
	Draft
	o                Options
	ofNodes, ofLinks attributes
	// ids holds the sites' IDs, and seen each ID with its place.
	ids, seen map[string]bool
	unnamed   int
	// These hold the names of what was left out.
	unbuilt, shapeless, throughZero, marks, repeatedSites []string
	faults                                                source.Faults
}

func newDrawing(o Options) *drawing {
	return &drawing{
		Draft: Draft{drawn: true, routes: map[*document.Value]orb.LineString{}}, o: o,
		ofNodes: newAttributes(nodeTable, o), ofLinks: newAttributes(linkTable, o),
		ids: map[string]bool{}, seen: map[string]bool{},
	}
}

// property returns the text of a property, however its name is spelt.
func (f feature) property(name string) string {
	for key, value := range f.properties.Fields() {
		if source.Squash(key.Text) == name {
			return value.String()
		}
	}
	return ""
}

func (r *drawing) add(f feature) {
	name := cmp.Or(f.property("name"), f.property("id"), fmt.Sprintf("on line %d", f.Line))
	status := cmp.Or(f.property("status"), f.property("state"), f.property("状態"), f.status)
	if !r.o.Unbuilt && source.OneOf(unbuilt, source.Squash(status)) {
		r.unbuilt = append(r.unbuilt, name)
		return
	}
	var lines []orb.LineString
	for _, line := range f.lines {
		known := withoutUnknown(line)
		if len(known) < len(line) {
			r.throughZero = append(r.throughZero, name)
		}
		if len(known) > 1 {
			lines = append(lines, known)
		}
	}
	switch {
	case len(lines) > 0:
		r.addLines(f, lines)
		if len(f.points)+f.areas > 0 {
			r.marks = append(r.marks, name)
		}
	case len(f.points) > 0:
		for _, p := range f.points {
			r.addSite(f, p)
		}
	default:
		r.shapeless = append(r.shapeless, name)
	}
}

// addLines gives all the lines of a feature its one record, since its figures are for them together.
func (r *drawing) addLines(f feature, lines []orb.LineString) {
	shared := document.NewMap(f.Place)
	r.ofLinks.copy(shared, f.properties)
	// A line's name is a better ID than a serial number.
	name, id := source.Tidy(f.property("name")), shared.Get("id").String()
	if name != "" && (id == "" || !r.o.KeepIDs && opaqueID().MatchString(id)) {
		shared.Set("id", document.NewScalar(f.Place, name))
	}
	total := 0.0
	for _, line := range lines {
		total += routes.LengthKm(line)
	}
	for _, line := range lines {
		link := shared
		if len(lines) > 1 {
			link = part(shared, routes.LengthKm(line)/max(total, 1e-9))
		}
		r.links = append(r.links, link)
		r.routes[link] = line
	}
}

func (r *drawing) addSite(f feature, p orb.Point) {
	site := record(f.Place, map[string]string{"lon": formatFloat(p[0]), "lat": formatFloat(p[1])})
	r.ofNodes.copy(site, f.properties)
	id := cmp.Or(site.Get("id").String(), site.Get("name").String(), site.Get("city").String())
	if id == "" {
		id = "site"
		r.unnamed++
	}
	key := fmt.Sprint(id, p)
	if r.seen[key] {
		r.repeatedSites = append(r.repeatedSites, id)
		return
	}
	r.seen[key] = true
	if r.ids[id] {
		id = fmt.Sprint(len(r.nodes)) + scopeMark + id
	}
	r.ids[id] = true
	site.Set("id", document.NewScalar(f.Place, id))
	r.nodes = append(r.nodes, site)
}

func (r *drawing) finish(at source.Place) (Draft, error) {
	if err := r.faults.Err(); err != nil {
		return Draft{}, err
	}
	for _, left := range []struct {
		names  []string
		tell   func(source.Place, string, ...any)
		reason string
	}{
		{r.unbuilt, r.o.Warnf, "what is marked as not yet built or decommissioned (--unbuilt keeps it)"},
		{r.shapeless, r.o.Warnf, "what is neither a point nor a line"},
		{r.throughZero, r.o.Warnf, "the point 0, 0, which means unknown, from these lines"},
		{r.marks, r.o.Notef, "the points and areas that are part of a line's feature"},
		{r.repeatedSites, r.o.Notef, "the repeats of a site at the same place"},
	} {
		if len(left.names) > 0 {
			left.tell(at, "left out %s: %s", left.reason, english.Some(left.names))
		}
	}
	if r.unnamed > 0 {
		r.o.Warnf(at, `took %s with no name for sites, and called each "site" (--column name=PROPERTY names them)`,
			english.Count(r.unnamed, "point"))
	}
	r.ofNodes.note(at.File, "status")
	r.ofLinks.note(at.File, "status", "name")
	if len(r.nodes)+len(r.links) == 0 {
		return Draft{}, at.Errorf("has no points and no lines; draw each site as a point, and each fibre as a line")
	}
	r.drawn = len(r.links) > 0
	return r.Draft, nil
}
