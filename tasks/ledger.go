package tasks

import (
	"slices"
	"time"

	"github.com/lightpact/lightpact/network"
)

// Entry is a contract that is binding or once was, with the times at which this party learnt of each step.
type Entry struct {
	network.Contract
	// Owed is what the buyer still owes for it. It is negative if a price that was paid is to be paid back.
	Owed network.Money `json:"owed"`
	// Disputed is the price if the buyer disputes a lightpath whose repair had started. It is no part of any balance.
	Disputed network.Money `json:"disputed,omitempty"`

	AgreedAt time.Time `json:"agreed_at,omitzero"`
	// Due is when its seller last promised it for.
	Due         time.Time `json:"due,omitzero"`
	LitAt       time.Time `json:"lit_at,omitzero"`
	ConfirmedAt time.Time `json:"confirmed_at,omitzero"`
	// ConfirmedBy names the operator. Only the buyer knows it.
	ConfirmedBy string    `json:"confirmed_by,omitempty"`
	EndedAt     time.Time `json:"ended_at,omitzero"`
	PaidAt      time.Time `json:"paid_at,omitzero"`
}

// Overdue reports whether the contract is past its promise, and not lit.
func (e Entry) Overdue(now time.Time) bool {
	return e.State != "" && e.State != network.ContractEnded && !e.Lit && !e.Due.IsZero() && now.After(e.Due)
}

// Credited reports whether the contract has ended in a way that takes its price off the buyer's debt.
// Nothing on the buyer's side does that for a repair that has started, unless the rules have no suspension.
func (e Entry) Credited() bool {
	switch e.Reason {
	case "", network.Released, network.Settled, network.CarriedOver:
		return false
	case network.ChainBroken, network.Disputed:
		return !e.Started
	}
	return true
}

// ledger is a party's entries, in the order agreed.
type ledger []Entry

func ledgerOf(rounds []Round) (l ledger) {
	for _, round := range rounds {
		l = l.after(round, time.Time{})
	}
	return l
}

// find returns the zero value for a contract that was never binding.
func (l ledger) find(id network.ContractID) Entry {
	if i := l.index(id); i >= 0 {
		return l[i]
	}
	return Entry{}
}

// index searches from the end, where the contracts in force mostly are.
func (l ledger) index(id network.ContractID) int {
	i := len(l) - 1
	for i >= 0 && l[i].ID != id {
		i--
	}
	return i
}

// after returns the ledger once a round has closed.
func (l ledger) after(round Round, at time.Time) ledger {
	contracts := slices.Clone(round.Contracts)
	for _, f := range round.Failed {
		if f.WasBinding {
			f.Contract.Reason = f.Reason
			contracts = append(contracts, f.Contract)
		}
	}
	l = l.with(at, contracts...)
	const longest = network.Hours(1_000_000 * network.Unit) // fits a duration
	for i := range l {
		e := &l[i]
		restated := !e.Unconfirmed && !slices.Contains(round.Paused, e.Seller)
		if e.Reason == "" && e.ReadyIn > 0 && !e.Assumed && (restated || e.Due.IsZero()) {
			e.Due = at.Add(time.Duration(min(e.ReadyIn, longest)) * (time.Hour / network.Unit))
		}
	}
	return l
}

// with notes the contracts as they now stand. Like append, it may change the ledger in place.
func (l ledger) with(at time.Time, contracts ...network.Contract) ledger {
	for _, c := range contracts {
		i := l.index(c.ID)
		if i < 0 {
			i = len(l)
			l = append(l, Entry{AgreedAt: at})
		}
		l[i].update(c, at)
	}
	return l
}

// withStepsOf keeps the steps that an earlier copy of the contract shows. None is ever taken back, but a
// round's close and a later change come from different tasks, and so may be sent in either order.
func withStepsOf(earlier, c network.Contract) network.Contract {
	if earlier.State == "" || c.State == "" {
		return c
	}
	if earlier.State == network.ContractEnded && c.State != network.ContractEnded {
		c.State, c.Reason = earlier.State, earlier.Reason
	}
	c.Started = c.Started || earlier.Started
	c.Lit = c.Lit || earlier.Lit
	c.Confirmed = c.Confirmed || earlier.Confirmed
	c.Paid = c.Paid || earlier.Paid
	return suspendedIf(c.State == network.ContractSuspended, c)
}

func (e *Entry) update(c network.Contract, at time.Time) {
	c = withStepsOf(e.Contract, c)
	stamp := func(when *time.Time, was, is bool) {
		if is && !was {
			*when = at
		}
	}
	stamp(&e.LitAt, e.Lit, c.Lit)
	stamp(&e.ConfirmedAt, e.Confirmed, c.Confirmed)
	stamp(&e.EndedAt, e.Reason != "", c.Reason != "")
	stamp(&e.PaidAt, e.Paid, c.Paid)
	e.Contract = c
	e.Owed = c.Price
	e.Disputed = 0
	switch {
	case e.Credited():
		e.Owed = 0
	case c.Reason == network.Disputed:
		e.Owed, e.Disputed = 0, c.Price
		return
	}
	if c.Paid {
		e.Owed -= c.Price
	}
}

// live leaves out the contracts that have ended since the last round opened.
func live(contracts []network.Contract) []network.Contract {
	return filter(contracts, func(c network.Contract) bool { return c.State != network.ContractEnded })
}

// resumed gives a contract that is neither ended nor of version 1 the state that its steps have reached.
func resumed(c network.Contract) network.Contract {
	switch {
	case c.State == "", c.State == network.ContractEnded:
	case c.Confirmed:
		c.State = network.ContractConfirmed
	case c.Lit:
		c.State = network.ContractLit
	default:
		c.State = network.ContractAgreed
	}
	return c
}

func suspendedIf(down bool, c network.Contract) network.Contract {
	c = resumed(c)
	if down && c.State != "" && c.State != network.ContractEnded {
		c.State = network.ContractSuspended
	}
	return c
}

// replaced returns the contracts with a newer copy of one of them, if it is there.
func replaced(contracts []network.Contract, c network.Contract) []network.Contract {
	if i := indexOf(contracts, c.ID); i >= 0 {
		contracts = slices.Clone(contracts)
		contracts[i] = c
	}
	return contracts
}
