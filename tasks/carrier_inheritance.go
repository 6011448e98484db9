package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// inheritance is what the last live incident left. Its contracts come from the exchange.
type inheritance struct {
	Damage network.Damage
	Plan   *network.Plan
}

// predecessor returns the last live incident, if it is closed and ran on rules that hand on.
func (c *carrier) predecessor() *carrierIncident {
	for _, id := range slices.Backward(c.Order) {
		in := c.ByID[id]
		if id.IsDrill() || in.MergedInto != "" || in.Terms == nil {
			continue
		}
		if in.Closed && in.Latest != nil && in.Latest.Edition.tracksContracts() {
			return in
		}
		break
	}
	return nil
}

func (c *carrier) newIncident(id network.IncidentID) *carrierIncident {
	in := &carrierIncident{ID: id}
	if last := c.predecessor(); last != nil && !id.IsDrill() {
		left := atCarrier{last, c}.situation().Damage
		if c.Network != nil && hoursKnown("", *c.Network, left) == nil {
			in.Damage = left
			in.Inherited = inheritance{left, last.planInForce()}
			in.Bars = filter(last.Bars, func(b Bar) bool { return b.Reason == network.Disputed })
		}
	}
	return in
}

// takesRepairsAfterClosing allows a report of repairs alone, until the next incident takes the damage over.
func (c *carrier) takesRepairsAfterClosing(in *carrierIncident, news events.Payload) bool {
	report, ok := news.(events.DamageReported)
	ofRepairs := len(report.Repaired)+len(report.RepairedNodes)+len(report.Started)+len(report.Estimates) > 0
	return ok && ofRepairs && len(downIn(report.Damage)) == 0 && in != nil && in == c.predecessor() && c.Live == ""
}
