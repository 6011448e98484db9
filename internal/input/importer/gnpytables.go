package importer

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// GNPy's workbook gives each site a type, and each link its figures twice: going east, and then going west.
var (
	gnpyNodeTable = withColumn(nodeTable, table.Column{Name: "type", Type: table.Word})
	gnpyLinkTable = withColumn(linkTable,
		table.Column{Name: "length_km", Type: table.Measure, Aliases: "distancekm", SecondName: "west_km"})
	gnpyHeader = table.Schema{
		Columns: []table.Column{
			{Name: "nodea"}, {Name: "nodez"}, {Name: "lineicatt"}, {Name: "distancekm", SecondName: "west"},
		},
		Needs: [][]string{{"nodea"}, {"nodez"}, {"lineicatt", "west"}},
	}
)

// withColumn returns the schema with a column added, in place of any of that name.
func withColumn(s table.Schema, column table.Column) table.Schema {
	s.Columns = slices.DeleteFunc(slices.Clone(s.Columns), func(c table.Column) bool { return c.Name == column.Name })
	s.Columns = append(s.Columns, column)
	return s
}

func isGNPyLinks(sheet table.Sheet) bool { return sheet.Fit(gnpyHeader, source.Options{}).Fits() }

// joinAtAmplifiers makes one link of the two that meet at an amplifier or a splice, as for GNPy's JSON.
func (t *tables) joinAtAmplifiers() {
	meeting := map[string][]*document.Value{}
	for i, link := range t.links {
		east, west := link.Get("length_km"), link.Get("west_km")
		t.links[i] = without(link, "west_km")
		if number(west) > number(east) {
			t.links[i].Set("length_km", west)
		}
		for _, end := range []string{link.Get("a").String(), link.Get("b").String()} {
			meeting[end] = append(meeting[end], t.links[i])
		}
	}
	hasTypes := slices.ContainsFunc(t.nodes, func(n *document.Value) bool { return n.Get("type") != nil })
	var sites []*document.Value
	var passed []string
	gone := map[*document.Value]bool{}
	for _, node := range t.nodes {
		id := nodeKey(node)
		two := meeting[id]
		slices.SortFunc(two, func(a, b *document.Value) int { return cmp.Compare(a.Line, b.Line) })
		// To GNPy, a site of two links is an amplifier unless it is said to be a ROADM.
		isROADM := node.Get("type").String() == "roadm" || len(two) != 2
		if isROADM {
			// These are the names that its converter gives.
			node.Set("gnpy_roadm", document.NewScalar(node.Place, "roadm "+id))
			node.Set("gnpy_transceiver", document.NewScalar(node.Place, "trx "+id))
		}
		if isROADM || !hasTypes || !extend(two[0], two[1], id) {
			sites = append(sites, without(node, "type"))
			continue
		}
		far := meeting[two[1].Get(farEnd(two[1], id)).String()]
		far[slices.Index(far, two[1])] = two[0]
		gone[two[1]] = true
		passed = append(passed, id)
		delete(meeting, id)
	}
	t.nodes = sites
	t.links = slices.DeleteFunc(t.links, func(link *document.Value) bool { return gone[link] })
	if len(passed) > 0 {
		t.o.Notef(t.file, "joined the links at %s of two links and no ROADM (the Type ROADM keeps one): %s",
			english.Count(len(passed), "site"), english.Some(passed))
	}
}

// farEnd names the field of a link's end that is not at a site.
func farEnd(link *document.Value, site string) string {
	if link.Get("a").String() == site {
		return "b"
	}
	return "a"
}

// extend has a link go on past a site, along the next. It declines to make a
// loop, and to lose a column that someone has added to GNPy's.
func extend(link, next *document.Value, site string) bool {
	start, end := link.Get(farEnd(link, site)), next.Get(farEnd(next, site))
	added := len(without(link, "a", "b", "length_km").Items) + len(without(next, "a", "b", "length_km").Items)
	first, second := link.Get("length_km"), next.Get("length_km")
	if start == nil || end == nil || start.Text == end.Text || added > 0 || (first == nil) != (second == nil) {
		return false
	}
	if link.Get("a") == start {
		link.Set("b", end)
	} else {
		link.Set("a", end)
	}
	if first != nil {
		link.Set("length_km", document.NewScalar(first.Place, formatFloat(number(first)+number(second))))
	}
	return true
}

// number returns 0 for a cell that is empty.
func number(v *document.Value) float64 {
	n, _ := v.Float()
	return n
}
