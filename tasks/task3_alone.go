package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// planAlone is Task 3. It plans with no offers, which gives the fallback and
// the yardstick. If no round opens in time, it plans provisionally without one.
func (in *carrierIncident) planAlone(s *step) {
	if opened, ok := s.data.(events.RoundOpened); ok {
		if r := in.current(opened.Round); r != nil && r.opened == nil {
			r.opened = &opened
			if r.covers == in.news {
				in.deadline = ""
			}
		}
	}
	if s.ends(in.deadline) {
		in.deadline = ""
		in.provisional = in.newRound(events.RoundCalled{Contracts: in.contracts})
	}

	if r := in.round; r != nil {
		r.hear(s)
		// A late carrier hears that the round has opened before it has its findings.
		if r.opened != nil && r.findings != nil && r.solveAlone(s, r.opened.Standing) {
			s.emit(events.StandalonePlanned{Round: r.called.Round, Plan: *r.alone})
		}
	}
	if r := in.provisional; r != nil {
		r.hear(s)
		if (r.findings != nil || r.review(s)) && r.solveAlone(s, r.called.Contracts) {
			s.emit(events.StandalonePlanned{Provisional: true, Plan: *r.alone})
		}
	}
}

// solveAlone reports whether it has just now set the round's standalone plan.
func (r *carrierRound) solveAlone(s *step, contracts []network.Contract) bool {
	if r.alone != nil {
		return false
	}
	// The exchange keeps a late carrier's contracts, but the carrier plans on its own findings.
	r.standing = filter(r.called.Contracts, func(c network.Contract) bool {
		return r.findings.stands(c) && slices.ContainsFunc(contracts, func(kept network.Contract) bool { return kept.ID == c.ID })
	})
	for i := range r.standing {
		r.standing[i].Standing = true
	}
	model := func() network.Model { return r.model(r.standing, cmp.Or(r.findings.plan, r.last)) }
	plan, ok := r.solve(s, "plan alone", "", model)
	if !ok {
		return false
	}
	if !plan.Exists() {
		plan = salvage(model(), r.findings.plan, r.last)
	}
	r.alone = &plan
	return true
}
