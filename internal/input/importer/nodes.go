package importer

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/routes"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// A reader may mark the ID of a node in these ways. No user's text holds them.
const (
	// scopeMark comes after the part of an ID that only tells networks apart.
	scopeMark = "\x01"
	// routeEnd starts the ID of an implied node that joins any node close to it.
	routeEnd = "\x02"
)

var opaqueID = sync.OnceValue(func() *regexp.Regexp {
	// QGIS puts braces round a UUID, and numbers the pieces of a feature that it splits.
	const uuid = `(urn:uuid:|[{(])?[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}[})]?([-_.:]\d+)*`
	return regexp.MustCompile(`(?i)^([ne]?\d*|` + uuid + `)$`)
})

func unscoped(key string) string { return key[strings.LastIndex(key, scopeMark)+1:] }

// addNodes returns an error only if there is no point in going on.
func (b *builder) addNodes() error {
	for _, r := range b.nodes {
		r.Set("id", cmp.Or(r.Get("id"), r.Get("name"), r.Get("city")))
		if !b.addNode(r) {
			b.faults.Addf(r.Get("id").Place, "id", "duplicate ID %s: line %d has it too; rename one",
				english.Quote(unscoped(r.Get("id").Text)), b.records["nodes"][b.index[r.Get("id").Text]].Line)
		}
	}
	b.addImplied()
	if len(b.carrier.Nodes) > network.MaxNodes {
		return b.start().Errorf("is over the limit of %d nodes", network.MaxNodes)
	}
	b.nameNodes()
	b.indexNames()
	if b.byHand {
		b.checkNames()
	}
	b.checkPlaces()
	b.checkCities()
	return nil
}

// addNode returns false if the record's ID is taken.
func (b *builder) addNode(r *document.Value) bool {
	key := r.Get("id").String()
	if _, taken := b.index[key]; taken && key != "" {
		return false
	}
	node, ok := bindRecord[network.Node](b, r)
	if !ok && key == "" {
		return true
	}
	// A node with a bad field still exists, so that its links are not reported too.
	node.ID = network.NodeID(key)
	b.index[key] = len(b.carrier.Nodes)
	b.carrier.Nodes = append(b.carrier.Nodes, node)
	b.records["nodes"] = append(b.records["nodes"], r)
	return true
}

func (b *builder) addImplied() {
	listed, joined := len(b.carrier.Nodes), 0
	for _, r := range b.implied {
		key := r.Get("id").String()
		if _, known := b.index[key]; known || len(b.carrier.Nodes) > network.MaxNodes {
			continue
		}
		if i := b.closeTo(r); i >= 0 {
			b.index[key] = i
			joined++
		} else {
			b.addNode(r)
		}
	}
	if len(b.nodes) == 0 {
		b.addEnds()
	}
	if joined > 0 {
		b.note("joined %s to the node within %v km, since the spans name no node there",
			english.Count(joined, "route end"), b.o.joinKm())
	}
	if added := len(b.carrier.Nodes) - listed; added > 0 {
		b.note("took %s from the ends of the links, since no list of nodes has them", english.Count(added, "node"))
	}
}

// addEnds makes a node of each end of a link. In a table, names that differ only in case or width are one node.
func (b *builder) addEnds() {
	first := map[string]string{}
	var respelt []string
	for _, link := range b.links {
		for _, end := range []*document.Value{link.Get("a"), link.Get("b")} {
			if _, known := b.index[end.String()]; known || end == nil {
				continue
			}
			if name, seen := first[source.Fold(end.Text)]; seen && b.byHand {
				b.index[end.Text] = b.index[name]
				respelt = append(respelt, end.Text)
				continue
			}
			first[source.Fold(end.Text)] = end.Text
			b.addNode(record(end.Place, map[string]string{"id": end.Text}))
		}
	}
	if len(respelt) > 0 {
		b.warn("matched these to nodes by name, in any case or width (a table of nodes keeps them apart): %s",
			english.Some(respelt))
	}
}

// checkNames warns of typed names that may be one site spelt in two ways, or no site at all.
func (b *builder) checkNames() {
	first, named := map[string]network.NodeID{}, map[string]int{}
	for _, link := range b.links {
		named[link.Get("a").String()]++
		named[link.Get("b").String()]++
	}
	var twins, blanks []network.NodeID
	for _, n := range b.carrier.Nodes {
		key := source.Plain(string(n.ID))
		isBlank := source.IsPlaceholder(string(n.ID)) && !strings.ContainsAny(key, "0123456789")
		switch other, seen := first[key]; {
		case isBlank && len(b.nodes) == 0 && named[string(n.ID)] > 1:
			blanks = append(blanks, n.ID)
		case seen && strings.Trim(key, "0123456789") != "":
			twins = append(twins, other, n.ID)
		default:
			first[key] = n.ID
		}
	}
	if len(twins) > 0 {
		b.warn("kept these as separate nodes, though they differ only in case, width, accents or punctuation: %s",
			english.Some(twins))
	}
	if len(blanks) > 0 {
		b.warn("took each of these for one site, which joins all the links that name it, though it looks like "+
			"a placeholder: %s", english.Some(blanks))
	}
}

