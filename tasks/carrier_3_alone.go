package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// planAlone is Task 3. It plans with no offers, which gives the fallback and
// the yardstick. If no round opens in time, it plans provisionally without one.
func (in atCarrier) planAlone(s *step) {
	if opened, ok := s.data.(events.RoundOpened); ok {
		in.Hazard = network.Hazard{Circles: opened.Circles, Polygons: opened.Polygons}
		if r := in.current(opened.Round); r != nil && r.Opened == nil {
			r.open(opened)
			if r.Covers == in.News {
				in.Deadline = ""
			}
		}
	}
	if s.ends(in.Deadline) {
		in.Deadline = ""
		called := events.RoundCalled{Contracts: in.Contracts}
		if r := in.Round; r != nil && r.Edition.tracksContracts() {
			called.Rules, called.RulesVersion = r.Edition.Rules, r.Edition.Version
		}
		in.Provisional = in.newRound(called)
	}

	if r := in.Round; r != nil {
		r.hear(s)
		// A late carrier hears that the round has opened before it has its findings.
		if r.Opened != nil && r.Findings != nil && r.solveAlone(s, r.Opened.Standing) {
			s.emit(events.StandalonePlanned{Round: r.Called.Round, Plan: *r.Alone})
		}
	}
	if r := in.Provisional; r != nil {
		r.hear(s)
		if (r.Findings != nil || r.review(s)) && r.solveAlone(s, r.countDown(r.Called.Contracts)) {
			s.emit(events.StandalonePlanned{Provisional: true, Plan: *r.Alone})
		}
	}
}

// open takes the round's rules from the exchange. A carrier that lacks them plans alone under its own.
func (r *carrierRound) open(opened events.RoundOpened) {
	r.Opened = &opened
	if version := opened.RulesVersion; version > 1 && version <= r.Knows {
		r.Edition = editionOf(version, opened.Rules)
	}
}

// solveAlone reports whether it has just now set the round's standalone plan.
func (r *carrierRound) solveAlone(s *step, contracts []network.Contract) bool {
	if r.Alone != nil {
		return false
	}
	// The exchange keeps a late carrier's contracts, but the carrier plans on its own findings.
	r.Standing = filter(r.Called.Contracts, func(c network.Contract) bool {
		return r.Findings.stands(c) && indexOf(contracts, c.ID) >= 0
	})
	for _, c := range chainsOf(filter(r.Standing, r.buys)) {
		if !c.whole() {
			r.Standing = without(r.Standing, c.legs...)
		}
	}
	for i, c := range r.Standing {
		if r.buys(c) {
			restated := contracts[indexOf(contracts, c.ID)]
			c.ReadyIn, c.Assumed = restated.ReadyIn, restated.Assumed
			r.Standing[i] = suspendedIf(slices.Contains(r.Findings.Suspended, c.ID), c)
		} else {
			r.Standing[i].ReadyIn = promised(r.Findings.Promises, c.ID).ReadyIn
		}
		r.Standing[i].Standing = true
	}
	if len(r.Standing) < len(r.Called.Contracts) {
		r.Unchanged = nil
	}
	if r.quiet() {
		r.Alone = new(withPurchasesPaid(r.Unchanged.Final))
		return true
	}
	model := func() network.Model { return r.modelToAdopt(r.Standing, cmp.Or(r.Findings.Plan, r.Last)) }
	plan, ok := r.solve(s, "plan alone", "", model)
	if !ok || r.Edition.tracksContracts() && !r.solveBaseline(s, plan) {
		return false
	}
	if !plan.Exists() {
		plan = salvage(model(), r.Findings.Plan, r.Last)
		r.Basis = ""
	}
	r.Alone = new(r.withLegs(plan, r.Standing))
	return true
}

// quiet reports whether the round solves and trades nothing.
func (r *carrierRound) quiet() bool { return r.Opened != nil && r.Opened.Quiet && r.Unchanged != nil }

// withPurchasesPaid returns a plan as the next round sees it, when its purchases stand and cost nothing more.
func withPurchasesPaid(plan network.Plan) network.Plan {
	var paid network.Money
	plan.Lightpaths = slices.Clone(plan.Lightpaths)
	for i := range plan.Lightpaths {
		lp := &plan.Lightpaths[i]
		paid += lp.Price
		lp.Price = 0
		lp.Legs = slices.Clone(lp.Legs)
		for leg := range lp.Legs {
			lp.Legs[leg].Price = 0
		}
	}
	plan.Objective.Cost -= paid
	if b := plan.Bound; b != nil && b.Term == network.Cost {
		plan.Bound = &network.Bound{Term: b.Term, Value: max(0, b.Value-network.Quantity(paid))}
	}
	return plan
}

// solveBaseline works out what the carrier would have spent had it never traded, and reports whether the answer is in.
func (r *carrierRound) solveBaseline(s *step, alone network.Plan) bool {
	if len(r.Standing)+len(r.Finished) > 0 {
		var ok bool
		alone, ok = r.solve(s, "plan as if it had never traded", "", func() network.Model {
			m := network.Model{Problem: r.Situation, Terms: costTerms}
			m.Damage = m.Damage.After(undoing(r.Finished, m.Carrier))
			m.Damage.Started = nil
			return m
		})
		if !ok {
			return false
		}
	}
	if alone.Exists() {
		r.Baseline = &alone.Objective
	}
	return true
}

// undoing is the report that brings finished repairs back, but for what a change of network has removed.
func undoing(finished []network.Repair, c network.Carrier) (report network.Report) {
	exists := partsOf(c)
	for _, r := range filter(finished, func(r network.Repair) bool { return exists[r.Job] }) {
		if r.Link != "" {
			report.Links = append(report.Links, r.Link)
		} else {
			report.Nodes = append(report.Nodes, r.Node)
		}
		figures := network.Estimate{Job: r.Job, RepairCost: &r.Cost, RepairHours: &r.Hours}
		report.Estimates = append(report.Estimates, figures)
	}
	return report
}
