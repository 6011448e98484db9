package importer

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

// One line runs north past three sites, a branch leaves it, and a fourth site is 3.3 km off it.
const (
	mapKML = `<kml><Document><Folder><name>Sites</name>
<Placemark><name>p</name><Point><coordinates>140,0.001,0</coordinates></Point></Placemark>
<Placemark><name>q</name><Point><coordinates> 140.005, 1 </coordinates></Point></Placemark>
<Placemark><name>r</name><Point><coordinates>140,3</coordinates></Point></Placemark>
<Placemark><name>s</name><Point><coordinates>141,2.5</coordinates></Point></Placemark>
<Placemark><name>off</name><Point><coordinates>140.03,0.5</coordinates></Point></Placemark></Folder>
<Placemark><name>trunk</name><ExtendedData><Data name="Repair cost"><value>30</value></Data></ExtendedData>
<LineString><coordinates>140,0,0 140,1.5,0
140,3,0</coordinates></LineString></Placemark>
<Placemark><name>branch</name><MultiGeometry><LineString><coordinates>141,2.5 140.5,2.4 140,2.5</coordinates>
</LineString></MultiGeometry></Placemark>
<Folder><name>Planned routes</name><Placemark><name>later</name>
<LineString><coordinates>141,2.5 140,3</coordinates></LineString></Placemark></Folder></Document></kml>`
	mapSites = "name,lat,lon\np,0.001,140\nq,1,140.005\nr,3,140\ns,2.5,141\noff,0.5,140.03\n"
)

func featureOf(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type": "Feature", "properties": {%s}, "geometry": {"type": %q, "coordinates": %s}}`,
		properties, kind, coordinates)
}

func collection(features ...string) string {
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",\n") + "]}"
}

var (
	mapPoints = []string{
		featureOf(`"name": "p"`, "Point", "[140, 0.001]"), featureOf(`"name": "q"`, "Point", "[140.005, 1]"),
		featureOf(`"name": "r"`, "Point", "[140, 3]"), featureOf(`"Name": "s"`, "MultiPoint", "[[141, 2.5]]"),
		featureOf(`"name": "off"`, "Point", "[140.03, 0.5]"),
	}
	mapLines = []string{
		featureOf(`"name": "trunk", "repair_cost": 30`, "LineString", "[[140, 0], [140, 1.5], [140, 3]]"),
		featureOf(`"id": 2, "name": "branch"`, "MultiLineString", "[[[141, 2.5], [140.5, 2.4], [140, 2.5]]]"),
		featureOf(`"name": "later", "status": "Planned"`, "LineString", "[[141, 2.5], [140, 3]]"),
	}
)

func kmz(text string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	testkit.Must(testkit.Must(archive.Create("doc.kml")).Write([]byte(text)))
	if err := archive.Close(); err != nil {
		panic(err)
	}
	return packed.String()
}

func links(c network.Carrier) (lines []string) {
	for _, l := range c.Links {
		lines = append(lines, fmt.Sprintf("%s: %s to %s, %.0f km, %s, %v",
			l.ID, l.A, l.B, l.LengthKm, l.RepairCost, l.Route))
	}
	return lines
}

func TestEveryMapGivesTheSameNetwork(t *testing.T) {
	want := []string{
		"p-q: p to q, 111 km, 10, [[140 0] [140 1]]",
		"q-junction near r: q to junction near r, 167 km, 15, [[140 1] [140 2.5]]",
		"junction near r-r: junction near r to r, 56 km, 5, [[140 2.5] [140 3]]",
		"branch: s to junction near r, 113 km, 10, [[141 2.5] [140.5 2.4] [140 2.5]]",
	}
	for _, files := range [][]string{
		{"map.kml", mapKML},
		{"map.kmz", kmz(mapKML)},
		{"map.geojson", collection(append(mapPoints, mapLines...)...)},
		{"lines.geojson", collection(mapLines...), "points.geojson", collection(mapPoints...)},
		{"sites.csv", mapSites, "lines.json", collection(mapLines...)},
	} {
		c, notes, err := imported(Options{}, written(t, files...)...)
		if diff := cmp.Diff(want, links(c)); err != nil || diff != "" {
			t.Errorf("%s: %v %s", files[0], err, diff)
		}
		for _, told := range []string{
			`joined 3 line ends to the site within 1 km (--join-km), the farthest first: "p" 0.11 km`,
			`pass within 1 km, the farthest first: "q" 0.56 km`, `(--unbuilt keeps it): "later"`,
			`(--join-km 3.4 reaches them all); the nearest line is this far: "off" 3.34 km`,
		} {
			if !strings.Contains(notes, told) {
				t.Errorf("%s: the notes lack %q:\n%s", files[0], told, notes)
			}
		}
	}
	c, _, err := imported(Options{JoinKm: new(3.4), Unbuilt: true}, written(t, "map.kml", mapKML)...)
	if err != nil || len(c.Links) != 6 || len(Summarise(c).Parts) != 1 {
		t.Error(links(c), err)
	}
}