// closeTo returns the nearest node that a route's end may join, or -1.
func (b *builder) closeTo(end *document.Value) int {
	lat, _ := end.Get("lat").Float()
	lon, _ := end.Get("lon").Float()
	isRouteEnd := strings.HasPrefix(end.Get("id").String(), routeEnd)
	nearest, least := -1, b.o.joinKm()
	for i, n := range b.carrier.Nodes {
		slack := b.o.joinKm() / 100 // in degrees of latitude, and a little over
		if !isRouteEnd || n.Lat == nil || n.Lon == nil || math.Abs(*n.Lat-lat) > slack {
			continue
		}
		if km := routes.Km(orb.Point{lon, lat}, orb.Point{*n.Lon, *n.Lat}); km <= least {
			nearest, least = i, km
		}
	}
	return nearest
}

// nameNodes gives nodes the IDs that plans and damage reports will call them by.
func (b *builder) nameNodes() {
	nodes := b.carrier.Nodes
	byName := !b.byHand && !b.o.KeepIDs && !slices.ContainsFunc(nodes, func(n network.Node) bool {
		return !opaqueID().MatchString(unscoped(string(n.ID))) && !strings.HasPrefix(string(n.ID), routeEnd)
	})
	taken, renamed := map[network.NodeID]int{}, 0
	var shared []network.NodeID
	for i, n := range nodes {
		id := network.NodeID(unscoped(string(n.ID)))
		if n.Name != "" && (byName || strings.HasPrefix(string(id), routeEnd)) {
			id = network.NodeID(n.Name)
			renamed++
		}
		nodes[i].ID = input.Unique(taken, id)
		if nodes[i].ID != id && !slices.Contains(shared, id) {
			shared = append(shared, id)
		}
	}
	if byName && renamed > 0 {
		b.note("took the nodes' names for their IDs (--keep-ids keeps the file's own)")
	}
	if len(shared) > 0 {
		b.note("numbered the nodes that share a name: %s", english.Some(shared))
	}
}

func (b *builder) indexNames() {
	for i, n := range b.carrier.Nodes {
		for _, name := range []string{n.Name, string(n.ID), string(n.City)} {
			name = source.Fold(name)
			if other, taken := b.byName[name]; taken && other != i {
				b.byName[name] = -1
			} else if name != "" {
				b.byName[name] = i
			}
		}
	}
}

// find looks a node up by the file's ID, then by its new ID, then by its name in any case.
func (b *builder) find(name string) (int, bool) {
	if i, ok := b.index[name]; ok {
		return i, true
	}
	if i, ok := b.byName[source.Fold(name)]; !ok || i >= 0 {
		return i, ok
	}
	i := slices.IndexFunc(b.carrier.Nodes, func(n network.Node) bool { return string(n.ID) == name })
	return i, i >= 0
}

// resolve returns the ID of the node that a file's field names. One that does
// not exist is left as it is, for validation to report.
func (b *builder) resolve(name string) network.NodeID {
	i, ok := b.find(name)
	if !ok {
		return network.NodeID(unscoped(name))
	}
	if _, byID := b.index[name]; !byID && string(b.carrier.Nodes[i].ID) != name {
		b.matchedByName = append(b.matchedByName, name)
	}
	return b.carrier.Nodes[i].ID
}

// nodesOfFlag returns the nodes that a flag names: one, or several separated by commas.
func (b *builder) nodesOfFlag(flag, names string) (chosen []int) {
	if i, ok := b.find(source.Tidy(names)); ok {
		return []int{i}
	}
	for name := range strings.SplitSeq(names, ",") {
		if i, ok := b.find(source.Tidy(name)); ok {
			chosen = append(chosen, i)
			continue
		}
		ids := make([]string, len(b.carrier.Nodes))
		for i, n := range b.carrier.Nodes {
			ids[i] = string(n.ID)
		}
		if near := source.Nearest(name, ids); near != "" {
			b.faults.Addf(b.start(), flag, "there is no node %s; did you mean %q?", english.Quote(name), near)
		} else {
			b.faults.Addf(b.start(), flag, "there is no node %s; the nodes are %s",
				english.Quote(name), english.Some(ids))
		}
	}
	return chosen
}
