package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// collect is Task 1. It folds news into the carrier's situation and asks for a
// round. When one is called, it says which earlier contracts still stand.
func (in *carrierIncident) collect(s *step) {
	switch data := s.data.(type) {
	case events.NetworkRegistered:
		if s.event.Incident != "" {
			in.ownNetwork, in.demands = &data.Carrier, nil
		}
		in.noteNews(s, data.Deferral)
	case events.DamageReported:
		in.damage = in.damage.After(data.Report)
		in.noteNews(s, data.Deferral)
	case events.DemandsReported:
		in.demands = &data.Demands
		in.noteNews(s, data.Deferral)
	case events.ContractReleased:
		in.released = with(in.released, data.Contract)
		in.noteNews(s, data.Deferral)

	case events.IncidentOpened:
		in.join(s, data)
	case events.ClosureRequested:
		// The exchange would ignore a farewell to an incident that it has not opened.
		if in.close(); in.terms != nil {
			s.send(network.Exchange, events.CarrierLeft{})
		}
	case events.IncidentClosed:
		in.close()

	case events.RoundCalled:
		if in.network() != nil {
			in.round, in.requested = in.newRound(data), false
			in.round.getReady(s)
		}
	case events.ModelSolved, events.ModelFailed:
		if in.round != nil && in.round.hear(s) {
			in.round.getReady(s)
		}
	case events.PlanAdopted:
		if r := in.current(data.Round); r != nil && r.closed != nil && r.closed.Missed && !in.closed {
			s.send(network.Exchange, events.ReplanRequested{Missed: data.Round})
		}
	}
}

// noteNews asks for a round. One request serves all news until a round is
// called, so a burst of reports costs one message.
func (in *carrierIncident) noteNews(s *step, how events.Deferral) {
	in.news++
	if how.Deferred {
		return
	}
	if !in.requested {
		in.requested = true
		s.send(network.Exchange, events.ReplanRequested{Request: in.news})
	}
	if after := in.carrier.policy.ProvisionalAfter; in.deadline == "" && after > 0 {
		in.deadline = s.emit(events.DeadlineSet{For: events.ForRound, After: after})
	}
}

// join takes the exchange's word on which incident is live. If the carrier's
// operator gave the same disaster another name, those reports move over:
// otherwise the carrier would sell fibre that it knows to be cut.
func (in *carrierIncident) join(s *step, terms events.IncidentOpened) {
	c, first := in.carrier, in.terms == nil
	in.terms = &terms
	if !first {
		return
	}
	// Whatever the carrier did with the name before, the exchange now counts it in.
	if in.closed, in.mergedInto = false, ""; in.id.IsDrill() {
		return
	}
	c.live = in.id
	for _, id := range c.order {
		other := c.byID[id]
		if other.terms != nil || other.closed || id.IsDrill() {
			continue
		}
		other.close()
		other.mergedInto, other.waitingFor = in.id, ""
		if other.ownNetwork != nil {
			in.ownNetwork, in.demands = other.ownNetwork, nil
		}
		in.demands = cmp.Or(other.demands, in.demands)
		in.damage = in.damage.After(network.Report{Damage: other.damage})
		in.noteNews(s, events.Deferral{})
	}
}

func (in *carrierIncident) close() {
	in.closed, in.requested, in.deadline = true, false, ""
	in.carrier.retire(in.id)
}

func (r *carrierRound) getReady(s *step) {
	if r.findings == nil && r.review(s) {
		s.send(network.Exchange, events.CarrierReady{Round: r.called.Round, Covers: r.covers, Failed: r.findings.failed})
	}
}

// findings is what a carrier makes of its earlier contracts.
type findings struct {
	failed []events.Lapse
	// plan lights the sales that stand. It is nil if there are none.
	plan *network.Plan
}

func (f *findings) stands(c network.Contract) bool {
	return !slices.ContainsFunc(f.failed, func(l events.Lapse) bool { return l.Contract == c.ID })
}

// review sets the round's findings, and reports whether the solves for them are in.
func (r *carrierRound) review(s *step) bool {
	var found findings
	var held, sales []network.Contract
	points := meetingPoints(r.situation)
	for _, c := range r.called.Contracts {
		c.Standing = true
		switch {
		case r.sells(c):
			sales = append(sales, c)
		case slices.Contains(r.released, c.ID):
			found.failed = append(found.failed, events.Lapse{Contract: c.ID, Reason: network.Released})
		case !reaches(points, c.Segment):
			found.failed = append(found.failed, events.Lapse{Contract: c.ID, Reason: network.BuyerNodeDown})
		default:
			held = append(held, c)
		}
	}
	if len(sales) > 0 {
		try := func(sales []network.Contract) (trial, bool) { return r.tryStanding(s, held, sales) }
		all, ok := try(sales)
		if !ok {
			return false
		}
		found.plan = all.plan
		if all.fails != "" {
			sifted, ok := sift(sales, try)
			if !ok {
				return false
			}
			found.failed, found.plan = append(found.failed, sifted.failed...), sifted.plan
		}
	}
	r.findings = &found
	return true
}

// tryStanding tests earlier sales together. They stand if they can be lit with
// no repair that was not already planned, and cost the seller no served value.
func (r *carrierRound) tryStanding(s *step, held, sales []network.Contract) (trial, bool) {
	if !r.reachesAll(sales) {
		return trial{fails: network.CannotLight}, true
	}
	lit, ok := r.solve(s, "light the standing sales", keyOf(sales), func() network.Model {
		m := r.model(sales, r.last)
		m.Carrier.Demands, m.Damage, m.Terms = nil, repairingOnly(m.Damage, m.Keep), 1
		return m
	})
	if !ok || !lit.Exists() {
		return trial{fails: reasonForNo(lit)}, ok
	}
	serve := func(sales []network.Contract, start *network.Plan) (network.Plan, bool) {
		return r.solve(s, "serve own traffic beside the standing sales", keyOf(sales), func() network.Model {
			m := r.model(with(held, sales...), start)
			m.Terms = 1
			return m
		})
	}
	selling, ok := serve(sales, &lit)
	if !ok || !selling.Exists() {
		return trial{fails: reasonForNo(selling)}, ok
	}
	if len(selling.Unserved) > 0 {
		free, ok := serve(nil, r.last)
		if !ok || !free.Exists() {
			return trial{fails: network.NotSolved}, ok
		}
		if selling.Objective.ServedValue < free.Objective.ServedValue {
			return trial{fails: network.OwnTrafficFirst}, true
		}
	}
	return trial{plan: &selling}, true
}
