package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// maxRetries bounds the rounds in a row that are called only because a carrier
// was late. One that is always too slow would otherwise keep the rest busy for good.
const maxRetries = 3

// convene is Task 2. It chooses the area, calls a round when there is news,
// and opens it once the carriers have said which contracts still stand.
func (in *exchangeIncident) convene(s *step) {
	if in.terms == nil {
		in.startGathering(s)
	}
	switch data := s.data.(type) {
	case events.ReplanRequested:
		in.noteRequest(s, data)
	case events.HazardReported:
		in.changeArea(data.Deferral, func() { in.noteHazard(data.Hazard) })
	case events.AreaSet:
		in.changeArea(data.Deferral, func() { in.area = data.Cities })
	case events.RoundRequested:
		in.wanted = true
		if in.wait.what == events.ForReports {
			in.wait.from = nil
		}
	case events.ClosureRequested:
		in.closing = true
	case events.CarrierLeft:
		in.left = with(in.left, s.from)
		in.closing = in.closing || len(in.members()) == 0
		in.wait.heard(s, events.ForReports)
		delete(in.requests, s.from)
	case events.CarrierReady:
		if in.isPass(data.Round, 0) && in.wait.heard(s, events.ForReadiness) {
			in.noteReadiness(s.from, data)
		}
	case events.RoundSettled:
		in.round = nil
	}

	if in.wait.over(s, events.ForReports) {
		in.wait, in.wanted = wait{}, true
	}
	switch {
	case in.wait.over(s, events.ForReadiness):
		in.openRound(s)
	case in.round != nil:
	case in.closing:
		in.close(s)
	case in.wait.what == "" && (in.hasNews() || in.late && in.retries < maxRetries):
		in.callRound(s)
	}
}

// members are the carriers that the next round would be called with.
func (in *exchangeIncident) members() []network.PartyID {
	return without(in.exchange.terms.Carriers, in.left...)
}

func (in *exchangeIncident) hasNews() bool { return in.wanted || len(in.requests) > 0 }

// startGathering opens the incident. The first round waits for every carrier's
// report, since one that has not yet looked at its fibre would seem undamaged.
func (in *exchangeIncident) startGathering(s *step) {
	in.announce(s)
	in.await(s, events.ForReports, in.members(), in.terms.Gather)
}

func (in *exchangeIncident) announce(s *step) {
	in.terms = in.exchange.terms
	for _, id := range in.members() {
		s.send(id, events.IncidentOpened{Reference: in.terms.Reference, Carriers: in.terms.Carriers, Rules: in.terms.Rules})
	}
}

func (in *exchangeIncident) noteRequest(s *step, request events.ReplanRequested) {
	switch {
	case slices.Contains(in.left, s.from):
	case request.Missed == 0:
		in.requests[s.from] = request.Request
		in.wait.heard(s, events.ForReports)
	case request.Missed == len(in.history) && (in.round == nil || in.round.closed):
		// Had a later round been called since, the carrier would be answering that one.
		in.late = true
	}
}

func (in *exchangeIncident) noteHazard(h network.Hazard) {
	in.replaced = with(in.replaced, h.Replaces...)
	in.hazards = filter(in.hazards, func(old network.Hazard) bool {
		return old.ID == "" || old.ID != h.ID && !slices.Contains(h.Replaces, old.ID)
	})
	if h.HasShape() && (!slices.Contains(in.replaced, h.ID) || slices.Contains(h.Replaces, h.ID)) {
		in.hazards = with(in.hazards, h)
	}
}

// changeArea makes a change, and wants a round if that moves the area.
func (in *exchangeIncident) changeArea(how events.Deferral, change func()) {
	before := in.chooseArea()
	change()
	in.wanted = in.wanted || !how.Deferred && !slices.Equal(before, in.chooseArea())
}

