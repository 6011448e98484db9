package network_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lightpact/lightpact/network"
)

func fieldsAtFault(err error) (fields []string) {
	faults, _ := errors.AsType[network.Faults](err)
	for _, f := range faults {
		fields = append(fields, f.Field)
	}
	return fields
}

func TestValidationListsEveryFaultAtOnce(t *testing.T) {
	err := decode[network.Scenario](t, `{
	 "reference": {"cities": [{"id": "仙台 市"}, {"id": "St. John's", "lat": 140, "lon": 38}],
	               "segments": [{"a": "仙台 市", "b": "St. John's"}, {"b": "仙台 市", "a": "St. John's"}]},
	 "carriers": [{"id": "../a", "wavelengths": 2, "lightpath_gbps": 100, "pricing": {"scheme": "flat", "surviving": -1, "factor": 2},
	   "nodes": [{"id": "out", "role": "outside"}, {"id": "sendai", "city": "Atlantis", "transponders_per_wavelength": [1]}, {"id": "out", "role": "edge"}],
	   "links": [{"id": "l", "a": "sendai", "b": "sendia", "repair_cost": -1, "occupied": [3]}],
	   "demands": [{"id": "d\n", "from": "sendai", "to": "sendai", "gbps": 0, "priority": 1}]}],
	 "shocks": [{"damage": {"../a": {"links": ["m"]}, "z": {}}, "hazard": {}}]}`).Validate()
	want := []string{
		"reference.cities[1].lat", "reference.segments[1]", "carriers", "carriers[0].id",
		"carriers[0].pricing.surviving", "carriers[0].pricing.repaired", "carriers[0].pricing.factor",
		"carriers[0].nodes[1].transponders_per_wavelength", "carriers[0].nodes[2].id", "carriers[0].nodes[2].role",
		"carriers[0].links[0].b", "carriers[0].links[0].repair_cost", "carriers[0].links[0].occupied[0]",
		"carriers[0].demands[0].id", "carriers[0].demands[0].to", "carriers[0].demands[0].gbps", "carriers[0].nodes[1].city",
		"shocks[0].damage.../a.links[0]", "shocks[0].damage.z", "shocks[0].hazard",
	}
	if diff := cmp.Diff(want, fieldsAtFault(err)); diff != "" {
		t.Error(diff)
	}
	if !strings.Contains(err.Error(), `did you mean "sendai"?`) {
		t.Errorf("no suggestion in:\n%v", err)
	}
}

func TestLimitsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*network.Carrier){
		"limit of 2000":          func(c *network.Carrier) { c.Nodes = make([]network.Node, network.MaxNodes+1) },
		"limit of 10000":         func(c *network.Carrier) { c.Demands = make([]network.Demand, network.MaxDemands+1) },
		"limit of 400":           func(c *network.Carrier) { c.Wavelengths = network.MaxWavelengths + 1 },
		"limit of 1000000000000": func(c *network.Carrier) { c.Links[0].RepairCost, c.Links[1].RepairCost = 1<<62, 1<<62 },
		"gbps × priority":        func(c *network.Carrier) { c.Demands[0].Gbps, c.Demands[0].Priority = 1<<50, 1<<50 },
	} {
		c := decode[network.Model](t, sampleModel).Carrier
		spoil(&c)
		if err := c.Validate(); len(fieldsAtFault(err)) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want one fault with %q", err, want)
		}
	}
}

func TestPartyIDsAreSafeInFoldersAndSubjects(t *testing.T) {
	for _, id := range []network.PartyID{"", "a.b", "a b", "a/b", "*", ">", "..", "-x", "Exchange", "NUL", "é", "a\n"} {
		if id.ValidateCarrier() == nil {
			t.Errorf("%q passes", id)
		}
	}
	for _, id := range []network.PartyID{"a", "7", "East_Net-2"} {
		if err := id.ValidateCarrier(); err != nil {
			t.Error(err)
		}
	}
}

func TestDamageAccumulates(t *testing.T) {
	before := decode[network.Damage](t, `{"links": ["b", "a"], "beyond_repair": ["c"], "nodes": ["n"]}`)
	report := decode[network.Report](t, `{"links": ["a", "d"], "repaired": ["a", "b", "c"], "repaired_nodes": ["n"]}`)
	if diff := cmp.Diff(network.Damage{Links: []network.LinkID{"a", "d"}}, before.After(report)); diff != "" {
		t.Error(diff)
	}
	if !slices.Equal(before.Links, []network.LinkID{"b", "a"}) {
		t.Errorf("After changed its receiver: %v", before.Links)
	}
}

func TestHazardShapes(t *testing.T) {
	h := decode[network.Hazard](t, `{"circles": [{"lat": 38, "lon": 142, "radius_km": 100}],
		"polygons": [[[[170, -20], [190, -20], [190, -10], [170, -10]], [[174, -16], [176, -16], [176, -14], [174, -14]]]]}`)
	for _, c := range []struct {
		name     string
		lat, lon float64
		want     bool
	}{
		{"in the circle", 38.8, 142, true}, {"past the circle", 39, 142, false},
		{"past the antimeridian", -15, -175, true}, {"in the hole", -15, 175, false},
	} {
		if got := h.Covers(c.lat, c.lon); got != c.want {
			t.Errorf("%s: covered is %v", c.name, got)
		}
	}
}

func TestTheExchangeIsAPartyButNoCarrier(t *testing.T) {
	if err := network.Exchange.Validate(); err != nil || network.Exchange.ValidateCarrier() == nil {
		t.Errorf("as a party: %v; as a carrier: %v", err, network.Exchange.ValidateCarrier())
	}
	for _, id := range []network.PartyID{"", "Exchange", "../exchange"} {
		if id.Validate() == nil {
			t.Errorf("%q passes for a party", id)
		}
	}
}
