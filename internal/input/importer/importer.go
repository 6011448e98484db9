// Package importer makes a carrier from another tool's files. A format's reader
// only lists what the file holds, as a draft; [Draft.Carrier] then treats all
// formats alike, and says what it assumed, merged or left out.
package importer

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// Options are the choices that a file leaves open. The zero value works.
type Options struct {
	source.Options
	// Network picks one of several networks in a file, by name or ID.
	Network string
	// Unbuilt keeps what a file marks as planned or decommissioned.
	Unbuilt bool
	// KeepIDs keeps serial numbers and UUIDs as IDs, which otherwise give way to names.
	KeepIDs bool
	// MergeDirections takes two links in opposite directions for one fibre in any format.
	MergeDirections bool
	// JoinKm, if set, replaces [DefaultJoinKm].
	JoinKm *float64
	// Tables says what a table holds, by the name of its sheet or its CSV file.
	Tables map[string]Kind
	// DemandFiles are read after the others, and their tables as demands.
	DemandFiles []string

	Wavelengths   int
	LightpathGbps network.Quantity
	// RepairCost and CostPerKm price the links that have no cost of their own.
	RepairCost, CostPerKm *network.Money
	// ReachKm, Crews and RepairHours, if set, replace the carrier's own.
	ReachKm     *network.Quantity
	Crews       *int
	RepairHours *network.Hours

	// Borders names the nodes to join to a new outside node.
	Borders []string
	// Demands asks for traffic from outside, each as NODE[=GBPS[:PRIORITY]]. The node "all" is every inside node.
	Demands []string

	// onlyDemands is set for one of the DemandFiles, and hasLinks if the files before this one have links.
	onlyDemands, hasLinks bool
}

// picks reports whether --network gives this name or ID.
func (o Options) picks(name, id string) bool {
	return o.Network != "" && (strings.EqualFold(o.Network, name) || o.Network == id)
}

func noSuchNetwork(at source.Place, o Options, names []string) error {
	return at.Errorf("has no network %q; --network may name %s", o.Network, english.Some(names))
}

// Draft is what one network's files hold. Its records are maps, keyed by the
// columns of nodeTable, linkTable and [input.DemandTable].
type Draft struct {
	// File is the first of the files.
	File                  string
	name                  string
	nodes, links, demands []*document.Value
	// implied holds nodes that are only known from the links that end at them.
	implied []*document.Value
	// routes holds the course on the ground of each link that has one.
	routes map[*document.Value]orb.LineString
	// drawn is set if the links are lines on a map, which are yet to be joined to the nodes.
	drawn bool
	// byHand is set for a format that people write by hand. Its IDs are kept, and its mistakes are faults.
	byHand bool
	// ambiguous is set if the links come from a table that has rates too, and so may hold demands.
	ambiguous bool
	// maybeLinks is a table that was taken for demands only because it has rates.
	maybeLinks *candidate
	// assigned holds the names of the tables that [Options.Tables] gave a kind.
	assigned []string
	// native is set for a file that is a carrier already.
	native *network.Carrier
}

// jsonFormats are tried in order.
var jsonFormats = []struct {
	recognise func(root *document.Value) bool
	read      func(root *document.Value, o Options) (Draft, error)
}{
	{isNative, readNative},
	{isGNPy, readGNPy},
	{isOFDS, readOFDS},
	{isOFDSGeoJSON, readOFDSGeoJSON},
	{isNodeLink, readNodeLink},
	{isGeoJSON, readGeoJSON},
}

const knownFormats = "CSV or Excel tables, KML, KMZ, GeoJSON, GNPy, OFDS, GraphML, " +
	"NetworkX node-link JSON or SNDlib's native text"