// chooseArea takes an operator's list; else the cities in the hazards and one segment beyond; else all.
func (in *exchangeIncident) chooseArea() []network.CityID {
	reference, listed := in.exchange.terms.Reference, setOf(in.area)
	var all []network.CityID
	for _, c := range reference.Cities {
		all = append(all, c.ID)
	}
	if area := filter(all, func(id network.CityID) bool { return listed[id] }); len(area) > 0 {
		return area
	}
	if area := reference.Area(in.hazards...); len(area) > 0 {
		return area
	}
	return orEmpty(all)
}

func (in *exchangeIncident) callRound(s *step) {
	if in.terms != in.exchange.terms {
		in.announce(s)
	}
	if in.retries++; in.hasNews() {
		in.retries = 0
	}
	in.wanted, in.late = false, false
	clear(in.requests)

	r := &exchangeRound{
		number: len(in.history) + 1, terms: in.terms, area: in.chooseArea(), called: in.members(), active: in.members(),
		segments: map[network.Segment]int{}, lapses: map[network.ContractID]network.FailureReason{},
		marks: map[mark]bool{}, declines: map[network.PartyID]int{},
	}
	numbers := segmentNumbers(r.terms.Reference)
	for _, segment := range tradedSegments(r.terms.Reference, r.area) {
		r.segments[segment.Sorted()] = numbers[segment.Sorted()]
	}
	in.round, in.latest = r, r
	for _, id := range r.called {
		s.send(id, events.RoundCalled{
			Round: r.number, Rules: r.terms.Rules, RulesVersion: r.terms.RulesVersion, Contracts: involving(in.contracts, id),
		})
	}
	in.await(s, events.ForReadiness, r.called, r.terms.Answer)
}

func (in *exchangeIncident) noteReadiness(from network.PartyID, ready events.CarrierReady) {
	if in.requests[from] <= ready.Covers {
		delete(in.requests, from)
	}
	for _, lapse := range ready.Failed {
		i := slices.IndexFunc(in.contracts, func(c network.Contract) bool { return c.ID == lapse.Contract })
		if i < 0 || !mayClaim(from, in.contracts[i], lapse.Reason) {
			continue
		}
		// If both sides speak, the buyer's word counts, whichever came first: a release is not refunded.
		if _, known := in.round.lapses[lapse.Contract]; !known || from == in.contracts[i].Buyer {
			in.round.lapses[lapse.Contract] = lapse.Reason
		}
	}
}

// mayClaim keeps each side to its own reasons, so that a seller cannot dodge a refund by calling it a release.
func mayClaim(carrier network.PartyID, c network.Contract, reason network.FailureReason) bool {
	if reason == network.Released || reason == network.BuyerNodeDown {
		return carrier == c.Buyer
	}
	return carrier == c.Seller
}

func (in *exchangeIncident) openRound(s *step) {
	r := in.round
	in.endWait()
	for _, c := range in.contracts {
		c.Standing, c.Unconfirmed = false, false
		if reason, failed := r.lapses[c.ID]; failed {
			r.failed = with(r.failed, network.Failure{Contract: c, Reason: reason, WasBinding: true})
		} else {
			c.Standing = true
			r.standing = append(r.standing, c)
		}
	}
	for _, id := range r.called {
		s.send(id, events.RoundOpened{Round: r.number, Area: r.area, Carriers: orEmpty(r.active), Standing: involving(r.standing, id)})
	}
	in.await(s, events.ForQuotes, r.active, r.terms.Answer)
}

// close ends the incident, and opens the next live one if carriers have asked for it.
func (in *exchangeIncident) close(s *step) {
	for _, id := range in.members() {
		s.send(id, events.IncidentClosed{})
	}
	x := in.exchange
	in.closed, in.wait = true, wait{}
	if x.retire(in.id); x.live != "" || len(x.queued) == 0 {
		return
	}
	next := x.open(x.queued[0].incident)
	s.incident = next.id
	next.startGathering(s)
	for _, request := range x.queued {
		if request.incident == next.id {
			next.requests[request.from] = request.number
			next.wait.from = without(next.wait.from, request.from)
		}
	}
	s.incident, x.queued = in.id, nil
}
