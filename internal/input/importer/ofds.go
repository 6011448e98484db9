package importer

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/routes"
	"github.com/lightpact/lightpact/internal/input/source"
)

// isOFDS recognises the Open Fibre Data Standard: a package of networks, or one by itself.
func isOFDS(root *document.Value) bool {
	return root.Get("networks").Is(document.List) || root.Get("spans").Is(document.List)
}

func isOFDSGeoJSON(root *document.Value) bool {
	return slices.ContainsFunc(root.Get("features").List(), func(feature *document.Value) bool {
		p := feature.Get("properties")
		return p.Get("network").Is(document.Map) || p.Get("featureType") != nil || p.Get("start") != nil
	})
}

// isFeatureLines recognises the standard's streaming form: a feature or a network on each line.
func isFeatureLines(text []byte) bool {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	return bytes.HasPrefix(first, []byte("{")) && bytes.HasSuffix(bytes.TrimSpace(first), []byte("}")) &&
		bytes.HasPrefix(bytes.TrimSpace(rest), []byte("{"))
}

func parseFeatureLines(f source.File) (*document.Value, error) {
	lines := bytes.Split(bytes.TrimRight(f.Data, " \t\n"), []byte("\n"))
	for i, line := range lines[:len(lines)-1] {
		if len(bytes.TrimSpace(line)) > 0 {
			lines[i] = append(slices.Clip(line), ',')
		}
	}
	list, err := document.ParseJSON(f.Name, slices.Concat([]byte("["), bytes.Join(lines, []byte("\n")), []byte("]")))
	if err != nil {
		return nil, err
	}
	root := document.NewMap(list.Place)
	if list.Item(0).Get("type").String() == "Feature" {
		root.Set("features", list)
	} else {
		root.Set("networks", list)
	}
	return root, nil
}

// ofds gathers nodes and spans from either form of the standard.
type ofds struct {
	Draft
	o Options
	// networks lists the names of all the networks, and scope is the ID of the one being read.
	networks                    []string
	seen                        map[string]bool
	scope                       string
	unbuilt, inactive, unplaced []string
	faults                      source.Faults
}

func newOFDS(o Options) *ofds {
	return &ofds{Draft: Draft{routes: map[*document.Value]orb.LineString{}}, o: o, seen: map[string]bool{}}
}

func readOFDS(root *document.Value, o Options) (Draft, error) {
	r := newOFDS(o)
	networks := []*document.Value{root}
	if list := root.Get("networks"); list != nil {
		networks = list.List()
	}
	for _, network := range networks {
		if !r.enter(network) {
			continue
		}
		for _, node := range network.Get("nodes").List() {
			r.nodes = append(r.nodes, r.node(node, node.Get("location")))
		}
		for _, span := range network.Get("spans").List() {
			r.span(span, span.Get("route"))
		}
	}
	return r.finish(source.Place{File: root.File})
}

func readOFDSGeoJSON(root *document.Value, o Options) (Draft, error) {
	r := newOFDS(o)
	for _, feature := range root.Get("features").Items {
		p, geometry := cmp.Or(feature.Get("properties"), feature), feature.Get("geometry")
		switch {
		case !r.enter(p.Get("network")):
		case p.Get("featureType").String() == "span", p.Get("start") != nil,
			strings.HasSuffix(geometry.Get("type").String(), "LineString"):
			r.span(p, geometry)
		default:
			r.nodes = append(r.nodes, r.node(p, geometry))
		}
	}
	return r.finish(source.Place{File: root.File})
}

// enter reports whether a network is wanted.
func (r *ofds) enter(network *document.Value) bool {
	id, name := network.Get("id").String(), network.Get("name").String()
	r.scope = cmp.Or(id, name)
	if !r.seen[r.scope] {
		r.seen[r.scope] = true
		r.networks = append(r.networks, cmp.Or(name, id))
	}
	wanted := r.o.Network == "" || r.o.picks(name, id)
	if wanted {
		r.name = cmp.Or(r.name, name)
	}
	return wanted
}

// key makes an ID distinct from those of other networks, which may reuse it.
func (r *ofds) key(id *document.Value) string {
	if id.String() == "" {
		return ""
	}
	return r.scope + scopeMark + id.String()
}

