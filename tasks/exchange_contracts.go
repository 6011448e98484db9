package tasks

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// followContracts keeps each contract's state between rounds, and after the last.
// The ledger decides, and both sides are told of every change, so they agree.
func (in atExchange) followContracts(s *step) {
	switch data := s.data.(type) {
	case events.ContractNoted:
		in.takeStep(s, s.event.Data.(events.MessageReceived).Message, data)
	case events.SettlementRequested:
		for _, c := range in.followed() {
			in.change(s, ended(c, network.Settled), events.Event{})
		}
	}
	if !in.Closed {
		in.convene(s)
	}
}

// followed lists the contracts in force that have a state.
func (in *exchangeIncident) followed() []network.Contract {
	return filter(live(in.Contracts), func(c network.Contract) bool { return c.State != "" })
}

func (in *exchangeIncident) checkSettlement() error {
	switch {
	case !in.Closed:
		return conflict("incident %s is still trading; close it first", in.ID)
	case len(in.followed()) == 0:
		return conflict("incident %s has no contract left to end", in.ID)
	}
	return nil
}

// endings has the reason for each step that ends a contract.
var endings = map[events.Step]network.FailureReason{
	events.StepReleased: network.Released, events.StepDisputed: network.Disputed,
	events.StepWithdrawn: network.Withdrawn,
}

func isEnding(step events.Step) bool { return endings[step] != "" }

// takeStep ignores a step that is not the sender's to take, or that another has overtaken.
func (in atExchange) takeStep(s *step, message events.Event, note events.ContractNoted) {
	from := message.Source
	c := in.Ledger.find(note.Contract).Contract
	before, isLive, reason := c, c.State != network.ContractEnded, endings[note.Step]
	switch {
	case c.State == "":
	case reason != "" && isLive && mayClaim(from, c, reason):
		in.end(s, c, reason, message)
	case from == c.Buyer:
		c.Confirmed = c.Confirmed || note.Step == events.StepConfirmed && c.Lit && isLive
	case from != c.Seller:
	case note.Step == events.StepStarted:
		// It may cross a dispute on the way.
		c.Started = c.Started || indexOf(in.Contracts, c.ID) >= 0
	case note.Step == events.StepLit && isLive:
		c.Lit, c.Started = true, c.Started || c.Kind == network.Repaired
	case note.Step == events.StepPaid:
		c.Paid = true
	}
	if c != before {
		in.change(s, suspendedIf(c.State == network.ContractSuspended, c), message)
	}
}

func ended(c network.Contract, reason network.FailureReason) network.Contract {
	c.State, c.Reason = network.ContractEnded, reason
	return c
}

// end also ends the rest of the contract's chain. A round then lists them as failed.
func (in atExchange) end(s *step, c network.Contract, reason network.FailureReason, cause events.Event) {
	in.change(s, ended(c, reason), cause)
	for _, chain := range chainsOf(in.Contracts) {
		if indexOf(chain.legs, c.ID) < 0 {
			continue
		}
		for _, leg := range live(chain.legs) {
			in.change(s, ended(leg, network.ChainBroken), cause)
		}
	}
	// A round that has yet to open will list them.
	in.Wanted = in.Wanted || in.Wait.What != events.ForReadiness
}

// change notes how a contract now stands, and tells its two sides. The cause is a carrier's note, if any.
func (in atExchange) change(s *step, c network.Contract, cause events.Event) {
	in.store(s, c)
	for _, id := range []network.PartyID{c.Seller, c.Buyer} {
		s.send(id, events.ContractChanged{Contract: c}.Passing(cause, id))
	}
}

func (in atExchange) store(s *step, c network.Contract) {
	in.Contracts = replaced(in.Contracts, c)
	in.Ledger = in.Ledger.with(s.event.Time, c)
}

// lapse ends a contract as a round opens. Its close tells those who are called, and any other is told now.
func (in atExchange) lapse(s *step, c network.Contract, reason network.FailureReason) network.Contract {
	if c.State == "" || c.State == network.ContractEnded {
		return c
	}
	c = ended(c, reason)
	in.store(s, c)
	in.tellAbsent(s, c)
	return c
}

// renew notes a standing contract as a round opens. One from version 1 gets a state once both its sides can follow it.
func (in atExchange) renew(s *step, c network.Contract) network.Contract {
	r, before := in.Round, c.State
	knows := min(in.exchange.Knows[c.Seller], in.exchange.Knows[c.Buyer])
	if c.State == "" && r.Edition.tracksContracts() && knows >= r.Edition.Version {
		c.State = network.ContractAgreed
	}
	if c.State == "" {
		return c
	}
	if suspended, answered := r.Suspended[c.Buyer]; answered {
		c = suspendedIf(slices.Contains(suspended, c.ID), c)
	}
	in.store(s, c)
	if c.State != before {
		in.tellAbsent(s, c)
	}
	return c
}

// tellAbsent tells the sides of a contract that have left the incident.
func (in atExchange) tellAbsent(s *step, c network.Contract) {
	for _, id := range without([]network.PartyID{c.Seller, c.Buyer}, in.Round.Called...) {
		if slices.Contains(in.Left, id) {
			s.send(id, events.ContractChanged{Contract: c})
		}
	}
}

// bringUpToDate gives a closing round's contracts the steps that were taken while it ran.
func (in atExchange) bringUpToDate() {
	r := in.Round
	for i, c := range in.Contracts {
		if c.State != "" {
			in.Contracts[i] = in.Ledger.find(c.ID).Contract
		} else if !c.Standing && r.Edition.tracksContracts() {
			in.Contracts[i].State = network.ContractAgreed
		}
	}
	r.Failed = slices.Clone(r.Failed)
	for i, f := range r.Failed {
		if f.State != "" {
			r.Failed[i].Contract = in.Ledger.find(f.ID).Contract
			r.Failed[i].Standing, r.Failed[i].Unconfirmed, r.Failed[i].Contract.Reason = false, false, ""
		}
	}
}

// carryOver starts a live incident with the contracts that the last one left in force. They stay to be paid there.
func (in atExchange) carryOver(s *step) {
	x := in.exchange
	earlier := filter(x.Order, func(id network.IncidentID) bool { return !id.IsDrill() && id != in.ID })
	if in.ID.IsDrill() || len(earlier) == 0 {
		return
	}
	last, members := atExchange{x.ByID[earlier[len(earlier)-1]], x}, setOf(in.members())
	s.incident = last.ID
	lacksParty := func(c network.Contract) bool { return !members[c.Seller] || !members[c.Buyer] }
	for _, chain := range chainsOf(last.followed()) {
		if slices.ContainsFunc(chain.legs, lacksParty) {
			continue
		}
		for _, c := range chain.legs {
			last.change(s, ended(c, network.CarriedOver), events.Event{})
			if c.From == "" {
				c.ID = network.ContractID(fmt.Sprint(last.ID, ":", c.ID))
			}
			c.From = cmp.Or(c.From, last.ID)
			c.Price = 0
			c.Paid = false
			c.Standing = true
			in.Contracts = append(in.Contracts, c)
			in.Version = last.Version
		}
	}
	s.incident = in.ID
	// They are told now, since a carrier may leave, or the incident close, before any round names them.
	for _, c := range in.Contracts {
		in.change(s, c, events.Event{})
	}
}
