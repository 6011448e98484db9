package importer

import (
	"cmp"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

// The demand that stands for a site's emergency traffic, when no one has given a figure.
const (
	ReliefGbps     network.Quantity = 10 * network.Unit
	ReliefPriority network.Quantity = 10 * network.Unit
)

func (b *builder) addDemands() {
	rows, idle := document.NewList(b.start()), 0
	for _, r := range b.demands {
		for _, end := range []string{"from", "to"} {
			if v := r.Get(end); v != nil {
				r.Set(end, document.NewScalar(v.Place, string(b.resolve(v.Text))))
			}
		}
		// Traffic matrices are full of zero rates and of traffic from a node to itself.
		rate, ok := r.Get("gbps").Float()
		if !b.byHand && (ok && rate == 0 || r.Get("from").String() == r.Get("to").String()) {
			idle++
		} else {
			rows.Items = append(rows.Items, r)
		}
	}
	for _, r := range input.DemandsOfRows(rows, b.carrier.ID, b.o.Options).Items {
		if demand, ok := bindRecord[network.Demand](b, r); ok {
			b.carrier.Demands = append(b.carrier.Demands, demand)
			b.records["demands"] = append(b.records["demands"], r)
		}
	}
	if idle > 0 {
		b.note("left out %s of no traffic, or from a node to itself", english.Count(idle, "demand"))
	}
	if len(rows.Items) > 0 && !b.byHand && b.native == nil {
		b.note("read each of %s as two-way traffic in Gb/s", english.Count(len(rows.Items), "demand"))
	}
}

// addFlagDemands adds the demands that the options ask for.
func (b *builder) addFlagDemands() {
	if len(b.o.Demands) > 0 && b.outside() < 0 {
		if len(b.faults) == 0 {
			b.faults.Addf(b.start(), "--demand",
				"asks for traffic from outside, but there is no way in; choose one with --border NODE")
		}
		return
	}
	taken := map[network.DemandID]int{}
	for _, d := range b.carrier.Demands {
		taken[d.ID] = 1
	}
	for _, request := range b.o.Demands {
		names, amounts, _ := strings.Cut(request, "=")
		rate, rank, _ := strings.Cut(amounts, ":")
		gbps, err := network.ParseQuantity(cmp.Or(rate, ReliefGbps.String()))
		b.faults.Add(b.start(), "--demand", err)
		priority, err := network.ParseQuantity(cmp.Or(rank, ReliefPriority.String()))
		b.faults.Add(b.start(), "--demand", err)
		for _, to := range b.destinations(names) {
			b.carrier.Demands = append(b.carrier.Demands, network.Demand{
				ID:   input.Unique(taken, network.DemandID("to-"+to)),
				From: b.carrier.Nodes[b.outside()].ID, To: to, Gbps: gbps, Priority: priority,
			})
		}
	}
}

func (b *builder) destinations(names string) (ids []network.NodeID) {
	if names != "all" {
		for _, i := range b.nodesOfFlag("--demand", names) {
			ids = append(ids, b.carrier.Nodes[i].ID)
		}
		return ids
	}
	for _, n := range b.carrier.Nodes {
		if n.Role != network.Border && n.Role != network.Outside {
			ids = append(ids, n.ID)
		}
	}
	return ids
}
