package importer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/routes"
	"github.com/lightpact/lightpact/internal/input/source"
)

// DefaultJoinKm is how near a line must come to a site or another line to meet it.
const DefaultJoinKm = 1.0

func (o Options) joinKm() float64 {
	if o.JoinKm == nil {
		return DefaultJoinKm
	}
	return *o.JoinKm
}

// joiner turns a draft's drawn lines into links between its sites.
type joiner struct {
	routes.Graph
	// drawn and lines hold each line's record and its shape.
	drawn []*document.Value
	lines []routes.Line
	// nodes holds the record of each node of the graph: first the given sites, then the junctions.
	nodes []*document.Value
	// sites counts the given sites.
	sites int
	// byName finds a site that has coordinates, and unplaced one that has none.
	byName   map[string]int
	unplaced map[string]*document.Value
	at       source.Place
	o        Options
}

// joined returns the draft with links in place of its lines, and a node at each junction.
func (d Draft) joined(o Options) (Draft, error) {
	if km := o.joinKm(); !(0 <= km && km <= 100) {
		return d, fmt.Errorf("--join-km is %v; give 0 to 100", km)
	} else if !d.drawn {
		return d, nil
	}
	j := joiner{
		drawn: d.links, byName: map[string]int{}, unplaced: map[string]*document.Value{},
		at: source.Place{File: d.links[0].File}, o: o,
	}
	points := j.addSites(d.nodes)
	for _, r := range d.links {
		j.addLine(r, d.routes[r], points)
	}
	var err error
	j.Graph, err = routes.Join(points, j.lines, o.joinKm())
	if err != nil {
		return d, j.at.Errorf("%v; leave out the points that are no sites, or change --join-km", err)
	}
	d.nodes = slices.Concat(d.nodes, j.addJunctions())
	d.links, d.routes = j.links()
	j.noteJoins()
	return d, nil
}

// addSites returns the places of the sites that have one.
func (j *joiner) addSites(sites []*document.Value) (points []orb.Point) {
	for _, site := range sites {
		lat, hasLat := site.Get("lat").Float()
		lon, hasLon := site.Get("lon").Float()
		placed := hasLat && hasLon && onEarth(lat, lon)
		for _, name := range []string{nodeKey(site), site.Get("name").String()} {
			name = source.Fold(unscoped(name))
			if other, taken := j.byName[name]; !placed {
				j.unplaced[name] = site
			} else if taken && other != len(points) {
				j.byName[name] = routes.None
			} else if name != "" {
				j.byName[name] = len(points)
			}
		}
		if placed {
			points = append(points, orb.Point{lon, lat})
			j.nodes = append(j.nodes, site)
		}
	}
	j.sites = len(points)
	return points
}

var endFields = [2]string{"a", "b"}

// addLine ends a line at the sites that it names, if it names any, however far off they are.
func (j *joiner) addLine(r *document.Value, points orb.LineString, sites []orb.Point) {
	line := routes.Line{Points: points, Ends: [2]int{routes.None, routes.None}}
	var places [2]*orb.Point
	for side, field := range endFields {
		if site, known := j.byName[source.Fold(r.Get(field).String())]; known && site != routes.None {
			line.Ends[side], places[side] = site, &sites[site]
		}
	}
	if routes.Backwards(points, places[0], places[1]) {
		line.Points = points.Clone()
		line.Points.Reverse()
	}
	// A chain would lose the ends and figures of its parts.
	for key := range r.Fields() {
		line.Whole = line.Whole || key.Text != "id" && key.Text != "length"
	}
	j.lines = append(j.lines, line)
}

