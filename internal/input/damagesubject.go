package input

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// subject is the "link" or the "node" that a row is about. Its id is nil if the row is at fault.
type subject struct {
	kind string
	id   *document.Value
}

func (s subject) key() [2]string { return [2]string{s.kind, s.id.String()} }

// partIndex finds a carrier's parts by what people call them.
type partIndex struct {
	nodes, links map[string]bool
	// namedNodes and namedLinks hold IDs by folded name.
	namedNodes, namedLinks map[string][]string
	between                map[[2]string][]string
}

func indexParts(c network.Carrier) partIndex {
	p := partIndex{
		nodes: map[string]bool{}, links: map[string]bool{},
		namedNodes: map[string][]string{}, namedLinks: map[string][]string{}, between: map[[2]string][]string{},
	}
	for _, n := range c.Nodes {
		id := string(n.ID)
		p.nodes[id] = true
		for _, name := range []string{source.Fold(id), source.Fold(n.Name), source.Fold(string(n.City))} {
			if name != "" && !slices.Contains(p.namedNodes[name], id) {
				p.namedNodes[name] = append(p.namedNodes[name], id)
			}
		}
	}
	for _, l := range c.Links {
		id, ends := string(l.ID), unordered(string(l.A), string(l.B))
		p.links[id] = true
		p.namedLinks[source.Fold(id)] = append(p.namedLinks[source.Fold(id)], id)
		p.between[ends] = append(p.between[ends], id)
	}
	return p
}

func unordered(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

// nodesCalled returns the node with this ID, or else all that have the name.
func (p partIndex) nodesCalled(name string) []string {
	if p.nodes[name] {
		return []string{name}
	}
	return p.namedNodes[source.Fold(name)]
}

// linksBetween returns the links between nodes of these names, in either order.
func (p partIndex) linksBetween(a, b string) (ids []string) {
	const maxNamesakes = 30
	from, to := p.nodesCalled(a), p.nodesCalled(b)
	if len(from) > maxNamesakes || len(to) > maxNamesakes {
		return nil
	}
	for _, x := range from {
		for _, y := range to {
			ids = append(ids, p.between[unordered(x, y)]...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(ids)))
}

// linksCalled returns the link with this ID, or else all that a name such as "Birch - Alder" could mean.
func (p partIndex) linksCalled(name string) (ids []string) {
	if p.links[name] {
		return []string{name}
	}
	const maxLength = 500
	name = source.Fold(name)
	if ids := p.namedLinks[name]; ids != nil || len(name) > maxLength {
		return ids
	}
	for i := range name {
		for _, mark := range []string{"-", "–", "—", "−", "~", "〜", "→", "↔", "<->", "->", "/", " to "} {
			if rest, ok := strings.CutPrefix(name[i:], mark); ok {
				ids = append(ids, p.linksBetween(strings.TrimSpace(name[:i]), strings.TrimSpace(rest))...)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(ids)))
}

// subject returns what a row is about. A name that fits nothing is left as it is, for validation to report.
func (r *damageReader) subject(row *document.Value) subject {
	link, node, id, kind := row.Get("link"), row.Get("node"), row.Get("id"), row.Get("kind")
	hasEnds := row.Get("a") != nil && row.Get("b") != nil
	switch {
	case link != nil && node != nil:
		r.faults.Addf(row.Place, "", "names both a link and a node; give each a row of its own")
	case node != nil, link == nil && id != nil && source.OneOf("node site ノード", kind.String()):
		name := cmp.Or(node, id)
		return r.choose("node", name, r.parts.nodesCalled(name.Text))
	// Beside its ends, an ID may be a ticket's.
	case link == nil && hasEnds && r.parts.linksCalled(id.String()) == nil:
		return r.byEnds(row.Get("a"), row.Get("b"))
	case link == nil && id == nil:
		r.faults.Addf(row.Place, "", "names no link or node; fill in one, or a link's two ends, or remove the row")
	case link == nil && kind != nil && !source.OneOf("link span fibre fiber リンク", kind.String()):
		r.faults.Addf(kind.Place, "kind", "%s is unknown; use link or node", kind.Describe())
	default:
		return r.byName(cmp.Or(link, id), row.Get("a").String(), row.Get("b").String())
	}
	return subject{}
}

func (r *damageReader) byName(name *document.Value, a, b string) subject {
	ids, between := r.parts.linksCalled(name.Text), r.parts.linksBetween(a, b)
	if len(ids) == 1 && len(between) > 0 && !slices.Contains(between, ids[0]) {
		r.o.Warnf(name.Place, "took the link %s, though the row's ends are those of %s",
			english.Quote(ids[0]), english.Some(between))
	}
	return r.choose("link", name, ids)
}

func (r *damageReader) byEnds(a, b *document.Value) subject {
	ids := r.parts.linksBetween(a.Text, b.Text)
	if len(ids) > 0 {
		return r.choose("link", document.NewScalar(a.Place, a.Text+"-"+b.Text), ids)
	}
	before := len(r.faults)
	for _, end := range []*document.Value{a, b} {
		if r.parts.nodesCalled(end.Text) == nil {
			r.faults.Addf(end.Place, "", "there is no node %s; give a node's ID or its name", end.Describe())
		}
	}
	if len(r.faults) == before {
		r.faults.Addf(a.Place, "", "no link joins %s and %s; give a row to each link on the way",
			a.Describe(), b.Describe())
	}
	return subject{}
}

func (r *damageReader) choose(kind string, name *document.Value, ids []string) subject {
	switch len(ids) {
	case 0:
		return subject{kind, name}
	case 1:
		return subject{kind, document.NewScalar(name.Place, ids[0])}
	}
	r.faults.Addf(name.Place, "", "%s could be any of %s; give one of these in a column called %s",
		name.Describe(), english.Some(ids), kind)
	return subject{}
}

// namesOnly makes a carrier of just the names in an unchecked document, which are all that a table of damage needs.
func namesOnly(id string, carrier *document.Value) network.Carrier {
	c := network.Carrier{ID: network.PartyID(id)}
	for _, n := range carrier.Get("nodes").List() {
		c.Nodes = append(c.Nodes, network.Node{
			ID: network.NodeID(n.Get("id").String()), Name: n.Get("name").String(),
			City: network.CityID(n.Get("city").String()),
		})
	}
	for _, l := range carrier.Get("links").List() {
		c.Links = append(c.Links, network.Link{
			ID: network.LinkID(l.Get("id").String()),
			A:  network.NodeID(l.Get("a").String()), B: network.NodeID(l.Get("b").String()),
		})
	}
	return c
}
