package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// recovery is how far a carrier has come since it lost its log.
type recovery string

const (
	// It knows its contracts but not its damage, so it keeps them unconfirmed and plans nothing.
	awaitingReport recovery = "awaiting_report"
	// It does not know which repairs it had planned, so its sales may rest on any.
	replanning recovery = "replanning"
)

// recover takes up the carrier's incidents from the messages that the exchange has given back.
func (c *carrier) recover(s *step, recovered events.LogRecovered) {
	s.task = events.Collect
	for _, in := range c.ByID {
		in.Round = nil
		in.Provisional = nil
		in.Asked = nil
		in.Deadline = ""
		in.Requested = false
		in.WaitingFor = ""
		if in.Latest != nil {
			in.Latest.Basis = ""
		}
	}
	for _, past := range incidentsOf(recovered) {
		if c.ByID[past.id] == nil {
			c.add(past.id, c.newIncident(past.id))
		}
		in := atCarrier{c.ByID[past.id], c}
		s.incident = in.ID
		in.Clock.tick(s.event.Time)
		in.recoverRounds(s, past.fromExchange)
		in.recoverOwnWords(past.fromCarriers)
		if in.Closed && !slices.ContainsFunc(slices.Concat(past.fromExchange, past.fromCarriers), endsIncident) {
			s.send(network.Exchange, events.CarrierLeft{})
		}
	}
	for _, id := range c.Order {
		if in := (atCarrier{c.ByID[id], c}); !in.Closed {
			s.incident = id
			in.Recovery, in.Requested = awaitingReport, true
			in.News++
			s.send(network.Exchange, events.ReplanRequested{Request: in.News})
		}
	}
}

func endsIncident(m events.Event) bool {
	return m.Data.Type() == events.IncidentClosed{}.Type() || m.Data.Type() == events.CarrierLeft{}.Type()
}

func (in atCarrier) recoverRounds(s *step, messages []events.Event) {
	known := map[int]bool{}
	for _, round := range in.History.all() {
		known[round.Number] = true
	}
	for _, m := range messages {
		switch data := m.Data.(type) {
		case events.IncidentOpened:
			in.join(s, data)
		case events.RoundClosed:
			if !known[data.Round] {
				known[data.Round] = true
				in.record(data, m.Time)
			}
		case events.IncidentClosed:
			in.close()
		}
	}
	in.Ledger = ledgerFrom(messages)
	in.Contracts = in.Ledger.unlisted(in.History.all())
	for i := range in.Contracts {
		in.Contracts[i].Unconfirmed = !in.Closed
	}
}

// recoverOwnWords keeps only the steps that the exchange has heard of, so that the others can be taken again.
func (in atCarrier) recoverOwnWords(messages []events.Event) {
	in.Steps = map[network.ContractID][]events.Step{}
	if in.ConfirmedBy == nil {
		in.ConfirmedBy = map[network.ContractID]string{}
	}
	var bars []events.Bar
	for _, m := range messages {
		switch data := m.Data.(type) {
		case events.ReplanRequested:
			in.News = max(in.News, data.Request)
		case events.CarrierReady:
			in.News = max(in.News, data.Covers)
			if !data.Paused {
				bars = data.Bars
			}
		case events.ContractNoted:
			in.Steps[data.Contract] = with(in.Steps[data.Contract], data.Step)
		case events.CarrierLeft:
			in.close()
		}
	}
	in.Bars = nil
	for _, e := range in.Ledger {
		bar := events.Bar{Seller: e.Seller, Buyer: e.Buyer, Segment: e.Segment}
		if e.Reason == network.Disputed && slices.Contains(bars, bar) {
			in.Bars = append(in.Bars, Bar{bar, e.ID, e.Reason})
		}
	}
}
