package importer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
)

// gnpyTopology looks inside the wrapper that GNPy's YANG format adds.
func gnpyTopology(root *document.Value) *document.Value {
	return cmp.Or(root.Get("gnpy-network-topology:topology"), root)
}

func isGNPy(root *document.Value) bool {
	return gnpyTopology(root).Get("elements").Is(document.List) && gnpyTopology(root).Get("connections") != nil
}

// gnpy is a one-way graph of equipment. A site is a ROADM, or a transceiver
// that has none; a link is the chain of fibres and amplifiers between two sites.
type gnpy struct {
	elements map[string]*document.Value
	next     map[string][]string
	// siteOf holds the ID of the site that each ROADM and transceiver belongs to.
	siteOf map[string]string
	// passed holds each element that was visited: true if its chain reached a site.
	passed map[string]bool
	faults source.Faults
}

func readGNPy(root *document.Value, o Options) (Draft, error) {
	root = gnpyTopology(root)
	g := gnpy{
		elements: map[string]*document.Value{},
		next:     map[string][]string{},
		siteOf:   map[string]string{},
		passed:   map[string]bool{},
	}
	var uids []string
	for _, e := range root.Get("elements").Items {
		uid := e.Get("uid").String()
		if uid == "" || g.elements[uid] != nil {
			g.faults.Addf(e.Place, "uid", "%s is empty or used twice; give each element its own", english.Quote(uid))
			continue
		}
		g.elements[uid] = e
		uids = append(uids, uid)
	}
	attached := g.connect(root.Get("connections").List())
	d := Draft{name: root.Get("network_name").String(), nodes: g.sites(uids, attached)}
	for _, uid := range uids {
		for _, first := range g.next[uid] {
			if from := g.siteOf[uid]; from != "" && g.siteOf[first] != from {
				if link := g.follow(from, first); link != nil {
					d.links = append(d.links, link)
				}
			}
		}
	}
	var loose []string
	for _, uid := range uids {
		if g.siteOf[uid] == "" && !g.passed[uid] {
			loose = append(loose, uid)
		}
	}
	at := source.Place{File: root.File}
	o.Notef(at, "merged %s into the sites, and the fibres, amplifiers and splices into the links that they form",
		english.Count(len(attached), "transceiver"))
	if len(loose) > 0 {
		o.Warnf(at, "left out %s on no chain between two sites: %s",
			english.Count(len(loose), "element"), english.Some(loose))
	}
	return d, g.faults.Err()
}

func (g *gnpy) is(uid, kind string) bool {
	return strings.EqualFold(g.elements[uid].Get("type").String(), kind)
}

// connect returns the ROADM that each transceiver is attached to.
func (g *gnpy) connect(connections []*document.Value) map[string]string {
	attached := map[string]string{}
	for _, c := range connections {
		from, to := c.Get("from_node").String(), c.Get("to_node").String()
		for _, ends := range [][2]string{{from, to}, {to, from}} {
			if g.elements[ends[0]] == nil {
				g.faults.Addf(c.Place, "connections",
					"there is no element %s; add it, or remove the connection", english.Quote(ends[0]))
			} else if g.is(ends[0], "Transceiver") && g.is(ends[1], "Roadm") {
				attached[ends[0]] = ends[1]
			}
		}
		g.next[from] = append(g.next[from], to)
	}
	return attached
}

func (g *gnpy) sites(uids []string, attached map[string]string) (nodes []*document.Value) {
	taken := map[string]bool{}
	transceiverOf := map[string]string{}
	for _, uid := range slices.Backward(uids) {
		if g.is(uid, "Transceiver") {
			transceiverOf[cmp.Or(attached[uid], uid)] = uid
		}
	}
	for _, uid := range uids {
		if !g.is(uid, "Roadm") && (!g.is(uid, "Transceiver") || attached[uid] != "") {
			continue
		}
		// GNPy's converter puts the kind of element before the site's name.
		id := strings.TrimPrefix(strings.TrimPrefix(uid, "roadm "), "trx ")
		if id != uid && (taken[id] || g.elements[id] != nil) {
			id = uid
		}
		taken[id] = true
		g.siteOf[uid] = id
		location := g.elements[uid].Get("metadata", "location")
		fields := map[string]string{
			"id": id, "name": location.Get("city").String(), "gnpy_transceiver": transceiverOf[uid],
			"lat": location.Get("latitude").String(), "lon": location.Get("longitude").String(),
		}
		if g.is(uid, "Roadm") {
			fields["gnpy_roadm"] = uid
		}
		nodes = append(nodes, record(g.elements[uid].Place, fields))
	}
	for transceiver, roadm := range attached {
		g.siteOf[transceiver] = g.siteOf[roadm]
	}
	return nodes
}

// follow returns the link that starts with an element, or nil if it reaches no site.
func (g *gnpy) follow(from, first string) *document.Value {
	var chain, cables []string
	km, uid := 0.0, first
	for ; g.siteOf[uid] == ""; uid = g.next[uid][0] {
		if _, seen := g.passed[uid]; seen || len(g.next[uid]) == 0 {
			return nil
		}
		if len(g.next[uid]) > 1 && g.elements[uid] != nil {
			g.faults.Addf(g.elements[uid].Place, "connections",
				"%s leads to %d elements, but only a ROADM may branch", english.Quote(uid), len(g.next[uid]))
		}
		g.passed[uid] = false
		chain = append(chain, uid)
		// GNPy's converter calls a fibre "fiber (A → B)-cable".
		if _, cable, _ := strings.Cut(uid, ")-"); cable != "" {
			cables = append(cables, cable)
		}
		km += g.length(g.elements[uid].Get("params"))
	}
	for _, uid := range chain {
		g.passed[uid] = true
	}
	if g.elements[first] == nil {
		return nil
	}
	return record(g.elements[first].Place, map[string]string{
		"a": from, "b": g.siteOf[uid], "length_km": formatFloat(km), "directed": "true",
		"cable": strings.Join(slices.Sorted(slices.Values(cables)), " "),
	})
}

func (g *gnpy) length(params *document.Value) float64 {
	length, units := params.Get("length"), params.Get("length_units")
	n, ok := length.Float()
	switch {
	case length == nil:
	case !ok:
		g.faults.Addf(length.Place, "length", "expected a number, but found %s", length.Describe())
	case strings.EqualFold(units.String(), "m"):
		return n / 1000
	case units != nil && !strings.EqualFold(units.String(), "km"):
		g.faults.Addf(units.Place, "length_units", "%s is unknown; use km or m", units.Describe())
	}
	return n
}