func (r *ofds) node(node, location *document.Value) *document.Value {
	position := location.Get("coordinates")
	return record(node.Place, map[string]string{
		"id": r.key(node.Get("id")), "name": node.Get("name").String(),
		"lon": position.Item(0).String(), "lat": position.Item(1).String(),
	})
}

func (r *ofds) span(span, route *document.Value) {
	name := cmp.Or(span.Get("name"), span.Get("id")).String()
	if !r.o.Unbuilt && source.OneOf(unbuilt, source.Squash(span.Get("status").String())) {
		r.unbuilt = append(r.unbuilt, name)
		return
	}
	if source.Squash(span.Get("status").String()) == "inactive" {
		r.inactive = append(r.inactive, name)
	}
	course, km := r.measure(route)
	a, b := r.end(span, "start", course, 0), r.end(span, "end", course, len(course)-1)
	if a == "" || b == "" {
		r.unplaced = append(r.unplaced, name)
		return
	}
	// The standard asks for kilometres, but its own example gives metres.
	const equatorKm = 40_000
	if given, ok := span.Get("fibreLength").Float(); ok && (given > equatorKm || km > 0 && given > 200*km) {
		r.o.Notef(span.Get("fibreLength").Place,
			"read a fibreLength of %v as metres, since it is far too long for kilometres", given)
		km = given / 1000
	} else if ok {
		km = given
	}
	link := record(span.Place, map[string]string{
		"id": span.Get("id").String(), "a": a, "b": b, "directed": span.Get("directed").String(),
	})
	if km != 0 {
		link.Set("length_km", document.NewScalar(span.Place, formatFloat(km)))
	}
	r.links = append(r.links, link)
	r.routes[link] = course
}

// end returns the key of the node at one end of a span. GeoJSON embeds the
// node, and a span that names none ends where its route does.
func (r *ofds) end(span *document.Value, field string, course orb.LineString, point int) string {
	switch named := span.Get(field); {
	case named.Is(document.Map):
		r.implied = append(r.implied, r.node(named, named.Get("location")))
		return r.key(named.Get("id"))
	case named.String() != "":
		return r.key(named)
	case len(course) == 0:
		return ""
	}
	lon, lat := formatFloat(course[point][0]), formatFloat(course[point][1])
	key := routeEnd + lon + "," + lat
	junction := record(span.Place, map[string]string{"id": key, "name": "junction", "lon": lon, "lat": lat})
	r.implied = append(r.implied, junction)
	return key
}

// measure returns a route as one line, and its length.
func (r *ofds) measure(route *document.Value) (course orb.LineString, km float64) {
	lines := []*document.Value{route.Get("coordinates")}
	if route.Get("type").String() == "MultiLineString" {
		lines = route.Get("coordinates").List()
	}
	parts := make([]orb.LineString, len(lines))
	for i, line := range lines {
		parts[i] = positions(line.List(), &r.faults)
		km += routes.LengthKm(parts[i])
	}
	return routes.Stitch(parts), km
}

func (r *ofds) finish(at source.Place) (Draft, error) {
	switch {
	case len(r.faults) > 0:
		return Draft{}, r.faults.Err()
	case r.o.Network != "" && len(r.nodes)+len(r.links) == 0:
		return Draft{}, noSuchNetwork(at, r.o, r.networks)
	case r.o.Network == "" && len(r.networks) > 1:
		r.o.Notef(at, "merged the networks %s (--network picks one)", english.Some(r.networks))
	}
	if len(r.unbuilt) > 0 {
		r.o.Notef(at, "left out %s not yet built or decommissioned (--unbuilt keeps them): %s",
			english.Count(len(r.unbuilt), "span"), english.Some(r.unbuilt))
	}
	if len(r.inactive) > 0 {
		r.o.Warnf(at, "took %s as working, though inactive; report damage with --damage: %s",
			english.Count(len(r.inactive), "span"), english.Some(r.inactive))
	}
	if len(r.unplaced) > 0 {
		r.o.Warnf(at, "left out %s with neither ends nor a route: %s",
			english.Count(len(r.unplaced), "span"), english.Some(r.unplaced))
	}
	r.o.Notef(at, "read names, places and lengths (fibreLength, or else along the route), "+
		"and left out the standard's other fields")
	return r.Draft, nil
}
