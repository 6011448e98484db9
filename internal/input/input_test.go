package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

const carrierYAML = `carrier:
  id: a
  wavelengths: 4
  lightpath_gbps: 100
  nodes:
    - {id: no}
    - {id: 1.10, transponders_per_wavelength: [1, 2, 3, 4]}
    - {id: 007}
  links:
    - &first {id: 1e3, a: no, b: 1.10, repair_cost: 0.30000000000000004}
    - {<<: *first, id: 東京 2, b: "007 "}
`

func decodeProblem(name, text string) (network.Problem, error) {
	return Decode(File{Name: name, Data: []byte(text)}, Options{}, network.Problem.Validate)
}

func TestScalarsKeepTheirText(t *testing.T) {
	p, err := decodeProblem("p.yaml", carrierYAML)
	if err != nil {
		t.Fatal(err)
	}
	want := []network.Link{
		{ID: "1e3", A: "no", B: "1.10", RepairCost: 300_000},
		{ID: "東京 2", A: "no", B: "007", RepairCost: 300_000},
	}
	if diff := cmp.Diff(want, p.Carrier.Links); diff != "" {
		t.Error(diff)
	}
	if got := p.Carrier.Nodes[1].TranspondersPerWavelength.At(3); got != 3 {
		t.Errorf("the limit on wavelength 3 is %d", got)
	}
}

