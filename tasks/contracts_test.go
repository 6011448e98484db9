package tasks_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// In the valley, c buys a chain of these two, and b buys the third.
const coastToC, passToC, coastToB = "r1.a.c.s1-2", "r1.b.c.s2-3", "r1.a.b.s1-2"

func repaired(links ...network.LinkID) events.DamageReported {
	return events.DamageReported{Report: network.Report{Repaired: links}}
}

func started(ids ...network.JobID) events.DamageReported {
	return events.DamageReported{Report: network.Report{Damage: network.Damage{Started: ids}}}
}

// entry fails unless the exchange and both sides agree on the contract.
func (s *story) entry(id network.ContractID) tasks.Entry {
	s.t.Helper()
	at := func(party network.PartyID) tasks.Entry {
		ledger := s.view(party).Ledger
		return ledger[slices.IndexFunc(ledger, func(e tasks.Entry) bool { return e.ID == id })]
	}
	brief := func(e tasks.Entry) string {
		return fmt.Sprint(e.State, e.Reason, e.Started, e.Paid, e.Owed, e.Disputed)
	}
	official := at(exchange)
	equal(s.t, "at the seller", brief(at(official.Seller)), brief(official))
	equal(s.t, "at the buyer", brief(at(official.Buyer)), brief(official))
	return at(official.Buyer)
}

func (s *story) refuses(party network.PartyID, data events.Payload, conflict bool) {
	s.t.Helper()
	if err := s.try(party, quake, data); err == nil || errors.Is(err, tasks.ErrConflict) != conflict {
		s.t.Errorf("%s of %s: %v", data.Type().Name(), party, err)
	}
}

func (s *story) service(carrier network.PartyID) tasks.DemandStatus {
	return s.view(carrier).Carrier.Service[0]
}

func TestAContractIsLitAndConfirmedWithBothSignatures(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	equal(t, "state", s.entry(coastToC).State, network.ContractAgreed)
	s.refuses("c", events.LightpathConfirmed{Contract: coastToC}, true)
	s.refuses("c", events.LightpathLit{Contract: coastToC}, false)
	s.post("a", events.LightpathLit{Contract: coastToC})
	equal(t, "state", s.entry(coastToC).State, network.ContractLit)
	s.refuses("a", events.LightpathLit{Contract: coastToC}, true)
	s.refuses("a", events.ContractWithdrawn{Contract: coastToC}, true)
	s.post("c", events.LightpathConfirmed{Contract: coastToC})
	equal(t, "state", s.entry(coastToC).State, network.ContractConfirmed)
	equal(t, "confirmed by", s.entry(coastToC).ConfirmedBy, "duty-1")
	equal(t, "rounds", len(s.outcomes()), 1)

	logs := testkit.Must(s.Sign(time.Now()))
	for holder, signer := range map[network.PartyID]network.PartyID{"a": "c", "c": "a"} {
		signed := 0
		for _, e := range logs[holder].Events {
			data, _ := e.Content()
			if changed, _ := data.(events.ContractChanged); changed.Signed != nil &&
				testkit.Must(events.ParseMessage(changed.Signed)).SignedBy(events.PublicKeyOf(logs[signer].Key)) {
				signed++
			}
		}
		equal(t, "signatures in the log of "+string(holder), signed, 1)
	}
}

func TestADemandWorksOnlyOnceAllUnderItDoes(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	equal(t, "b", s.service("b"), tasks.DemandStatus{
		Demand: s.scenario.Carriers[1].Demands[0].ID, State: tasks.DemandWaiting,
		Repairs: []network.Job{{Link: "pass"}}, Contracts: []network.ContractID{coastToB},
	})
	s.post("b", repaired("pass"))
	equal(t, "b", s.service("b").State, tasks.DemandWaiting)
	s.post("a", events.LightpathLit{Contract: coastToB})
	equal(t, "b", s.service("b").State, tasks.DemandWorking)
	s.post("a", events.LightpathLit{Contract: coastToC})
	equal(t, "c waits for", s.service("c").Contracts, []network.ContractID{passToC})
}

