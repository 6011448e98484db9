package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// convene is Task 2. It chooses the area, calls a round when there is news,
// and opens it once the carriers have said which contracts still stand.
func (in atExchange) convene(s *step) {
	if in.Terms == nil {
		in.startGathering(s)
	}
	switch data := s.data.(type) {
	case events.ReplanRequested:
		in.noteRequest(s, data)
	case events.HazardReported:
		in.changeArea(data.Deferral, func() { in.noteHazard(data.Hazard) })
	case events.AreaSet:
		in.changeArea(data.Deferral, func() { in.Area = data.Cities })
	case events.RoundRequested:
		in.Wanted, in.FreshLook = true, true
		if in.Wait.What == events.ForReports {
			in.Wait.From = nil
		}
	case events.ClosureRequested:
		in.Closing = true
	case events.CarrierLeft:
		in.Left = with(in.Left, s.from)
		in.Closing = in.Closing || len(in.members()) == 0
		in.Wait.heard(s, events.ForReports)
		delete(in.Requests, s.from)
	case events.CarrierReady:
		in.exchange.Knows[s.from] = versionOf(data.RulesVersion)
		if in.isPass(data.Round, 0) && in.Wait.heard(s, events.ForReadiness) {
			in.noteReadiness(s.from, data)
		}
	case events.RoundSettled:
		in.Last = cmp.Or(in.Round, in.Last)
		in.Round = nil
	}

	if in.Wait.over(s, events.ForReports) {
		in.Wait, in.Wanted = wait{}, true
	}
	switch {
	case in.Wait.over(s, events.ForReadiness):
		in.openRound(s)
	case in.Round != nil:
	case in.Closing:
		in.close(s)
	case in.Wait.What == "" && in.Pause == nil && (in.hasNews() || in.Late && in.Retries < maxRetries):
		in.callRound(s)
	}
}

// members are the carriers that the next round would be called with.
func (in atExchange) members() []network.PartyID {
	return without(in.exchange.Terms.Carriers, in.Left...)
}

func (in atExchange) hasNews() bool { return in.Wanted || len(in.Requests) > 0 }

// startGathering opens the incident. The first round waits for every carrier's
// report, since one that has not yet looked at its fibre would seem undamaged.
func (in atExchange) startGathering(s *step) {
	in.announce(s)
	in.carryOver(s)
	in.await(s, events.ForReports, in.members(), in.Terms.Gather)
}

func (in atExchange) announce(s *step) {
	in.Terms, in.Revision = in.exchange.Terms, in.exchange.Revision
	// Any carrier may be of version 1, so this names rules that version 1 has. Each round names its own.
	rules := editionOf(1, in.Terms.Rules).Rules
	for _, id := range in.members() {
		s.send(id, events.IncidentOpened{
			Reference: in.Terms.Reference, Carriers: in.Terms.Carriers, Rules: rules, Currency: in.Terms.Currency,
		})
	}
}

func (in atExchange) noteRequest(s *step, request events.ReplanRequested) {
	switch {
	case slices.Contains(in.Left, s.from):
	case request.Missed == 0:
		in.Requests[s.from] = request.Request
		in.Wait.heard(s, events.ForReports)
	case request.Missed == in.History.len() && (in.Round == nil || in.Round.Closed):
		// Had a later round been called since, the carrier would be answering that one.
		in.Late = true
	}
}

func (in atExchange) noteHazard(h network.Hazard) {
	if in.exchange.Terms.RulesVersion < 2 {
		h.Revision = 0 // which the first release does not read
	}
	in.Alerts.Add(h)
}

// changeArea makes a change, and wants a round if that moves the area.
func (in atExchange) changeArea(how events.Deferral, change func()) {
	before := in.chooseArea()
	// The last alert of a feed asks for the round, though only those before it may have moved the area.
	if last := cmp.Or(in.Round, in.Last); last != nil && in.exchange.Terms.RulesVersion > 1 {
		before = last.Area
	}
	change()
	in.Wanted = in.Wanted || !how.Deferred && !slices.Equal(before, in.chooseArea())
}