func TestCasesReadAsTheStandardLibraryReadsThem(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/cases/*/*.json")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		switch {
		case filepath.Base(path) == "expected.json":
		case strings.Contains(path, "plan-"):
			sameAsJSON(t, path, network.Problem.Validate)
		default:
			sameAsJSON(t, path, network.Scenario.Validate)
		}
	}
}

func sameAsJSON[T any](t *testing.T, path string, validate func(T) error) {
	t.Helper()
	got, err := Load(path, Options{}, validate)
	data, readErr := os.ReadFile(path)
	var want T
	if err := errors.Join(err, readErr, json.Unmarshal(data, &want)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s: %s", path, diff)
	}
}

func TestEveryProblemAtOnce(t *testing.T) {
	_, err := decodeProblem("p.yaml", `carrier:
  id: ../a
  wavelengths: four
  lightpath_gbps: 100
  lightpath_gbps: 200
  nodes:
    - {id: sendai, colour: red}
    - {id: sendai, lat: north, lon: 140}
    - {id: akita}
  links:
    - {id: x, a: sendai, b: akit, repair_cots: -1}
    - {id: y, a: sendai, repair_cost: 1}
damage: {links: [z]}
`)
	faults, _ := errors.AsType[Faults](err)
	var got []string
	for _, f := range faults {
		cause, _, _ := strings.Cut(f.Cause, ";")
		got = append(got, fmt.Sprintf("%d:%d %s %s", f.Line, f.Column, f.Field, cause))
	}
	want := []string{
		`2:7 carrier.id "../a" is not safe as a folder or subject name`,
		`3:16 carrier.wavelengths expected a whole number, but found "four"`,
		`5:3 carrier.lightpath_gbps is given twice, here and on line 4`,
		`7:20 carrier.nodes[0].colour unknown field "colour"`,
		`8:12 carrier.nodes[1].id duplicate ID "sendai": node number 1 has it too`,
		`8:25 carrier.nodes[1].lat expected a number such as 12.5, but found "north"`,
		`11:29 carrier.links[0].b there is no node "akit"`,
		`11:35 carrier.links[0].repair_cots unknown field "repair_cots"`,
		`11:48 carrier.links[0].repair_cost -1 is negative`,
		`12:7 carrier.links[1].b is missing`,
		`13:18 damage.links[0] there is no link "z"`,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRefusalsWithOneCause(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	opening, closing := strings.Repeat("[", 40), strings.Repeat("]", 40)
	deepAlias := "a: &a " + opening + closing + "\nb: " + opening + "*a" + closing
	for _, c := range []struct{ name, text, want string }{
		{"e.yaml", "# nothing\n", "e.yaml: is empty"},
		{"p.json", "{\n \"carrier\": {\"id\": \"a\",}\n}", "p.json:2:23: not valid JSON: it allows no comma"},
		{"p.json", "// mine\n{}", "p.json:1:1: not valid JSON: it allows no comments"},
		{"p.yaml", "carrier:\n  id:\u00a0a\n  name: b\n", "line 2 has a no-break"},
		{"p.json", `{"carrier": {`, "ends too soon"},
		{"p.json", `{} {}`, "p.json:1:4: not valid JSON: there is more"},
		{"p.yaml", "carrier:\n\tid: a\n", "p.yaml:2:1: not valid YAML"},
		{"p.yaml", "a: 1\n---\nb: 2\n", "p.yaml:3:1: a second document"},
		{"p.yaml", "just words", "expected fields such as {carrier: …"},
		{"p.json", strings.Repeat("[", 100_000), "limit of 64 deep"},
		{"p.yaml", "a: " + strings.Repeat("[", 100_000), "limit of 64 deep"},
		{"p.yaml", deepAlias, "limit of 64 deep"},
		{"p.yaml", "a: &a [*a]", "p.yaml:1:"},
		{"p.yaml", laughs, "aliases expanded"},
		{"p.yaml", "carrier: {id: a, wavelengths: 1, lightpath_gbps: 1, nodes: 3, " +
			"links: [{id: x, a: m, b: n, repair_cost: 1}]}", "expected a list"},
	} {
		_, err := decodeProblem(c.name, c.text)
		if faults, _ := errors.AsType[Faults](err); len(faults) != 1 || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want one fault with %q", c.text, err, c.want)
		}
	}
}

func TestDecodesOtherTypes(t *testing.T) {
	type config struct {
		Wait  time.Duration     `json:"wait"`
		Since time.Time         `json:"since"`
		Ports map[string]uint16 `json:"ports"`
		Debug bool              `json:"debug,omitempty"`
	}
	text := "wait: 30s\nsince: 2024-01-01T00:00:00Z\nports: {a: 80}\ndebug: yes"
	got, err := Decode[config](File{Data: []byte(text)}, Options{}, nil)
	want := config{30 * time.Second, time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), map[string]uint16{"a": 80}, true}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestALaterShockCancelsPartOfAFeed(t *testing.T) {
	dir := t.TempDir()
	entry := func(id string, lat int) string {
		return fmt.Sprintf("<entry><id>%s</id><circle>%d 0 5000</circle></entry>", id, lat)
	}
	for name, text := range map[string]string{
		"1.xml": "<feed>" + entry("a", 1) + entry("b", 2) + "</feed>",
		"2.xml": `<feed><deleted-entry ref="a"/></feed>`,
		"3.xml": "<feed>" + entry("b", 3) + "</feed>",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const shocks = "shocks: [{hazard: 1.xml}, {hazard: 2.xml}, {hazard: 3.xml}]"
	root, err := document.Parse(File{Name: filepath.Join(dir, "s.yaml"), Data: []byte(shocks)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	var alerts network.Alerts
	var got []string
	for _, shock := range newIncluder(Options{}).scenario(root).Get("shocks").List() {
		h, err := Bind(shock.Get("hazard"), network.Hazard.Validate)
		if err != nil {
			t.Fatal(err)
		}
		alerts.Add(h)
		got = append(got, fmt.Sprint(len(alerts.InForce), alerts.InForce[0].Circles))
	}
	if diff := cmp.Diff([]string{"1 [{1 0 5} {2 0 5}]", "1 [{2 0 5}]", "1 [{3 0 5}]"}, got); diff != "" {
		t.Error(diff)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(carrierYAML)
	f.Add(`{"carriers": [{"id": "a", "nodes": [{"id": 1}]}], ` +
		`"shocks": [{"damage": {"a": {"links": [1]}}, "hazard": {"polygons": [[[[1, 2]]]]}}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		file := File{Name: "f.yaml", Data: []byte(text)}
		_, problemErr := Decode(file, Options{}, network.Problem.Validate)
		_, scenarioErr := Decode(file, Options{}, network.Scenario.Validate)
		for _, err := range []error{problemErr, scenarioErr} {
			faults, _ := errors.AsType[Faults](err)
			if err != nil && (len(faults) == 0 || faults[0].File != file.Name) {
				t.Fatalf("%v has no place", err)
			}
		}
	})
}

// BenchmarkDecode reads a carrier at the limits, beside encoding/json, which checks and places nothing.
func BenchmarkDecode(b *testing.B) {
	c := network.Carrier{ID: "a", Wavelengths: 400, LightpathGbps: 100 * network.Unit}
	node := func(i int) network.NodeID { return network.NodeID(fmt.Sprint("node ", i%network.MaxNodes)) }
	for i := range network.MaxLinks {
		if i < network.MaxNodes {
			c.Nodes = append(c.Nodes, network.Node{ID: node(i)})
		}
		c.Links = append(c.Links, network.Link{
			ID: network.LinkID(fmt.Sprint(i)), A: node(i), B: node(i + 1), RepairCost: 1_500_000,
		})
		c.Demands = append(c.Demands, network.Demand{
			ID: network.DemandID(fmt.Sprint(i)), From: node(i), To: node(i + 7), Gbps: network.Unit,
		})
	}
	var asYAML bytes.Buffer
	asJSON, err := json.Marshal(c)
	if err := errors.Join(err, document.WriteYAML(&asYAML, c)); err != nil {
		b.Fatal(err)
	}
	for _, f := range []File{{Name: "json", Data: asJSON}, {Name: "yaml", Data: asYAML.Bytes()}, {Name: "baseline"}} {
		b.Run(f.Name, func(b *testing.B) {
			for b.Loop() {
				if f.Data == nil {
					err = json.Unmarshal(asJSON, new(network.Carrier))
				} else {
					_, err = Decode(f, Options{}, network.Carrier.Validate)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