func TestAContractIsOverdueUntilItIsLit(t *testing.T) {
	s := beginUnder(t, valleyWithCrews("a", "b", "c"), network.Pooled)
	s.Now = time.Date(2031, 3, 11, 6, 0, 0, 0, time.UTC)
	s.strike()
	equal(t, "after 5 hours", s.entry(coastToC).Overdue(s.Now.Add(5*time.Hour)), false)
	equal(t, "after 7 hours", s.entry(coastToC).Overdue(s.Now.Add(7*time.Hour)), true)
	s.post("a", events.LightpathLit{Contract: coastToC})
	equal(t, "once lit", s.entry(coastToC).Overdue(s.Now.Add(7*time.Hour)), false)
}

func TestADisputeCreditsOnlyWhatHasNotStarted(t *testing.T) {
	for _, begun := range []bool{false, true} {
		t.Run(fmt.Sprint("started ", begun), func(t *testing.T) {
			s := beginPooled(t)
			s.strike()
			var apart, otherLeg network.Money
			if begun {
				s.post("a", started("coast"))
				s.post("b", repaired("pass"))
				apart, otherLeg = 3*unit, 4*unit
			}
			s.post("c", events.LightpathDisputed{Contract: coastToC})
			equal(t, "failures", s.failures(), []string{"a→c disputed", "b→c chain_broken"})
			equal(t, "owed", s.entry(coastToC).Owed, 0)
			equal(t, "disputed", s.entry(coastToC).Disputed, apart)
			equal(t, "owed for the other leg", s.entry(passToC).Owed, otherLeg)
		})
	}
}

func (s *story) sells(seller, buyer network.PartyID, segment network.Segment) bool {
	return slices.ContainsFunc(s.view(exchange).Contracts, func(c network.Contract) bool {
		return c.Seller == seller && c.Buyer == buyer && c.Sorted() == segment.Sorted()
	})
}

func TestWhatHasEndedIsNotTradedAgainUntilThereIsAReason(t *testing.T) {
	for _, rules := range []network.Rules{network.Coordinated, network.Pooled} {
		for _, end := range []string{"dispute", "release", "withdrawal"} {
			t.Run(fmt.Sprint(rules, " ", end), func(t *testing.T) {
				// Only a is cut off, and only b can help it.
				scenario := valley()
				scenario.Carriers = scenario.Carriers[:2]
				s := beginUnder(t, scenario, rules)
				cut := network.Damage{Links: []network.LinkID{"pass"}}
				s.post("a", events.DamageReported{Report: network.Report{Damage: cut}})
				s.post("b", events.DamageReported{})
				c := s.view("a").Contracts[0]
				var ending, reason events.Payload = events.ContractReleased{Contract: c.ID}, nil
				party := c.Buyer
				switch end {
				case "dispute":
					ending, reason = events.LightpathDisputed{Contract: c.ID}, events.DisputeLifted{Contract: c.ID}
				case "withdrawal":
					party, ending = c.Seller, events.ContractWithdrawn{Contract: c.ID}
				}
				s.post(party, ending)
				equal(t, "credited", s.entry(c.ID).Owed == 0, end != "release")
				s.post(exchange, events.RoundRequested{})
				equal(t, "sold again", s.sells(c.Seller, c.Buyer, c.Segment), false)
				s.post(party, events.RoundRequested{})
				if reason != nil {
					equal(t, "sold after a fresh look", s.sells(c.Seller, c.Buyer, c.Segment), false)
					s.post(party, reason)
				}
				equal(t, "sold in the end", s.sells(c.Seller, c.Buyer, c.Segment), true)
			})
		}
	}
}