// addJunctions makes a record of each junction, and returns those that are new.
func (j *joiner) addJunctions() (added []*document.Value) {
	names := j.namesOfEnds()
	for node := j.sites; node < len(j.Nodes); node++ {
		p, name := j.Nodes[node], names[node]
		r := record(j.at, map[string]string{"lon": formatFloat(p[0]), "lat": formatFloat(p[1])})
		if site := j.unplaced[source.Fold(name)]; site != nil && name != "" {
			site.Set("lon", r.Get("lon"))
			site.Set("lat", r.Get("lat"))
			j.nodes = append(j.nodes, site)
			continue
		}
		if name == "" && j.sites == 0 {
			name = fmt.Sprint("junction ", node+1)
		} else if name == "" {
			name = fmt.Sprintf("junction near %.200s", j.label(j.nearestSite(p)))
		}
		r.Set("id", document.NewScalar(j.at, fmt.Sprint(routeEnd, node)))
		r.Set("name", document.NewScalar(j.at, name))
		j.nodes = append(j.nodes, r)
		added = append(added, r)
	}
	return added
}

// namesOfEnds names junctions by what the lines there call their ends. A line may be drawn
// backwards, so a name that several lines share counts for more than the side that it is given for.
func (j *joiner) namesOfEnds() map[int]string {
	type claim struct {
		node int
		name string
	}
	votes := map[claim]int{}
	for _, end := range j.Ends {
		for side, field := range endFields {
			name := j.drawn[end.Line].Get(field).String()
			if _, isSite := j.byName[source.Fold(name)]; name == "" || isSite || end.Node < j.sites {
				continue
			}
			votes[claim{end.Node, name}] += 2
			if side == end.Side {
				votes[claim{end.Node, name}]++
			}
		}
	}
	names, taken := map[int]string{}, map[string]bool{}
	for _, c := range slices.SortedFunc(maps.Keys(votes), func(a, b claim) int {
		return cmp.Or(votes[b]-votes[a], a.node-b.node, cmp.Compare(a.name, b.name))
	}) {
		if names[c.node] == "" && !taken[c.name] {
			names[c.node], taken[c.name] = c.name, true
		}
	}
	return names
}

func (j *joiner) nearestSite(p orb.Point) (nearest int) {
	for site := range j.sites {
		if routes.Km(p, j.Nodes[site]) < routes.Km(p, j.Nodes[nearest]) {
			nearest = site
		}
	}
	return nearest
}

func (j *joiner) label(node int) string {
	return cmp.Or(j.nodes[node].Get("name").String(), unscoped(nodeKey(j.nodes[node])))
}

// links makes a record of each piece between two different nodes.
func (j *joiner) links() (links []*document.Value, shapes map[*document.Value]orb.LineString) {
	shapes = map[*document.Value]orb.LineString{}
	named := map[string]int{}
	for _, r := range j.drawn {
		named[r.Get("id").String()]++
	}
	for _, piece := range j.Pieces {
		if piece.A == piece.B {
			continue
		}
		line := j.drawn[piece.Line]
		r := part(line, piece.Share)
		if id := line.Get("id"); piece.Share == 1 && !piece.Chained && named[id.String()] == 1 {
			r.Set("id", id)
		}
		r.Set("a", document.NewScalar(line.Place, nodeKey(j.nodes[piece.A])))
		r.Set("b", document.NewScalar(line.Place, nodeKey(j.nodes[piece.B])))
		if cmp.Or(r.Get("length_km"), r.Get("length_m"), r.Get("length_mi")) == nil {
			r.Set("length_km", document.NewScalar(line.Place, formatFloat(piece.Km)))
		}
		links = append(links, r)
		shapes[r] = piece.Route
	}
	return links, shapes
}

// part returns the record of a share of a line, which has that share of its length and cost.
func part(line *document.Value, share float64) *document.Value {
	r := document.NewMap(line.Place)
	for key, value := range line.Fields() {
		figure, isNumber := value.Float()
		switch {
		case source.OneOf("id a b length", key.Text): // a length with no unit says less than the shape does
		case source.OneOf("length_km length_m length_mi repair_cost", key.Text) && isNumber && share != 1:
			r.Set(key.Text, document.NewScalar(value.Place, formatFloat(math.Round(figure*share*1e6)/1e6)))
		default:
			r.Set(key.Text, value)
		}
	}
	return r
}
