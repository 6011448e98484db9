package importer

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

// imported reads the files as one network, and returns it with the notes.
func imported(o Options, paths ...string) (c network.Carrier, notes string, err error) {
	o.Notify = func(note string) { notes += note + "\n" }
	drafts, err := Read(paths, o)
	if err != nil {
		return c, notes, err
	}
	if len(drafts) != 1 {
		return c, notes, fmt.Errorf("%d networks", len(drafts))
	}
	c, err = drafts[0].Carrier("x", o)
	return c, notes, err
}

func in(folder, names string) (paths []string) {
	for name := range strings.FieldsSeq(names) {
		paths = append(paths, filepath.Join(folder, name))
	}
	return paths
}

// written saves pairs of a name and a text, and returns their paths.
func written(t *testing.T, pairs ...string) (paths []string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		paths = append(paths, filepath.Join(t.TempDir(), pairs[i]))
		if err := os.WriteFile(paths[i/2], []byte(pairs[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func outline(c network.Carrier) (lines []string) {
	for _, n := range c.Nodes {
		if n.Lat != nil {
			lines = append(lines, fmt.Sprint(n.ID, " ", *n.Lat, *n.Lon))
		} else {
			lines = append(lines, string(n.ID))
		}
	}
	for _, l := range c.Links {
		lines = append(lines, fmt.Sprintf("%s: %v km, costs %s", l.ID, l.LengthKm, l.RepairCost))
	}
	return lines
}

var ring = []string{
	"仙台 38.27 140.87", "Yamagata 38.26 140.34", "no 37.76 140.47",
	"仙台-Yamagata: 60 km, costs 6", "仙台-Yamagata (2): 75.5 km, costs 7.55", "Yamagata-no: 90 km, costs 9",
}

var perKm = Options{CostPerKm: new(network.Money(network.Unit / 10))}

func TestEveryFormatGivesTheSameNetwork(t *testing.T) {
	for files, told := range map[string]string{
		"ring-nodes.csv ring-links.csv":           "kept 1 parallel link",
		"ring-links.csv ring-nodes.csv":           "assumed 8 wavelengths",
		"ring.graphml":                            `left out 1 link from a node to itself, at "no"`,
		"ring.json":                               `read "pos" as longitude, latitude`,
		"ring-gnpy.json":                          `left out 1 element on no chain between two sites: "spare"`,
		"ring-ofds.json":                          "left out 1 span not yet built",
		"ring-ofds-nodes.csv ring-ofds-spans.csv": "left out 1 span not yet built",
		"ring-nodes.geojson ring-spans.geojson":   "joined 2 route ends",
	} {
		c, notes, err := imported(perKm, in("testdata", files)...)
		if diff := cmp.Diff(ring, outline(c)); err != nil || diff != "" {
			t.Errorf("%s: %v %s", files, err, diff)
		}
		if !strings.Contains(notes, told) {
			t.Errorf("%s: the notes lack %q:\n%s", files, told, notes)
		}
	}
}

func TestSNDlib(t *testing.T) {
	c, notes, err := imported(Options{}, "testdata/ring-sndlib.txt")
	if err != nil {
		t.Fatal(err)
	}
	want := slices.Concat(ring[:3], []string{"L1: 46.3 km, costs 10", "L2: 46.3 km, costs 10", "L3: 56.8 km, costs 10"})
	demands := []network.Demand{{ID: "D1", From: "仙台", To: "no", Gbps: 2_500_000, Priority: network.Unit}}
	diff := cmp.Diff(want, outline(c)) + cmp.Diff(demands, c.Demands)
	if diff != "" || !strings.Contains(notes, "left out 1 demand of no traffic") {
		t.Error(diff, notes)
	}
}

func TestWorkbookOfNodesLinksAndDemands(t *testing.T) {
	book := excelize.NewFile()
	for sheet, rows := range map[string][][]any{
		"Sheet1": {{"Read me first"}},
		"拠点": {
			{"Backbone, as built"}, {}, {"緯度", "経度", "拠点名"},
			{38.27, 140.87, "仙台"}, {38.26, 140.34, "Yamagata "}, {37.76, 140.47, "no"},
		},
		"Fibre": {
			{"A end", "Z end", "Length (m)"},
			{"仙台", "Yamagata", 60000}, {"仙台", "yamagata", 75500}, {"Yamagata", "no", "90 000"},
		},
		"Load": {{"From", "To", "Mbps"}, {"仙台", "no", 0.1 + 200.2}},
	} {
		if _, err := book.NewSheet(sheet); err != nil {
			t.Fatal(err)
		}
		for i, row := range rows {
			if err := book.SetSheetRow(sheet, fmt.Sprint("B", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	c, notes, err := imported(perKm, written(t, "backbone.xlsx", data.String())...)
	if diff := cmp.Diff(ring, outline(c)); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
	if len(c.Demands) != 1 || c.Demands[0].Gbps.String() != "0.2003" ||
		!strings.Contains(notes, "[Sheet1]: left out this sheet") {
		t.Error(c.Demands, notes)
	}
}

func TestQuirks(t *testing.T) {
	for name, c := range map[string]struct {
		file, text string
		options    Options
		want       []string
	}{
		"links alone": {"l.csv", "a,b,cost\n1,2,3\n2,3,\n",
			Options{}, []string{"1", "2", "3", "1-2: 0 km, costs 3", "2-3: 0 km, costs 3"}},
		"ends by position": {"g.json", `{"nodes": [{"id": "p"}, {"id": "q"}], "links": [{"source": 0, "target": 1}]}`,
			Options{}, []string{"p", "q", "p-q: 0 km, costs 10"}},
		"a drawing's coordinates": {"g.json",
			`{"nodes": [{"id": [0, 1], "pos": [10, 20]}, {"id": "q", "pos": [300, 400]}], "links": []}`,
			Options{}, []string{"0,1", "q"}},
		"as Python writes it": {"g.json",
			`{"nodes": [{"id": 1.0, "name": "NaN", "lat": NaN}, {"id": 2}], "links": [{"source": 1, "target": 2.0}]}`,
			Options{}, []string{"NaN", "2", "NaN-2: 0 km, costs 10"}},
		"both directions": {"l.csv", "a,b,km\np,q,5\nq,p,6\n",
			Options{MergeDirections: true}, []string{"p", "q", "p-q: 6 km, costs 10"}},
		"own headers": {"l.csv", "von,nach\np,q\n",
			Options{Options: source.Options{Columns: map[string]string{"a": "Von", "b": "Nach"}}},
			[]string{"p", "q", "p-q: 0 km, costs 10"}},
		"networks that reuse IDs": {"n.jsonl",
			`{"id": "m", "nodes": [{"id": "1"}], "spans": []}` + "\n" + `{"id": "n", "nodes": [{"id": "1"}]}`,
			Options{}, []string{"1", "1 (2)"}},
		"one of two networks": {"n.json",
			`{"networks": [{"name": "m", "nodes": [{"id": "p"}]}, {"name": "n", "nodes": [{"id": "q"}]}]}`,
			Options{Network: "N"}, []string{"q"}},
	} {
		got, _, err := imported(c.options, written(t, c.file, c.text)...)
		if diff := cmp.Diff(c.want, outline(got)); err != nil || diff != "" {
			t.Errorf("%s: %v %s", name, err, diff)
		}
	}
}

func TestFaultsNameTheirCells(t *testing.T) {
	_, _, err := imported(Options{Borders: []string{"Akitta"}}, written(t,
		"nodes.csv", "id,lat,lon\nSendai,140.87,38.27\nAkita,,\nAkita,,\n",
		"links.csv", "a,b,repair cost\nSendai,Akita,-1\nSendai,Morioka,1\nSendai,,1\n")...)
	for _, want := range []string{
		"6 problems",
		"nodes.csv:2:2: lat: 140.87 is not between",
		`nodes.csv:4:1: id: duplicate ID "Akita": line 3`,
		"links.csv:2:3: repair_cost: -1 is negative",
		`links.csv:3:2: b: there is no node "Morioka"`,
		"links.csv:4: b: is missing",
		`--border: there is no node "Akitta"; did you mean "Akita"?`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q in %v", want, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ want, text string }{
		{"declares XML entities", `<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>`},
		{"limit of 64 deep", "<graphml>" + strings.Repeat("<graph><node>", 100)},
		{"limit of 2000 nodes", "<graphml><graph>" + strings.Repeat(`<node id="n"/>`, 2001) + "</graph></graphml>"},
		{"limit of 10000", "a,b\n" + strings.Repeat("p,q\n", 10_001)},
		{"is never closed", "?SNDlib native format; type: network\nNODES (\n p\n"},
		{"no network in a known", `{"type": "Topology", "objects": []}`},
		{"has no points and no lines", `{"type": "FeatureCollection", "features": []}`},
		{`:1:51: coordinates: ["n/a", "1"] is no position`,
			`{"spans": [{"id": "s", "route": {"coordinates": [ ["n/a", 1], [2, 2], [3, 3]]}}]}`},
		{"has no header for nodes", "Dear all,\nthe file is attached.\n"},
		{"only a ROADM may branch", `{"elements": [{"uid": "p", "type": "Roadm"}, {"uid": "f"}],
			"connections": [{"from_node": "p", "to_node": "f"},
			                {"from_node": "f", "to_node": "f"}, {"from_node": "f", "to_node": "p"}]}`},
	} {
		_, _, err := imported(Options{}, written(t, "file", c.text)...)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q in %v", c.want, err)
		}
	}
}

func TestPublicNetworks(t *testing.T) {
	folder := filepath.Join(testkit.Shared(t), "data")
	for files, want := range map[string][3]int{
		"node-link/japan12.json": {12, 17}, "node-link/japan25.json": {25, 43}, "node-link/japan48.json": {48, 82},
		"node-link/germany50.json": {50, 88, 662}, "node-link/nobel-eu.json": {28, 41, 378},
		"node-link/polska.json": {12, 18, 66},
		"graphml/Sinet.graphml": {74, 76}, "graphml/Iij.graphml": {37, 66}, "graphml/WideJpn.graphml": {30, 33},
		"graphml/Ntt.graphml": {47, 216}, "graphml/AttMpls.graphml": {25, 57}, "graphml/Sprint.graphml": {11, 18},
		"gnpy/coronet-global.xlsx": {100, 136}, "gnpy/coronet.json": {75, 99}, "gnpy/mesh-example.json": {5, 6},
		"ofds/example.json": {2, 1}, "ofds/chorus.json": {45, 56}, "ofds/liquid-uganda.json": {10, 9},
		"ofds/liquid-uganda-spans.geojson":                                  {10, 9},
		"ofds/liquid-uganda-nodes.geojson ofds/liquid-uganda-spans.geojson": {10, 9},

		"sndlib/germany50.txt": {50, 88, 662}, "sndlib/janos-us.txt": {26, 84, 650},
	} {
		c, _, err := imported(Options{}, in(folder, files)...)
		if got := [3]int{len(c.Nodes), len(c.Links), len(c.Demands)}; err != nil || got != want {
			t.Errorf("%s: %v nodes, links and demands, want %v: %v", files, got, want, err)
		}
		readsBack(t, c)
	}
}

// readsBack checks that a carrier comes through its YAML unchanged, and valid.
func readsBack(t *testing.T, c network.Carrier) {
	t.Helper()
	var text bytes.Buffer
	if err := document.WriteYAML(&text, c); err != nil {
		t.Fatal(err)
	}
	file := input.File{Name: "out.yaml", Data: text.Bytes()}
	again, err := input.Decode(file, input.Options{}, network.Carrier.Validate)
	if diff := cmp.Diff(c, again, cmpopts.EquateEmpty()); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
}

func FuzzImport(f *testing.F) {
	samples, _ := filepath.Glob("testdata/ring*")
	for _, path := range samples {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Add([]byte("a;b;cost;occupied\nnull;~;1.234,5;1-3\n<<;\"x: #y\";0;\n"))
	f.Add([]byte("Node A,Node Z,Distance (km),Distance (km),Cost (per km),Status\np,q,1,2,3,ok\nQ,r,1,,,planned\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := readFile(source.File{Name: "file", Data: data}, perKm)
		if err != nil {
			return
		}
		if c, err := d.Carrier("x", perKm); err == nil {
			readsBack(t, c)
		}
	})
}

func TestTablesGiveHoursToLinksAndRepairsToNodes(t *testing.T) {
	paths := written(t, "nodes.csv", "Site;repair_cost;repair_hours\np;2,5;90 min\nq;;\n",
		"links.csv", "From,To,repair_hours\np,q,1.5 d\nq,p,\n")
	c, _, err := imported(Options{Crews: new(3), RepairHours: new(network.Hours(network.Unit))}, paths...)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(*c.Crews, c.RepairHours, c.Nodes[0].RepairCost, c.Nodes[0].RepairHours, c.Links[0].RepairHours)
	if got != "3 1 2.5 1.5 36" || c.Nodes[1].RepairCost != nil || c.Links[1].RepairHours != nil {
		t.Errorf("got %s, in %+v", got, c)
	}
}

func TestOlderTablesAndGraphsGainNoRepairs(t *testing.T) {
	for _, files := range [][]string{
		{"nodes.csv", "Site,Repair cost,repair_hours\np,2,ask\nq,,\n", "links.csv", "From,To,Repair time\np,q,4\n"},
		{"g.json", `{"nodes": [{"id": "p", "repair_cost": "high"}, {"id": "q", "Repair cost": 3}],
			"links": [{"source": "p", "target": "q", "repair_time": 4}]}`},
	} {
		c, _, err := imported(Options{}, written(t, files...)...)
		if err != nil {
			t.Fatal(err)
		}
		if c.Nodes[0].RepairCost != nil || c.Nodes[1].RepairCost != nil || c.Links[0].RepairHours != nil {
			t.Errorf("%s gave %+v", files[0], c)
		}
	}
}
