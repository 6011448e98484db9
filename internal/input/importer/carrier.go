package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// What a carrier gets when neither its file nor the options say.
const (
	DefaultWavelengths                    = 8
	DefaultLightpathGbps network.Quantity = 100 * network.Unit
	DefaultRepairCost    network.Money    = 10 * network.Unit
)

// builder turns a draft into a carrier.
type builder struct {
	Draft
	o       Options
	carrier network.Carrier
	// index finds a node by the file's ID for it, and byName by its name; -1 is a name that several have.
	index, byName map[string]int
	// records holds where each of the carrier's "nodes", "links" and "demands" came from.
	records map[string][]*document.Value
	// matchedByName lists the ends that found their node only by its name, or in another case.
	matchedByName []string
	faults        source.Faults
}

// Carrier returns the draft as a valid carrier. A file that is a carrier
// already keeps its ID if id is empty.
func (d Draft) Carrier(id network.PartyID, o Options) (network.Carrier, error) {
	d, err := d.joined(o)
	if err != nil {
		return network.Carrier{}, err
	}
	b := &builder{
		Draft: d, o: o,
		index: map[string]int{}, byName: map[string]int{}, records: map[string][]*document.Value{},
	}
	if err := d.check(b.start()); err != nil {
		return network.Carrier{}, err
	}
	if d.native != nil {
		b.adopt(*d.native)
	} else {
		b.carrier.Name = fmt.Sprintf("%.200s", english.Printable(source.Tidy(d.name)))
		if err := b.addNodes(); err != nil {
			return network.Carrier{}, err
		}
		b.addLinks()
	}
	b.carrier.ID = cmp.Or(id, b.carrier.ID)
	b.setEquipment()
	b.addBorders()
	b.addDemands()
	b.addFlagDemands()
	b.validate()
	slices.Sort(b.matchedByName)
	if len(b.matchedByName) > 0 {
		b.note("matched these to nodes by name, in any case: %s", english.Some(slices.Compact(b.matchedByName)))
	}
	if err := b.faults.Err(); err != nil {
		return network.Carrier{}, err
	}
	b.checkParts()
	return b.carrier, nil
}

// ID returns the ID that the file gives its carrier, if it gives one.
func (d Draft) ID() network.PartyID {
	if d.native == nil {
		return ""
	}
	return d.native.ID
}

func (d Draft) check(at source.Place) error {
	switch {
	case len(d.nodes) > network.MaxNodes:
		return at.Errorf("is over the limit of %d nodes", network.MaxNodes)
	case len(d.links) > linkTable.MaxRows:
		return at.Errorf("is over the limit of %d links", network.MaxLinks)
	case len(d.demands) > network.MaxDemands:
		return at.Errorf("is over the limit of %d demands", network.MaxDemands)
	case len(d.links) == 0 && d.native == nil && d.maybeLinks != nil:
		return d.maybeLinks.Start().Errorf("could hold links or demands, and no other table has the links; %s, and %s",
			tableAdvice(Links, *d.maybeLinks), tableAdvice(Demands, *d.maybeLinks))
	case len(d.nodes)+len(d.links) == 0 && d.native == nil:
		return at.Errorf("has no nodes and no links")
	}
	return nil
}

func (b *builder) start() source.Place { return source.Place{File: b.File} }

func (b *builder) note(format string, args ...any) { b.o.Notef(b.start(), format, args...) }

func (b *builder) warn(format string, args ...any) { b.o.Warnf(b.start(), format, args...) }

func (b *builder) adopt(c network.Carrier) {
	c.Nodes, c.Links, c.Demands = slices.Clone(c.Nodes), slices.Clone(c.Links), slices.Clone(c.Demands)
	b.carrier = c
	b.records["demands"] = make([]*document.Value, len(c.Demands))
	for i, n := range c.Nodes {
		b.index[string(n.ID)] = i
	}
	b.indexNames()
}

func (b *builder) setEquipment() {
	c := &b.carrier
	c.ReachKm = cmp.Or(b.o.ReachKm, c.ReachKm)
	c.Crews = cmp.Or(b.o.Crews, c.Crews)
	c.RepairHours = cmp.Or(b.o.RepairHours, c.RepairHours)
	c.Wavelengths = cmp.Or(b.o.Wavelengths, c.Wavelengths)
	if c.Wavelengths == 0 {
		c.Wavelengths = DefaultWavelengths
		for _, l := range c.Links {
			c.Wavelengths = min(slices.Max(append([]int{c.Wavelengths}, l.Occupied...)), network.MaxWavelengths)
		}
		b.note("assumed %d wavelengths on each link (--wavelengths)", c.Wavelengths)
	}
	c.LightpathGbps = cmp.Or(b.o.LightpathGbps, c.LightpathGbps)
	if c.LightpathGbps == 0 {
		c.LightpathGbps = DefaultLightpathGbps
		b.note("assumed %s Gb/s for a lightpath (--lightpath-gbps)", c.LightpathGbps)
	}
}

// bindRecord reads a record into a T, and keeps its faults.
func bindRecord[T any](b *builder, r *document.Value) (T, bool) {
	value, err := input.Bind[T](r, nil)
	b.faults.Add(r.Place, "", err)
	return value, err == nil
}

// validate reports each fault of the carrier at the record that it came from.
func (b *builder) validate() {
	faults, _ := errors.AsType[network.Faults](b.carrier.Validate())
	for _, f := range faults {
		at, field := b.start(), f.Field
		for list, records := range b.records {
			var i int
			var name string
			if n, _ := fmt.Sscanf(f.Field, list+"[%d].%s", &i, &name); n > 0 && i < len(records) && records[i] != nil {
				at = cmp.Or(records[i].Get(name), records[i]).Place
				field = name
			}
		}
		b.faults.Addf(at, field, "%s", f.Cause)
	}
}