func TestLinesThatNameTheirEnds(t *testing.T) {
	// The first is drawn backwards.
	lines := collection(featureOf(`"from": "p", "to": "q"`, "LineString", "[[140, 1], [140, 0]]"),
		featureOf(`"from": "q", "to": "r"`, "LineString", "[[140, 1], [140, 2]]"))
	for sites, warning := range map[string]string{
		"":                              "",
		"name,lat,lon\np,,\nq,,\nr,,\n": "",
		"name,lat,lon\np,0,140\nq,1,140.1\nr,2,140\n": `though they end far from them: "q" 11.13 km`,
	} {
		files := []string{"lines.geojson", lines}
		if sites != "" {
			files = append(files, "sites.csv", sites)
		}
		c, notes, err := imported(Options{}, written(t, files...)...)
		if err != nil || len(c.Nodes) != 3 || len(c.Links) != 2 || !strings.Contains(notes, warning) {
			t.Fatal(sites, links(c), notes, err)
		}
		for _, n := range c.Nodes {
			if want := float64(n.ID[0] - 'p'); *n.Lat != want {
				t.Errorf("with the sites %q, %s is at %v° N", sites, n.ID, *n.Lat)
			}
		}
	}
}

func TestASpanKeepsItsRouteFromAToB(t *testing.T) {
	c, notes, err := imported(Options{}, written(t, "ofds.json", `{"nodes": [
		{"id": "p", "location": {"coordinates": [140, 1]}}, {"id": "q", "location": {"coordinates": [140, 2]}}],
		"spans": [{"id": "s", "start": "p", "end": "q", "route": {"coordinates": [[140, 2], [141, 1.5], [140, 1]]}},
		{"id": "astray", "start": "p", "end": "q", "route": {"coordinates": [[140, 1], [140, 3]]}}]}`)...)
	if err != nil || fmt.Sprint(c.Links[0].Route) != "[[140 1] [141 1.5] [140 2]]" {
		t.Error(links(c), err)
	}
	if !strings.Contains(notes, `check which is right: "astray"`) {
		t.Error(notes)
	}
}

func TestWhatIsSaidOfALinkIsUnderstoodOrQuestioned(t *testing.T) {
	beside := func(properties, coordinates string) string {
		return collection(featureOf(`"name": "old"`, "LineString", "[[140, 0], [140, 1]]"),
			featureOf(properties, "LineString", coordinates))
	}
	const east = "[[141, 0], [141, 1]]"
	for _, c := range []struct {
		text, warning string
		links         int
	}{
		{beside(`"name": "new", "State": "planned"`, east), `(--unbuilt keeps it): "new"`, 1},
		{beside(`"phase": "Under construction"`, east), `not built: "phase"`, 2},
		{beside(`"planned": true`, east), `not built: "planned"`, 2},
		{beside(`"in_service": "no"`, east), `not built: "in_service"`, 2},
		{beside(`"name": "Coast (proposed)"`, east), `not built: "name"`, 2},
		{beside(`"Cost (thousands)": 2`, east), `not built: "Cost (thousands)"`, 2},
		{beside(`"name": "new"`, "[[141, 0], [0, 0], [141, 1]]"), `from these lines: "new"`, 2},
		{strings.Replace(mapKML, "Planned routes", "計画ルート", 1), `(--unbuilt keeps it): "later"`, 4},
		{strings.Replace(mapKML, "Planned routes", "fibre_planned_2030", 1), `(--unbuilt keeps it): "later"`, 4},
		{`{"nodes": [{"id": "p"}, {"id": "q"}],
			"spans": [{"id": "s", "start": "p", "end": "q", "status": "inactive"}]}`,
			"though inactive", 1},
		{"From,To,km,Status\np,q,5,live\nq,r,6,geplant", `leaves one out): "geplant"`, 2},
		{"From,To,km,Notes\np,q,5,aerial\nq,r,6,planned for 2030", `the column "Notes", though`, 2},
	} {
		carrier, notes, err := imported(Options{}, written(t, "net", c.text)...)
		isLong := slices.ContainsFunc(carrier.Links, func(l network.Link) bool { return l.LengthKm > 200 })
		warned := slices.ContainsFunc(strings.Split(notes, "\n"), func(note string) bool {
			return source.IsWarning(note) && strings.Contains(note, c.warning)
		})
		if err != nil || len(carrier.Links) != c.links || isLong || !warned {
			t.Errorf("%s gives %v, %v and not %q:\n%s", c.text, links(carrier), err, c.warning, notes)
		}
	}
}

func TestFaultyMaps(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{strings.Replace(mapKML, "140,3<", "3,140<", 1), `map:4: coordinates: "3,140" is no position`},
		{strings.Replace(mapKML, "140,1.5,0", "140;1.5", 1), `"140;1.5" is no position`},
		{featureOf("", "Point", "[15681000, 4617000]"), "in degrees (WGS 84)"},
		{featureOf("", "linestring", "[[0, 0], [1, 1]]"), "is no GeoJSON geometry"},
		{`<kml><NetworkLink><Link><href>more.kml</href></Link></NetworkLink></kml>`, "has no points and no lines"},
		{kmz(mapKML)[:200], "damaged ZIP"},
	} {
		_, _, err := imported(Options{}, written(t, "map", c.text)...)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q in %v", c.want, err)
		}
	}
}

func FuzzMaps(f *testing.F) {
	for _, text := range []string{mapKML, kmz(mapKML), collection(append(mapPoints, mapLines...)...)} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := readFile(source.File{Name: "map", Data: data}, Options{})
		if err != nil {
			return
		}
		if c, err := d.Carrier("x", Options{}); err == nil {
			readsBack(t, c)
		}
	})
}

func TestACarrierIsNotNamedAfterAFileType(t *testing.T) {
	named := strings.Replace(mapKML, "<Document>", "<Document><name>Tosa Fibre.kml</name>", 1)
	c, _, err := imported(Options{}, written(t, "map.kml", named)...)
	if err != nil || c.Name != "Tosa Fibre" {
		t.Errorf("the name is %q, with error %v", c.Name, err)
	}
}