// chooseArea takes an operator's list; else the cities in the hazards and one segment beyond; else all.
func (in atExchange) chooseArea() []network.CityID {
	reference, listed := in.exchange.Terms.Reference, setOf(in.Area)
	var all []network.CityID
	for _, c := range reference.Cities {
		all = append(all, c.ID)
	}
	if area := filter(all, func(id network.CityID) bool { return listed[id] }); len(area) > 0 {
		return area
	}
	if area := reference.Area(in.Alerts.InForce...); len(area) > 0 {
		return area
	}
	return orEmpty(all)
}

func (in atExchange) callRound(s *step) {
	if in.Revision != in.exchange.Revision {
		in.announce(s)
	}
	in.Retries++
	if in.hasNews() {
		in.Retries = 0
	}
	r := &exchangeRound{
		Number: in.History.len() + 1, Terms: in.Terms, Area: in.chooseArea(),
		Called: in.members(), Active: in.members(),
		Segments: segmentNumbers{}, Lapses: map[network.ContractID]network.FailureReason{},
		Edition: editionOf(versionOf(in.Version), in.Terms.Rules), Declines: map[network.PartyID]int{},
		Crews: map[network.PartyID]int{}, Promises: map[network.PartyID][]events.Promise{},
		Suspended: map[network.PartyID][]network.ContractID{},
		Revision:  in.Revision, FreshLook: in.FreshLook, Requested: len(in.Requests) > 0,
	}
	in.Wanted = false
	in.Late = false
	in.FreshLook = false
	clear(in.Requests)
	numbers := numberSegments(r.Terms.Reference)
	for _, segment := range tradedSegments(r.Terms.Reference, r.Area) {
		r.Segments.set(segment, numbers.of(segment))
	}
	in.Round = r
	for _, id := range r.Called {
		under := in.calledUnder(id)
		s.send(id, events.RoundCalled{
			Round: r.Number, Rules: under.Rules, RulesVersion: under.Version, Contracts: involving(in.Contracts, id),
		})
	}
	in.await(s, events.ForReadiness, r.Called, r.Terms.Answer)
}

func (in atExchange) noteReadiness(from network.PartyID, ready events.CarrierReady) {
	if in.Requests[from] <= ready.Covers {
		delete(in.Requests, from)
	}
	if ready.RulesVersion > 1 {
		in.noteStanding(from, ready)
	}
	for _, lapse := range ready.Failed {
		i := indexOf(in.Contracts, lapse.Contract)
		if i < 0 || !mayClaim(from, in.Contracts[i], lapse.Reason) {
			continue
		}
		// If both sides speak, the buyer's word counts, whichever came first: a release is not refunded.
		if _, known := in.Round.Lapses[lapse.Contract]; !known || from == in.Contracts[i].Buyer {
			in.Round.Lapses[lapse.Contract] = lapse.Reason
		}
	}
}

// noteStanding takes what a carrier of version 2 adds to its answer.
func (in atExchange) noteStanding(from network.PartyID, ready events.CarrierReady) {
	r := in.Round
	r.Crews[from] = ready.Crews
	r.FreshLook = r.FreshLook && (r.Requested || in.Covered[from] == ready.Covers)
	in.Covered[from] = ready.Covers
	if ready.Paused && ready.Recovering {
		r.Recovering = slices.Sorted(slices.Values(with(r.Recovering, from)))
	}
	if ready.Paused {
		paused := setOf(with(r.Paused, from))
		r.Paused = filter(r.Called, func(id network.PartyID) bool { return paused[id] })
		return
	}
	r.Promises[from], r.Suspended[from] = ready.Promises, ready.Suspended
	r.Changed = r.Changed || !ready.Unchanged
	r.Bars = with(r.Bars, filter(ready.Bars, func(b events.Bar) bool { return b.Buyer == from || b.Seller == from })...)
}