func TestAPowerCutAtTheBuyerSuspendsAndRefundsNothing(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	s.post("a", events.LightpathLit{Contract: coastToC})
	before := s.view(exchange).Balance
	s.post("c", events.DamageReported{Report: network.Report{Damage: network.Damage{Nodes: []network.NodeID{"n3"}}}})
	equal(t, "state", s.entry(coastToC).State, network.ContractSuspended)
	equal(t, "state of the other leg", s.entry(passToC).State, network.ContractSuspended)
	equal(t, "c", s.service("c").Reason, network.NodeDown)
	s.post("c", events.DamageReported{Report: network.Report{RepairedNodes: []network.NodeID{"n3"}}})
	equal(t, "state", s.entry(coastToC).State, network.ContractLit)
	equal(t, "rounds", s.outcomes(), outcomes(agreed, standalone, standalone))
	equal(t, "balance", s.view(exchange).Balance, before)
}

func TestContractsGoOnAfterClosingUntilTheyAreSettled(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	s.refuses(exchange, events.SettlementRequested{}, true)
	s.post(exchange, events.ClosureRequested{})
	s.post("a", repaired("coast"))
	s.post("a", events.LightpathLit{Contract: coastToB})
	s.post("b", events.LightpathConfirmed{Contract: coastToB})
	s.post("c", events.ContractReleased{Contract: coastToC})
	equal(t, "reason", s.entry(coastToC).Reason, network.Released)
	s.post(exchange, events.SettlementRequested{})
	equal(t, "reason", s.entry(coastToB).Reason, network.Settled)
	equal(t, "in force", s.view("b").Contracts, nil)
	s.post("a", events.ContractPaid{Contract: coastToC})
	// b never started on c's other leg. What is left is b's sale to a for 4, less a's to b for 3.
	want := []tasks.Debt{{Debtor: "a", Creditor: "b", Amount: unit}}
	equal(t, "balance", s.view(exchange).Balance, want)
	equal(t, "combined balance", s.Outcome(quake).Balance, want)
}

func TestTheNextIncidentStartsFromWhatTheLastLeft(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	owed := s.view(exchange).Balance
	s.post(exchange, events.ClosureRequested{})
	s.post("a", repaired("coast"))
	for _, c := range s.scenario.Carriers {
		s.postTo(c.ID, "flood", events.DamageReported{})
	}
	flood := s.Outcome("flood")
	round := flood.Rounds[0]
	equal(t, "outcome", round.Outcome, standalone)
	equal(t, "contracts", len(round.Contracts), 4)
	equal(t, "a's damage", round.Carriers["a"].Damage.Links, []network.LinkID{"pass"})
	equal(t, "b's repairs", round.Carriers["b"].Final.Repairs, []network.LinkID{"pass"})
	equal(t, "c's repairs", round.Carriers["c"].Final.Repairs, nil)
	equal(t, "balance of the flood", flood.Balance, nil)
	equal(t, "balance of the quake", s.view(exchange).Balance, owed)
	equal(t, "reason", s.entry(coastToC).Reason, network.CarriedOver)
	s.postTo("a", "flood", events.LightpathLit{Contract: "quake:" + coastToC})
}

func TestACarrierThatLeavesBeforeTheFirstRoundHoldsWhatWasCarriedOver(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	s.post(exchange, events.ClosureRequested{})
	s.postTo("b", "flood", events.DamageReported{})
	s.postTo("a", "flood", events.ClosureRequested{})
	view, _ := s.Party("a").View("flood")
	equal(t, "rounds", len(view.Rounds), 0)
	equal(t, "contracts in its ledger", len(view.Ledger), 3)
	s.postTo("a", "flood", events.LightpathLit{Contract: "quake:" + coastToC})
}

func TestAMistypedContractIsNotTakenForAnothers(t *testing.T) {
	s := beginPooled(t)
	s.strike()
	wanted := map[network.ContractID]string{"r1.a.c.s1-3": "has no contract", coastToC: "is not the seller"}
	for id, want := range wanted {
		err := s.try("c", quake, events.LightpathLit{Contract: id})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("lighting %s: %v, want %q", id, err, want)
		}
	}
}
