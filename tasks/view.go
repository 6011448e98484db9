package tasks

import (
	"fmt"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// View is what one party knows of one incident.
type View struct {
	Outcome
	Party  network.PartyID `json:"party"`
	Closed bool            `json:"closed"`
	// MergedInto is the incident that the exchange opened in place of this one.
	MergedInto network.IncidentID `json:"merged_into,omitempty"`
	// Reference and Carriers are empty at a carrier until the exchange announces the incident.
	Reference network.Reference `json:"reference,omitzero"`
	Carriers  []network.PartyID `json:"carriers,omitempty"`
	Area      []network.CityID  `json:"area,omitempty"`
	// Contracts are those in force.
	Contracts []network.Contract `json:"contracts"`
	// Ledger has every contract that was ever binding, in the order agreed.
	Ledger   []Entry          `json:"ledger,omitempty"`
	Currency network.Currency `json:"currency,omitempty"`
	// Pause is set while the party's operator has paused re-planning.
	Pause *Pause `json:"pause,omitempty"`
	// Waiting is nil while nothing is under way.
	Waiting *Waiting `json:"waiting,omitempty"`
	// Notices say what an operator may not expect, such as other rules than were set.
	Notices []string `json:"notices,omitempty"`

	// One of these is set, by the kind of party.
	Carrier  *CarrierView  `json:"carrier,omitempty"`
	Exchange *ExchangeView `json:"exchange,omitempty"`
}

// Waiting says what a round is waiting for, from whom and since when.
type Waiting struct {
	For   events.Wait       `json:"for"`
	From  []network.PartyID `json:"from"`
	Round int               `json:"round,omitempty"`
	Pass  int               `json:"pass,omitempty"`
	Since time.Time         `json:"since"`
	// Limit is how long the wait may last. A carrier's wait for the exchange has
	// none, since only the exchange's log can decide.
	Limit events.Duration `json:"limit,omitempty"`
}

// CarrierView is the private part of a carrier's view.
type CarrierView struct {
	// Network and Damage are the situation now, which may be newer than any plan.
	Network network.Carrier `json:"network"`
	Damage  network.Damage  `json:"damage"`
	// Plan is the last one adopted. Stale is set if there has been news since.
	Plan  *network.Plan `json:"plan,omitempty"`
	Stale bool          `json:"stale"`
	// PlannedAt is the moment that the plan's hours count from.
	PlannedAt time.Time `json:"planned_at,omitzero"`
	// Service says of each demand whether it works now.
	Service []DemandStatus `json:"service,omitempty"`
	// Reports are the reports of damage, less what has been taken back.
	Reports []Report `json:"reports,omitempty"`
	// Hazard is the rough shape of all the hazards, as the exchange last gave it.
	Hazard network.Hazard `json:"hazard,omitzero"`
	// Inherited is the damage that the last incident left.
	Inherited network.Damage `json:"inherited,omitzero"`
	Bars      []Bar          `json:"bars,omitempty"`
	// Steps has what the carrier has said of each contract. The contract shows it once the exchange has heard.
	Steps map[network.ContractID][]events.Step `json:"steps,omitempty"`
	// Provisional is a plan for going alone that is newer than Plan, and that no round has closed on yet.
	Provisional *network.Plan `json:"provisional,omitempty"`
	// Proposal is set from when the carrier has weighed one until the pass ends.
	Proposal *Proposal `json:"proposal,omitempty"`
	// Recovering is set from a recovery of its log until it has reported its damage again.
	Recovering bool `json:"recovering,omitempty"`
	// Released lists the contracts that the carrier has given up.
	Released []network.ContractID `json:"released,omitempty"`
}

// Proposal is the new contracts that a pass offers a carrier, and what they would mean.
// Pass 0 has none: it is a plan for going alone that changes the carrier's repairs.
type Proposal struct {
	Round      int                `json:"round"`
	Pass       int                `json:"pass"`
	Contracts  []network.Contract `json:"contracts"`
	Plan       network.Plan       `json:"plan"`
	Standalone network.Plan       `json:"standalone"`
	Account    network.Account    `json:"account"`
	// Changes compares Plan with the plan in force. It is empty if there is none.
	Changes Changes `json:"changes,omitzero"`
	// Verdict is empty while the proposal waits for an operator.
	Verdict events.Verdict `json:"verdict,omitempty"`
}

// ExchangeView is the market: of the running round, or else of the last.
type ExchangeView struct {
	Hazards []network.Hazard `json:"hazards,omitempty"`
	// Left lists the carriers that have closed the incident on their side.
	Left   []network.PartyID `json:"left,omitempty"`
	Offers []events.Listing  `json:"offers,omitempty"`
	Needs  []events.Listing  `json:"needs,omitempty"`
	// Proposed holds the contracts that wait for verdicts.
	Proposed []network.Contract `json:"proposed,omitempty"`
}

func outcome(id network.IncidentID, contracts ledger) Outcome {
	return Outcome{Incident: id, Balance: contracts.balance()}
}

func sitsOut(carrier network.PartyID, round, version int) string {
	return fmt.Sprintf("%s sits out round %d and plans alone, as the incident runs on rules version %d. "+
		"It trades again once it is upgraded, or its rules_version is raised.", carrier, round, version)
}

func awaitsReport(carrier network.PartyID) string {
	return fmt.Sprintf("%s has recovered from the loss of its log. "+
		"Its contracts are unconfirmed, and it plans nothing, until it has reported its damage again.", carrier)
}