// isQuiet reports whether no situation, no area and no party has changed since the last round.
func (in atExchange) isQuiet() bool {
	r, last := in.Round, in.Last
	if last == nil || !r.Edition.tracksContracts() || r.Changed || r.FreshLook {
		return false
	}
	allWell := len(r.Failed)+len(r.Silent)+len(last.Silent)+len(r.Recovering) == 0
	return allWell && r.Edition == last.Edition && r.Revision == last.Revision &&
		slices.Equal(r.Area, last.Area) && slices.Equal(r.Called, last.Called) &&
		slices.Equal(r.Paused, last.Paused) && slices.Equal(r.SittingOut, last.SittingOut)
}

// mayClaim keeps each side to its own reasons, so that a seller cannot dodge a refund by calling it a release.
func mayClaim(carrier network.PartyID, c network.Contract, reason network.FailureReason) bool {
	switch reason {
	case network.Released, network.BuyerNodeDown, network.Disputed:
		return carrier == c.Buyer
	case network.Withdrawn:
		return carrier == c.Seller && !c.Lit
	}
	return carrier == c.Seller
}

func (in atExchange) openRound(s *step) {
	r := in.Round
	in.endWait()
	in.agreeOnRules()
	r.Active = without(r.Active, r.Paused...)
	for _, c := range in.Contracts {
		if c.State == network.ContractEnded {
			r.Lapses[c.ID] = c.Reason
		}
	}
	r.breakChains(in.Contracts)
	for _, c := range in.Contracts {
		c.Standing, c.Unconfirmed = false, false
		if reason, failed := r.Lapses[c.ID]; failed {
			c = in.lapse(s, c, reason)
			// In JSON the failure's reason hides the contract's, and the state must hold only what JSON copies.
			c.Reason = ""
			r.Failed = with(r.Failed, network.Failure{Contract: c, Reason: reason, WasBinding: true})
		} else {
			c.Standing = true
			restated := r.restated(c)
			// A seller with no news may yet have found a quicker way in the last round, which its buyer must plan for.
			r.Changed = r.Changed || restated.ReadyIn != c.ReadyIn
			r.Standing = append(r.Standing, in.renew(s, restated))
		}
	}
	r.Quiet = in.isQuiet()
	circles, polygons := roughShapes(in.Alerts.InForce)
	for _, id := range r.Called {
		opened := events.RoundOpened{
			Round: r.Number, Area: r.Area, Carriers: orEmpty(r.Active), Standing: involving(r.Standing, id),
			Notice: r.noticeTo(id), InTime: r.inTime(), Quiet: r.Quiet,
		}
		if r.Edition.Version > 1 {
			opened.Rules, opened.RulesVersion = r.Edition.Rules, r.Edition.Version
			opened.Circles, opened.Polygons = circles, polygons
		}
		s.send(id, opened)
	}
	if r.Quiet {
		in.closeRound(s, nil)
		return
	}
	in.await(s, events.ForQuotes, r.Active, r.Terms.Answer)
}

// breakChains ends the other legs of each chain that has lost one.
func (r *exchangeRound) breakChains(contracts []network.Contract) {
	lapsed := func(c network.Contract) bool { return r.Lapses[c.ID] != "" }
	for _, c := range chainsOf(contracts) {
		if !slices.ContainsFunc(c.legs, lapsed) {
			continue
		}
		for _, leg := range c.legs {
			r.Lapses[leg.ID] = cmp.Or(r.Lapses[leg.ID], network.ChainBroken)
		}
	}
}

// close ends the incident, and opens the next live one if carriers have asked for it.
func (in atExchange) close(s *step) {
	for _, id := range in.members() {
		s.send(id, events.IncidentClosed{})
	}
	x := in.exchange
	in.Closed, in.Wait = true, wait{}
	x.retire(in.ID)
	if x.Live != "" || len(x.Queued) == 0 {
		return
	}
	next := atExchange{x.open(x.Queued[0].Incident), x}
	s.incident = next.ID
	next.startGathering(s)
	for _, request := range x.Queued {
		if request.Incident == next.ID {
			next.Requests[request.From] = request.Number
			next.Wait.From = without(next.Wait.From, request.From)
		}
	}
	s.incident = in.ID
	x.Queued = nil
}