// Read recognises each file by what it holds, and gathers the files into
// networks: a file starts a new one if the last already has what it brings.
func Read(paths []string, o Options) ([]Draft, error) {
	var drafts []Draft
	var faults source.Faults
	var assigned []string
	for i, path := range slices.Concat(paths, o.DemandFiles) {
		last := len(drafts) - 1
		o.onlyDemands = i >= len(paths)
		o.hasLinks = last >= 0 && (len(drafts[last].links) > 0 && !drafts[last].ambiguous || drafts[last].native != nil)
		f, err := source.Read(path)
		var d Draft
		if err == nil {
			d, err = readFile(f, o)
		}
		faults.Add(f.Start(), "", err)
		assigned = append(assigned, d.assigned...)
		if o.onlyDemands && last >= 0 && len(d.demands) > 0 {
			// A workbook may be named twice: as the network, and as its demands.
			drafts[last].demands = slices.DeleteFunc(drafts[last].demands, func(r *document.Value) bool {
				return r.File == d.demands[0].File
			})
		}
		if last < 0 || !drafts[last].absorb(d) {
			drafts = append(drafts, d)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(o.Tables)) {
		if len(faults) == 0 && !slices.ContainsFunc(assigned, func(own string) bool { return namesTable(name, own) }) {
			faults.Addf(source.Place{}, "--table", "no sheet or CSV file that was read is called %q", name)
		}
	}
	return drafts, faults.Err()
}

// readFile recognises and reads one file.
func readFile(f source.File, o Options) (Draft, error) {
	d, err := recognise(f, o)
	d.File = f.Name
	return d, err
}

func recognise(f source.File, o Options) (Draft, error) {
	if err := f.CheckFormat(); err != nil {
		return Draft{}, err
	}
	if members, err := f.Unzip(".kml"); err != nil && f.Ext() != ".xlsx" {
		return Draft{}, err
	} else if len(members) > 0 {
		return readKMZ(f, members, o)
	}
	if f.IsZip() {
		return readTables(f, o)
	}
	text, err := f.Text(o.Options)
	if err != nil {
		return Draft{}, err
	}
	decoded := source.File{Name: f.Name, Data: text}
	var root *document.Value
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return Draft{}, f.Start().Errorf("is empty")
	case document.IsXML(text):
		return readXML(decoded, o)
	case isSNDlib(text):
		return readSNDlib(decoded, o)
	case isFeatureLines(text):
		root, err = parseFeatureLines(decoded)
	case document.IsJSON(text) && f.Ext() != ".csv",
		slices.Contains([]string{".yaml", ".yml", ".json", ".geojson"}, f.Ext()):
		root, err = parseWithNaN(decoded, o)
	default:
		return readTables(decoded, o)
	}
	if err != nil {
		return Draft{}, err
	}
	for _, format := range jsonFormats {
		if format.recognise(root) {
			return format.read(root, o)
		}
	}
	return Draft{}, f.Start().Errorf("is no network in a known format; give %s", knownFormats)
}

func readXML(f source.File, o Options) (Draft, error) {
	root, err := document.ParseXML(f.Name, f.Data)
	switch {
	case err != nil:
		return Draft{}, err
	case root.Name == "kml":
		return readKML(f.Start(), []*document.Element{root}, o)
	case root.Name == "graphml":
		return readGraphML(f, root, o)
	}
	return Draft{}, root.Errorf("<%s> is not GraphML or KML; give %s", root.Name, knownFormats)
}

// absorb adds another file's part of the same network, and reports whether it was one.
func (d *Draft) absorb(other Draft) bool {
	both := func(a, b []*document.Value) bool { return len(a) > 0 && len(b) > 0 }
	onlyDemands := len(other.nodes)+len(other.links) == 0 && other.native == nil
	if both(d.nodes, other.nodes) || both(d.links, other.links) ||
		other.native != nil || d.native != nil && !onlyDemands {
		return false
	}
	if len(d.nodes) == 0 && !onlyDemands {
		d.byHand = other.byHand
	}
	if d.name == "" {
		d.name = other.name
	}
	d.ambiguous = d.ambiguous || other.ambiguous
	d.maybeLinks = cmp.Or(d.maybeLinks, other.maybeLinks)
	if len(other.links) > 0 {
		d.routes, d.drawn = other.routes, other.drawn
	}
	d.nodes = append(d.nodes, other.nodes...)
	d.links = append(d.links, other.links...)
	d.demands = append(d.demands, other.demands...)
	d.implied = append(d.implied, other.implied...)
	return true
}
