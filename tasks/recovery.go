package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// recoveredIncident is the messages of one incident that peers have given back.
type recoveredIncident struct {
	id network.IncidentID
	// fromExchange is in the order of the exchange's log, and fromCarriers in that of each carrier's.
	fromExchange, fromCarriers []events.Event
}

// incidentsOf lists them as the exchange first spoke of them. A message that a gate would refuse is left out.
func incidentsOf(recovered events.LogRecovered) (incidents []*recoveredIncident) {
	var messages []events.Event
	for _, c := range recovered.Peers {
		messages = append(messages, c.Events()...)
	}
	messages = filter(messages, func(m events.Event) bool { return checkMessage(m.Data, m.To) == nil })
	slices.SortStableFunc(messages, func(a, b events.Event) int {
		return cmp.Or(cmp.Compare(a.Epoch, b.Epoch), cmp.Compare(a.Sequence, b.Sequence))
	})
	byID := map[network.IncidentID]*recoveredIncident{}
	for _, m := range filter(messages, func(m events.Event) bool { return m.Source == network.Exchange }) {
		if byID[m.Incident] == nil {
			byID[m.Incident] = &recoveredIncident{id: m.Incident}
			incidents = append(incidents, byID[m.Incident])
		}
		byID[m.Incident].fromExchange = append(byID[m.Incident].fromExchange, m)
	}
	for _, m := range messages {
		if in := byID[m.Incident]; in != nil && m.Source != network.Exchange {
			in.fromCarriers = append(in.fromCarriers, m)
		}
	}
	return incidents
}

// ledgerFrom is what the exchange's messages have said of contracts.
func ledgerFrom(messages []events.Event) (l ledger) {
	for _, m := range messages {
		switch data := m.Data.(type) {
		case events.RoundClosed:
			l = l.after(Round{Contracts: data.Contracts, Failed: data.Failed}, m.Time)
		case events.ContractChanged:
			l = l.with(m.Time, data.Contract)
		}
	}
	return l
}

// unlisted returns the contracts that no round has yet listed as failed.
func (l ledger) unlisted(history []Round) (contracts []network.Contract) {
	listed := map[network.ContractID]bool{}
	for _, round := range history {
		for _, f := range round.Failed {
			listed[f.ID] = listed[f.ID] || f.WasBinding
		}
	}
	for _, e := range filter(l, func(e Entry) bool { return !listed[e.ID] }) {
		contracts = append(contracts, e.Contract)
	}
	return contracts
}
