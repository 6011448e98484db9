package importer

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
	"github.com/lightpact/lightpact/network"
)

// In the tables of the Open Fibre Data Standard, a header is a field's path in
// the JSON, such as nodes/0/name, and the column id is the network's.
var (
	ofdsNetworks = table.Schema{
		Name: "networks",
		Columns: []table.Column{
			{Name: "id"}, {Name: "name"},
			{Name: "publisher", Aliases: "publisherid publishername crsname", Lenient: true},
		},
		Needs: [][]string{{"id"}, {"name"}, {"publisher"}}, Limit: network.MaxNodes, Comments: true,
	}
	ofdsNodes = table.Schema{
		Name: "nodes",
		Columns: []table.Column{
			{Name: "id"}, {Name: "nodes_0_id"}, {Name: "nodes_0_name"},
			{Name: "nodes_0_location", Aliases: "nodes0locationcoordinates"},
		},
		Needs: [][]string{{"nodes_0_id"}, {"nodes_0_name", "nodes_0_location"}},
		Limit: network.MaxNodes, Comments: true,
	}
	ofdsSpans = table.Schema{
		Name: "spans",
		Columns: []table.Column{
			{Name: "id"}, {Name: "spans_0_id"}, {Name: "spans_0_name"}, {Name: "spans_0_start"}, {Name: "spans_0_end"},
			{Name: "spans_0_status"}, {Name: "spans_0_directed", Type: table.Word},
			{Name: "spans_0_route", Aliases: "spans0routecoordinates"},
			{Name: "spans_0_fibrelength", Type: table.Measure},
		},
		Needs: [][]string{{"spans_0_id"}, {"spans_0_start", "spans_0_route"}},
		Limit: network.MaxLinks, MaxRows: linkTable.MaxRows, Comments: true,
	}
)

var ofdsPath = sync.OnceValue(func() *regexp.Regexp {
	const lists = "nodes|spans|phases|organisations|contracts|wayleaves|links"
	return regexp.MustCompile(`(?i)^(?:(?:` + lists + `)[/_. ]0[/_. ]|publisher/|crs/)\w`)
})

func isOFDSTables(sheets []table.Sheet) bool {
	return slices.ContainsFunc(sheets, func(sheet table.Sheet) bool {
		return slices.ContainsFunc(sheet.Header(ofdsNodes, source.Options{}), ofdsPath().MatchString)
	})
}

// ofdsPackage puts the standard's tables back together as its JSON.
type ofdsPackage struct {
	networks *document.Value
	byID     map[string]*document.Value
	faults   source.Faults
}

func readOFDSTables(at source.Place, sheets []table.Sheet, o Options) (Draft, error) {
	p := ofdsPackage{networks: document.NewList(at), byID: map[string]*document.Value{}}
	// The standard has dozens of fields, and one note says that they are left out.
	onlyFaults := o.Options
	onlyFaults.Notify = nil
	for _, sheet := range sheets {
		schemas := []table.Schema{ofdsSpans, ofdsNodes, ofdsNetworks}
		i := slices.IndexFunc(schemas, func(s table.Schema) bool { return sheet.Fit(s, onlyFaults).Fits() })
		if i < 0 {
			o.Notef(sheet.Start(), "left out this table, which is not the standard's networks, nodes or spans")
			continue
		}
		rows, err := sheet.Records(schemas[i], onlyFaults)
		p.faults.Add(sheet.Start(), "", err)
		for _, row := range rows.List() {
			p.add(schemas[i].Name, row)
		}
	}
	if err := p.faults.Err(); err != nil {
		return Draft{}, err
	}
	hasParts := slices.ContainsFunc(p.networks.Items, func(n *document.Value) bool {
		return len(n.Get("nodes").Items)+len(n.Get("spans").Items) > 0
	})
	if !hasParts && len(p.networks.Items) == 1 {
		return Draft{name: p.networks.Item(0).Get("name").String()}, nil
	} else if !hasParts {
		return Draft{}, nil
	}
	root := document.NewMap(at)
	root.Set("networks", p.networks)
	return readOFDS(root, o)
}

// add puts a row of a table in its network.
func (p *ofdsPackage) add(list string, row *document.Value) {
	id := row.Get("id").String()
	if p.byID[id] == nil {
		n := record(row.Place, map[string]string{"id": id})
		n.Set("nodes", document.NewList(row.Place))
		n.Set("spans", document.NewList(row.Place))
		p.byID[id] = n
		p.networks.Items = append(p.networks.Items, n)
	}
	if list == "networks" {
		p.byID[id].Set("name", row.Get("name"))
		return
	}
	item := document.NewMap(row.Place)
	for key, value := range row.Fields() {
		switch field, own := strings.CutPrefix(key.Text, list+"_0_"); {
		case !own:
		case field == "location", field == "route":
			item.Set(field, p.geometry(field, value))
		case field == "fibrelength":
			item.Set("fibreLength", value)
		default:
			item.Set(field, value)
		}
	}
	p.byID[id].Get(list).Items = append(p.byID[id].Get(list).Items, item)
}

// geometry turns a cell into GeoJSON.
func (p *ofdsPackage) geometry(field string, cell *document.Value) *document.Value {
	position := func(p orb.Point) *document.Value {
		return document.NewList(cell.Place,
			document.NewScalar(cell.Place, formatFloat(p.Lon())), document.NewScalar(cell.Place, formatFloat(p.Lat())))
	}
	line := func(points orb.LineString) *document.Value {
		list := document.NewList(cell.Place)
		for _, point := range points {
			list.Items = append(list.Items, position(point))
		}
		return list
	}
	shape, _ := wkt.Unmarshal(asWKT(field, cell.Text)) // with an error there is no shape
	coordinates := document.NewList(cell.Place)
	switch shape := shape.(type) {
	case orb.Point:
		coordinates = position(shape)
	case orb.LineString:
		coordinates = line(shape)
	case orb.MultiLineString:
		for _, part := range shape {
			coordinates.Items = append(coordinates.Items, line(part))
		}
	}
	if _, isPoint := shape.(orb.Point); len(coordinates.Items) == 0 || isPoint != (field == "location") {
		example := map[string]string{"location": "POINT (140.8 38.2)", "route": "LINESTRING (140.8 38.2, 141 39)"}
		p.faults.Addf(cell.Place, field, "expected the likes of %s, but found %s", example[field], cell.Describe())
		return nil
	}
	geometry := record(cell.Place, map[string]string{"type": shape.GeoJSONType()})
	geometry.Set("coordinates", coordinates)
	return geometry
}

// heights finds the Z of POINT Z, and the third number of a position.
var heights = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(point|string) ?z|([-\d.e]+ [-\d.e]+) [-\d.e]+`)
})

// asWKT drops heights, and rewrites the forms of the standard's version 0.1: x;y for a point, and x,y;x,y for a line.
func asWKT(field, text string) string {
	switch {
	case strings.Contains(text, "("):
		return heights().ReplaceAllString(text, "$1$2")
	case field == "location":
		return "POINT (" + strings.ReplaceAll(text, ";", " ") + ")"
	}
	return "LINESTRING (" + strings.NewReplacer(",", " ", ";", ",").Replace(text) + ")"
}
