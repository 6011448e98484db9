package tasks

import (
	"cmp"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// collect is Task 1. It folds news into the carrier's situation and asks for a
// round. When one is called, it says which earlier contracts still stand.
func (in atCarrier) collect(s *step) {
	switch data := s.data.(type) {
	case events.NetworkRegistered:
		if s.event.Incident != "" {
			in.OwnNetwork = &data.Carrier
			in.Demands = nil
			in.Pricing = nil
			in.Overridden = nil
		}
		in.liftReleases()
		in.noteNews(s, data.Deferral)
	case events.DamageReported:
		in.addReport(Report{ID: s.event.ID, At: s.event.Time, By: s.event.Actor, Report: data.Report}, data.Hour)
		in.noteNews(s, data.Deferral)
	case events.DemandsReported:
		in.setDemands(data.Demands)
		in.noteNews(s, data.Deferral)
	case events.ContractReleased:
		in.Released = with(in.Released, data.Contract)
		in.noteNews(s, data.Deferral)

	case events.IncidentOpened:
		in.join(s, data)
	case events.ClosureRequested:
		// The exchange would ignore a carrier's leaving an incident that it has not opened.
		in.close()
		if in.Terms != nil {
			s.send(network.Exchange, events.CarrierLeft{})
		}
	case events.IncidentClosed:
		in.close()

	case events.RoundCalled:
		if in.network() != nil {
			in.answerCall(s, data)
		}
	case events.ModelSolved, events.ModelFailed:
		if in.Round != nil && in.Round.hear(s) {
			in.Round.getReady(s)
		}
	case events.PlanAdopted:
		if r := in.current(data.Round); r != nil && r.Closed != nil && r.Closed.Missed && !in.Closed {
			s.send(network.Exchange, events.ReplanRequested{Missed: data.Round})
		}
	}
}

func (in atCarrier) answerCall(s *step, called events.RoundCalled) {
	r := in.newRound(called)
	in.Round, in.Requested = r, false
	if in.Pause == nil && in.Recovery != awaitingReport {
		in.FreshLook = false
		r.getReady(s)
		return
	}
	r.Paused, r.Adopted = true, true
	r.Recovering = in.Recovery == awaitingReport
	// An exchange of version 1 would count the carrier in, so it is left to wait out its deadline.
	if r.Edition.tracksContracts() {
		s.send(network.Exchange, events.CarrierReady{
			Round: called.Round, Covers: r.Covers, RulesVersion: r.Knows, Crews: r.crews(), Paused: true,
			Recovering: r.Recovering,
		})
	}
}

// noteNews asks for a round. One request serves all news until a round is
// called, so a burst of reports costs one message.
func (in atCarrier) noteNews(s *step, how events.Deferral) {
	in.News++
	if how.Deferred || in.Pause != nil || in.Closed {
		return
	}
	if !in.Requested {
		in.Requested = true
		s.send(network.Exchange, events.ReplanRequested{Request: in.News})
	}
	if after := in.carrier.Policy.ProvisionalAfter; in.Deadline == "" && after > 0 {
		in.Deadline = s.emit(events.DeadlineSet{For: events.ForRound, After: after})
	}
}

// join takes the exchange's word on which incident is live. If the carrier's
// operator gave the same disaster another name, those reports move over:
// otherwise the carrier would sell fibre that it knows to be cut.
func (in atCarrier) join(s *step, terms events.IncidentOpened) {
	c, first := in.carrier, in.Terms == nil
	in.Terms = &terms
	if !first {
		return
	}
	// Whatever the carrier did with the name before, the exchange now counts it in.
	in.Closed, in.MergedInto = false, ""
	if in.ID.IsDrill() {
		return
	}
	c.Live = in.ID
	for _, id := range c.Order {
		other := atCarrier{c.ByID[id], c}
		if other.Terms != nil || other.Closed || id.IsDrill() {
			continue
		}
		other.close()
		other.MergedInto, other.WaitingFor = in.ID, ""
		if other.OwnNetwork != nil {
			in.OwnNetwork, in.Demands = other.OwnNetwork, nil
		}
		in.Demands = cmp.Or(other.Demands, in.Demands)
		in.Pricing = cmp.Or(other.Pricing, in.Pricing)
		in.Pause = cmp.Or(other.Pause, in.Pause)
		in.takeReports(other, s.event.Time)
		in.noteNews(s, events.Deferral{})
	}
}

func (in atCarrier) close() {
	in.Closed = true
	in.Requested = false
	in.Deadline = ""
	in.carrier.retire(in.ID)
}

func (r *carrierRound) getReady(s *step) {
	if r.Findings == nil && r.review(s) {
		ready := events.CarrierReady{Round: r.Called.Round, Covers: r.Covers, Failed: r.Findings.Failed}
		if r.Knows > 1 {
			ready.RulesVersion = r.Knows
			ready.Crews = r.crews()
			ready.Promises = r.Findings.Promises
			ready.Unchanged = r.Unchanged != nil
			ready.Suspended, ready.Bars = r.Findings.Suspended, r.Bars
		}
		s.send(network.Exchange, ready)
	}
}
