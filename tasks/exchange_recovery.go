package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// recover takes up the exchange's incidents from the messages that the carriers have given back.
// What any carrier was told stands, and those that were not told are told now.
func (x *exchange) recover(s *step, recovered events.LogRecovered) {
	s.task = events.Area
	x.Queued = nil
	for _, in := range x.ByID {
		// With no revision, the incident is announced again.
		in.Round = nil
		in.Last = nil
		in.Wait = wait{}
		in.Revision = 0
	}
	for _, past := range incidentsOf(recovered) {
		in := atExchange{x.ByID[past.id], x}
		if in.exchangeIncident == nil {
			in.exchangeIncident = x.open(past.id)
			in.Terms = x.Terms
		}
		s.incident = in.ID
		in.recoverStanding(past)
		in.recoverRounds(past.fromExchange)
		for _, id := range x.Terms.Carriers {
			in.catchUp(s, id, filter(past.fromExchange, func(m events.Event) bool { return m.To == id }))
		}
		in.recoverSteps(s, past.fromCarriers)
	}
	for _, id := range x.Order {
		if in := (atExchange{x.ByID[id], x}); !in.Closed {
			s.incident = id
			in.Wanted = true
			in.convene(s)
		}
	}
}

// recoverStanding takes up who is in the incident, on which rules, and over which area.
func (in atExchange) recoverStanding(past *recoveredIncident) {
	var area []network.CityID
	for _, m := range slices.Concat(past.fromCarriers, past.fromExchange) {
		switch data := m.Data.(type) {
		case events.CarrierReady:
			in.exchange.Knows[m.Source] = versionOf(data.RulesVersion)
		case events.CarrierLeft:
			in.Left = with(without(in.Left, m.Source), m.Source)
		case events.RoundOpened:
			in.Version = max(in.Version, data.RulesVersion)
			area = data.Area
		case events.IncidentClosed:
			in.Closed = true
			in.exchange.retire(in.ID)
		}
	}
	in.Closing = in.Closing || len(in.members()) == 0
	if area != nil && !slices.Equal(area, in.chooseArea()) {
		// The hazards behind it are lost.
		in.Area = area
	}
}

// recoverRounds rebuilds the history and the ledger. A round that no carrier
// heard the end of has bound no one, and ends with no new contracts.
func (in atExchange) recoverRounds(messages []events.Event) {
	kept := in.History.all()
	closedTo := map[int][]events.RoundClosed{}
	// proposed has each round's last firm proposal, all of whose carriers had it.
	proposed, passes := map[int][]network.Contract{}, map[int]int{}
	var rounds []Round
	for _, m := range messages {
		switch data := m.Data.(type) {
		case events.RoundCalled:
			for len(rounds) < data.Round {
				rounds = append(rounds, Round{Number: len(rounds) + 1, Carriers: map[network.PartyID]Result{}})
			}
		case events.RoundOpened:
			if n := data.Round; 1 <= n && n <= len(rounds) {
				rounds[n-1].Area, rounds[n-1].Rules, rounds[n-1].RulesVersion = data.Area, data.Rules, data.RulesVersion
			}
		case events.AssignmentProposed:
			if data.Pass > passes[data.Round] {
				passes[data.Round] = data.Pass
				proposed[data.Round] = nil
			}
			if !data.Tentative {
				proposed[data.Round] = merged(proposed[data.Round], data.Contracts)
			}
		case events.RoundClosed:
			closedTo[data.Round] = append(closedTo[data.Round], data)
		}
	}
	var inForce []network.Contract
	for i, round := range rounds {
		rounds[i] = in.recoverRound(round, inForce, closedTo[round.Number], proposed[round.Number])
		if i < len(kept) && kept[i].Outcome == rounds[i].Outcome {
			rounds[i] = kept[i]
		}
		inForce = rounds[i].Contracts
	}
	in.History = historyOf(rounds)
	in.Ledger = ledgerFrom(messages)
	for _, e := range ledgerOf(rounds) {
		if in.Ledger.find(e.ID).ID == "" {
			in.Ledger = in.Ledger.with(messages[len(messages)-1].Time, e.Contract)
		}
	}
	in.Contracts = in.Ledger.unlisted(rounds)
}

func (in atExchange) recoverRound(
	round Round, before []network.Contract, closings []events.RoundClosed, proposed []network.Contract,
) Round {
	var told []network.Contract
	round.Failed = []network.Failure{}
	for _, closed := range closings {
		told = merged(told, closed.Contracts)
		round.Failed = with(round.Failed, without(closed.Failed, round.Failed...)...)
	}
	round.Contracts = filter(before, func(c network.Contract) bool {
		ends := func(f network.Failure) bool { return f.ID == c.ID && f.WasBinding }
		return !slices.ContainsFunc(round.Failed, ends)
	})
	for i := range round.Contracts {
		round.Contracts[i].Standing = true
	}
	if agreed := fresh(told); len(agreed) > 0 {
		// All of a proposal binds, or none of it.
		for _, c := range proposed {
			c.State = agreed[0].State
			round.Contracts = with(round.Contracts, c)
		}
	}
	round.Contracts = orEmpty(merged(round.Contracts, told))
	round.Outcome = outcomeOf(round.Contracts)
	round.Rules = cmp.Or(round.Rules, editionOf(1, in.Terms.Rules).Rules)
	return round
}

// merged adds contracts to a list, in place of those with the same IDs.
func merged(list, newer []network.Contract) []network.Contract {
	for _, c := range newer {
		if indexOf(list, c.ID) < 0 {
			list = with(list, c)
		}
		list = replaced(list, c)
	}
	return list
}

// catchUp tells a carrier whatever the messages that it holds do not.
func (in atExchange) catchUp(s *step, carrier network.PartyID, held []events.Event) {
	closed, called := map[int]bool{}, map[int]bool{}
	lastCalled, hasEnd := 0, false
	for _, m := range held {
		switch data := m.Data.(type) {
		case events.RoundCalled:
			called[data.Round] = true
			lastCalled = data.Round
		case events.RoundClosed:
			closed[data.Round] = true
		case events.IncidentClosed:
			hasEnd = true
		}
	}
	member, known := slices.Contains(in.members(), carrier), ledgerFrom(held)
	for _, round := range in.History.all() {
		// A carrier that joined later was not called to the rounds before.
		missed := member && lastCalled > 0 && round.Number > lastCalled
		if !closed[round.Number] && (called[round.Number] || missed) {
			own := Round{Contracts: involving(round.Contracts, carrier), Failed: involving(round.Failed, carrier)}
			s.send(carrier, events.RoundClosed{Round: round.Number, Contracts: own.Contracts, Failed: own.Failed})
			known = known.after(own, s.event.Time)
		}
	}
	steps := func(c network.Contract) network.Contract {
		return network.Contract{State: c.State, Started: c.Started, Lit: c.Lit, Confirmed: c.Confirmed, Paid: c.Paid}
	}
	for _, e := range involving(in.Ledger, carrier) {
		if len(held) > 0 && e.State != "" && steps(known.find(e.ID).Contract) != steps(e.Contract) {
			s.send(carrier, events.ContractChanged{Contract: e.Contract})
		}
	}
	if in.Closed && member && len(held) > 0 && !hasEnd {
		s.send(carrier, events.IncidentClosed{})
	}
}

// recoverSteps takes the carriers' notes again. Those that had their effect have none now.
func (in atExchange) recoverSteps(s *step, messages []events.Event) {
	for _, m := range messages {
		if note, ok := m.Data.(events.ContractNoted); ok {
			in.takeStep(s, m, note)
		}
	}
}
