package tasks

import (
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// model is the round's situation with the contracts' purchases held, those that
// are standing at price 0, and their sales as supplies.
func (r *carrierRound) model(contracts []network.Contract, start *network.Plan) network.Model {
	m := network.Model{Problem: r.Situation, Start: start}
	for _, c := range filter(contracts, r.sells) {
		m.Supplies = append(m.Supplies, r.supply(c))
	}
	for _, c := range chainsOf(r.purchasesIn(contracts)) {
		m.Held = append(m.Held, c.offer())
	}
	if r.Last != nil {
		state := withNodesRepaired(r.Situation).States(r.Situation.Carrier.Links)
		m.Keep = filter(r.Last.Repairs, func(id network.LinkID) bool { return state[id] == network.Damaged })
	}
	return m
}

// modelToAdopt is the model of a plan that engineers may come to work to.
func (r *carrierRound) modelToAdopt(contracts []network.Contract, start *network.Plan) network.Model {
	m := r.model(contracts, start)
	if r.Edition.tracksContracts() {
		m.InForce = r.Last
	}
	return m
}

// solve asks for a plan, and reports whether the answer is in. The purpose and
// the key together tell one question from another. A failed solve is unknown.
func (r *carrierRound) solve(s *step, purpose, key string, build func() network.Model) (network.Plan, bool) {
	answer, ok := r.ask(s, purpose+" "+key, func() events.ModelBuilt {
		model := build()
		model.Carrier.Links = withoutRoutes(model.Carrier.Links)
		return events.ModelBuilt{Round: r.Called.Round, Purpose: purpose, CSPT: &model}
	})
	if answer.Plan == nil {
		return network.Plan{Status: network.Unknown}, ok
	}
	return *answer.Plan, ok
}

// withoutRoutes leaves out the links' courses on the ground, which no solver needs and may be most of a network.
func withoutRoutes(links []network.Link) []network.Link {
	links = slices.Clone(links)
	for i := range links {
		links[i].Route = nil
	}
	return links
}

// keyOf holds all that a model takes from the contracts, since a faulty exchange may give two of them one ID.
func keyOf(contracts []network.Contract) string {
	var key []byte
	for _, c := range contracts {
		key = fmt.Appendln(key, c.ID, c.Seller, c.Buyer, c.Segment, c.Price, c.PatchA, c.PatchB)
	}
	return string(key)
}

// repairingOnly returns the damage with every link beyond repair but the given ones, and those that are started.
func repairingOnly(d network.Damage, repairs []network.LinkID) network.Damage {
	for _, id := range d.Started {
		repairs = with(repairs, network.LinkID(id))
	}
	d.BeyondRepair = slices.Concat(d.BeyondRepair, without(d.Links, with(repairs, d.BeyondRepair...)...))
	return d
}
