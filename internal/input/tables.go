package input

import (
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
	"github.com/lightpact/lightpact/network"
)

// Tables names files of damage and of demands to lay over a problem or a
// scenario. Each is FILE, or CARRIER=FILE.
type Tables struct {
	Damage, Demands []string
}

// AmendProblem adds the damage to the problem's own, and replaces its demands.
func (t Tables) AmendProblem(p *network.Problem, o Options) error {
	carriers := []network.Carrier{p.Carrier}
	shock, err := t.read(carriers, map[network.PartyID]network.Damage{p.Carrier.ID: p.Damage}, o)
	p.Carrier = carriers[0]
	if report, ok := shock.Damage[p.Carrier.ID]; ok {
		p.Damage = p.Damage.After(report)
	}
	return err
}

// AmendScenario adds the damage as one more shock, and replaces the demands
// that the carriers start with.
func (t Tables) AmendScenario(s *network.Scenario, o Options) error {
	soFar := map[network.PartyID]network.Damage{}
	for _, shock := range s.Shocks {
		for id, report := range shock.Damage {
			soFar[id] = soFar[id].After(report)
		}
	}
	shock, err := t.read(s.Carriers, soFar, o)
	if len(t.Damage) > 0 {
		s.Shocks = append(s.Shocks, shock)
	}
	return err
}

// read gives the carriers their demands, and returns the damage that is new.
func (t Tables) read(
	carriers []network.Carrier, soFar map[network.PartyID]network.Damage, o Options,
) (network.Shock, error) {
	var faults Faults
	shock := network.Shock{Name: "Reported damage", Damage: map[network.PartyID]network.Report{}}
	addDamage := func(f File, c *network.Carrier, o Options) error {
		earlier := shock.Damage[c.ID]
		report, err := damageAfter(f, o, *c, soFar[c.ID].After(earlier))
		shock.Damage[c.ID] = network.Report{
			Damage:        earlier.After(report),
			Repaired:      append(earlier.Repaired, report.Repaired...),
			RepairedNodes: append(earlier.RepairedNodes, report.RepairedNodes...),
		}
		return err
	}
	for _, arg := range t.Damage {
		faults.Add(Place{}, "", forCarriers(arg, carriers, damageTable, o, addDamage))
	}
	replaced := map[network.PartyID]bool{}
	replaceDemands := func(f File, c *network.Carrier, o Options) (err error) {
		if replaced[c.ID] {
			return f.Start().Errorf("is a second file of demands for %q; put them in one", c.ID)
		}
		replaced[c.ID] = true
		c.Demands, err = Demands(f, o, *c)
		return err
	}
	for _, arg := range t.Demands {
		faults.Add(Place{}, "", forCarriers(arg, carriers, DemandTable, o, replaceDemands))
	}
	return shock, faults.Err()
}

// carrierReader reads the part of a file that concerns one carrier.
type carrierReader func(File, *network.Carrier, Options) error

// forCarriers calls read for each carrier that an argument, or its table's carrier column, names.
func forCarriers(arg string, carriers []network.Carrier, schema table.Schema, o Options, read carrierReader) error {
	id, path, _ := strings.Cut(arg, "=")
	chosen := slices.IndexFunc(carriers, func(c network.Carrier) bool { return string(c.ID) == id })
	if chosen < 0 || path == "" {
		path, chosen = arg, -1
	}
	f, err := source.Read(path)
	switch {
	case err != nil && path == arg && id != arg:
		return Place{File: arg}.Errorf("there is no carrier %q, and no file of this name; give CARRIER=FILE", id)
	case err != nil:
		return err
	case chosen >= 0 || len(carriers) == 1:
		return read(f, &carriers[max(chosen, 0)], o)
	}
	named, err := carriersNamed(f, o, schema, carriers)
	if err != nil {
		return err
	}
	var faults Faults
	o.Notify = withoutOtherCarriers(o.Notify)
	for _, i := range named {
		faults.Add(f.Start(), "", read(f, &carriers[i], o))
	}
	return faults.Err()
}

// withoutOtherCarriers drops the note on rows of other carriers, when those are read in their turn.
func withoutOtherCarriers(notify func(string)) func(string) {
	return func(note string) {
		if notify != nil && !strings.Contains(note, otherCarriersPhrase) {
			notify(note)
		}
	}
}

func carriersNamed(f File, o Options, schema table.Schema, carriers []network.Carrier) (named []int, err error) {
	const advice = "does not say whose %s it is; write CARRIER=%s, or fill in a column called carrier"
	if isDocument(f) {
		return nil, f.Start().Errorf(advice, schema.Name, f.Name)
	}
	o.Notify = nil
	rows, err := table.Read(f, o, schema)
	if rows == nil {
		return nil, err
	}
	var faults Faults
	for _, row := range rows.Items {
		id := row.Get("carrier")
		if id == nil {
			return nil, row.Errorf(advice, schema.Name, f.Name)
		}
		if i := slices.IndexFunc(carriers, func(c network.Carrier) bool { return namesCarrier(id, c.ID) }); i < 0 {
			faults.Addf(id.Place, "carrier", "there is no carrier %s; name one of the scenario's", id.Describe())
		} else if !slices.Contains(named, i) {
			named = append(named, i)
		}
	}
	return named, faults.Err()
}
