package input

import (
	"path/filepath"
	"strings"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/hazard"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// includer puts the contents of other files where a document names them. Each
// value keeps its own place, so a fault in a table is reported at its cell.
type includer struct {
	*binder
	options Options
	// budget is how many more bytes may be read, since a file may name another many times.
	budget int
	// bundled holds the alerts of the last hazard that was merged from several, and bundleID is its ID.
	bundled  []hazard.Alert
	bundleID string
}

const maxIncluded = 4 * source.MaxBytes

func newIncluder(o Options) *includer {
	return &includer{binder: newBinder(), options: o, budget: maxIncluded}
}

type reader func(File, Options) (*document.Value, error)

// follow returns what read makes of the file that v names, or v if it names none.
func (inc *includer) follow(v *document.Value, read reader) *document.Value {
	if !v.Is(document.Scalar) || filepath.Ext(v.String()) == "" || inc.unopened[v] {
		return v
	}
	path := filepath.FromSlash(strings.ReplaceAll(v.String(), `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(v.File), path)
	}
	var contents *document.Value
	if inc.budget < 0 {
		inc.faults.Addf(v.Place, "", "the files that are named add up to over the limit of %d MiB", maxIncluded>>20)
	} else if f, err := source.Read(path); err != nil {
		inc.faults.Addf(v.Place, "", "%v", err)
	} else {
		inc.budget -= len(f.Data)
		contents, err = read(f, inc.options)
		inc.faults.Add(f.Start(), "", err)
	}
	if contents == nil {
		inc.unopened[v] = true
		return v
	}
	return contents
}

func (inc *includer) followField(in *document.Value, key string, read reader) {
	if v := in.Get(key); v != nil {
		in.Set(key, inc.follow(v, read))
	}
}

func (inc *includer) carrier(v *document.Value) *document.Value {
	v = inc.follow(v, document.Parse)
	inc.followField(v, "demands", demandsOf(v.Get("id").String()))
	return v
}

func (inc *includer) problem(root *document.Value) *document.Value {
	if carrier := root.Get("carrier"); carrier != nil {
		root.Set("carrier", inc.carrier(carrier))
	}
	inc.followField(root, "damage", func(f File, o Options) (*document.Value, error) {
		report, err := readDamage(f, o, namesOnly(root.Get("carrier", "id").String(), root.Get("carrier")))
		if !report.Is(document.Map) {
			return report, err
		}
		// A problem has no earlier damage for a repair to take back.
		damage := document.NewMap(report.Place)
		for key, ids := range report.Fields() {
			if key.Text == repaired.link || key.Text == repaired.node {
				o.Notef(key.Place, "left out what is already repaired")
			} else {
				damage.Items = append(damage.Items, key, ids)
			}
		}
		return damage, err
	})
	return root
}

func (inc *includer) scenario(root *document.Value) *document.Value {
	carriers, byID := root.Get("carriers").List(), map[string]*document.Value{}
	for i, carrier := range carriers {
		carriers[i] = inc.carrier(carrier)
		byID[carriers[i].Get("id").String()] = carriers[i]
	}
	for _, shock := range root.Get("shocks").List() {
		for id := range shock.Get("damage").Fields() {
			inc.followField(shock.Get("damage"), id.Text, damageOf(namesOnly(id.Text, byID[id.Text])))
		}
		for id := range shock.Get("demands").Fields() {
			inc.followField(shock.Get("demands"), id.Text, demandsOf(id.Text))
		}
		inc.hazard(shock)
	}
	return root
}

func damageOf(c network.Carrier) reader {
	return func(f File, o Options) (*document.Value, error) { return readDamage(f, o, c) }
}

func demandsOf(carrier string) reader {
	return func(f File, o Options) (*document.Value, error) { return readDemands(f, o, network.PartyID(carrier)) }
}
