package network_test

import (
	"errors"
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
	 "carriers": [{"id": "../a", "wavelengths": 2, "lightpath_gbps": 100,
	   "pricing": {"scheme": "flat", "surviving": -1, "factor": 2},
	   "nodes": [{"id": "out", "role": "outside"},
	             {"id": "sendai", "city": "Atlantis", "transponders_per_wavelength": [1]},
	             {"id": "out", "role": "edge"}],
	   "links": [{"id": "l", "a": "sendai", "b": "sendia", "repair_cost": -1, "occupied": [3],
	              "route": [[140, 38], [38, 140]]}],
	   "demands": [{"id": "d\n", "from": "sendai", "to": "sendai", "gbps": 0, "priority": 1}]}],
	 "shocks": [{"damage": {"../a": {"links": ["m"]}, "z": {}}, "hazard": {}}]}`).Validate()
	want := []string{
		"reference.cities[1].lat", "reference.segments[1]", "carriers", "carriers[0].id",
		"carriers[0].pricing.surviving", "carriers[0].pricing.repaired", "carriers[0].pricing.factor",
		"carriers[0].nodes[1].transponders_per_wavelength", "carriers[0].nodes[2].id", "carriers[0].nodes[2].role",
		"carriers[0].links[0].b", "carriers[0].links[0].repair_cost",
		"carriers[0].links[0].route[1]", "carriers[0].links[0].occupied[0]",
		"carriers[0].demands[0].id", "carriers[0].demands[0].to", "carriers[0].demands[0].gbps",
		"carriers[0].nodes[1].city",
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
		"limit of 2000":  func(c *network.Carrier) { c.Nodes = make([]network.Node, network.MaxNodes+1) },
		"limit of 10000": func(c *network.Carrier) { c.Demands = make([]network.Demand, network.MaxDemands+1) },
		"limit of 400":   func(c *network.Carrier) { c.Wavelengths = network.MaxWavelengths + 1 },
		"limit of 1000000000000": func(c *network.Carrier) {
			c.Links[0].RepairCost, c.Links[1].RepairCost = 1<<62, 1<<62
		},
		"gbps × priority": func(c *network.Carrier) { c.Demands[0].Gbps, c.Demands[0].Priority = 1<<50, 1<<50 },
	} {
		c := decode[network.Model](t, sampleModel).Carrier
		spoil(&c)
		if err := c.Validate(); len(fieldsAtFault(err)) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want one fault with %q", err, want)
		}
	}
}

func TestAReachNeedsEveryLength(t *testing.T) {
	c := network.Carrier{
		ID: "a", Wavelengths: 1, LightpathGbps: network.Unit, ReachKm: new(network.Quantity(0)),
		Nodes: []network.Node{{ID: "x"}, {ID: "y"}},
		Links: []network.Link{{ID: "known", A: "x", B: "y", LengthKm: 80}, {ID: "unknown", A: "x", B: "y"}},
	}
	if diff := cmp.Diff([]string{"reach_km", "links[1]"}, fieldsAtFault(c.Validate())); diff != "" {
		t.Error(diff)
	}
}

func TestALinkNamedFromItsOtherEndIsSuggested(t *testing.T) {
	c := network.Carrier{Links: []network.Link{{ID: "aki-shin-muroto"}}}
	err := c.ValidateReport(network.Report{Damage: network.Damage{Links: []network.LinkID{"shin-muroto-aki"}}})
	if err == nil || !strings.Contains(err.Error(), `did you mean "aki-shin-muroto"?`) {
		t.Errorf("no suggestion in: %v", err)
	}
}
