package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// Version 2 adds the pooled rules. Under all rules it adds promised hours, the
// life of a contract, and plans that stay put: the shared tasks ask for edition.delivers.
var version2 = version{
	network.Paper:       version1[network.Paper],
	network.Coordinated: version1[network.Coordinated],
	network.Pooled: {
		replacing(carrierTasks1,
			task[atCarrier]{events.Quote, atCarrier.quoteStretches, on(events.StandalonePlanned{})},
			task[atCarrier]{events.Evaluate, atCarrier.bid, on(
				events.PricesListed{}, events.AssignmentProposed{}, events.ProposalDropped{},
				events.ModelSolved{}, events.ModelFailed{})}),
		replacing(exchangeTasks1,
			task[atExchange]{events.Share, atExchange.listPrices, on(
				events.StretchesQuoted{}, events.BiddingClosed{}, events.DeadlinePassed{})},
			task[atExchange]{events.Match, atExchange.matchBids, slices.Concat(
				triggersOf(exchangeTasks1, events.Match), on(events.BidPlaced{}, events.PassFailed{}),
				// A bidding in which no one may bid is over as soon as it opens.
				on(events.StretchesQuoted{}, events.BiddingClosed{}))}),
	},
}

// tracksContracts reports whether the edition follows a contract until it is lit and paid.
// Such an edition also keeps a plan unless news changes it.
func (e edition) tracksContracts() bool { return e.Version >= 2 }

// The duties are the parts of tasks that belong to no round, so they run whatever
// the round's version is. They act only on events and contracts that version 1 does not have.
var (
	carrierDuties  []task[atCarrier]
	exchangeDuties []task[atExchange]
)

// Like the versions, these would refer to themselves in an initialiser.
func init() {
	corrections := on(events.ReportRetracted{}, events.ReportCorrected{})
	carrierDuties = []task[atCarrier]{
		{events.Collect, atCarrier.correct, with(corrections, on(events.PricingChanged{}, events.DemandChanged{})...)},
		{events.Collect, atCarrier.followOperator, on(
			events.RoundRequested{}, events.ReplanningPaused{}, events.ReplanningResumed{})},
		{events.Collect, atCarrier.followContracts, with(corrections, on(
			events.LightpathLit{}, events.LightpathConfirmed{}, events.LightpathDisputed{}, events.DisputeLifted{},
			events.ContractReleased{}, events.ContractWithdrawn{}, events.ContractPaid{}, events.ContractChanged{},
			events.DamageReported{}, events.PlanAdopted{},
			events.ClosureRequested{}, events.IncidentClosed{}, events.ReplanningPaused{})...)},
		{events.Decide, atCarrier.reconsider, with(corrections, on(
			events.DamageReported{}, events.NetworkRegistered{})...)},
	}
	exchangeDuties = []task[atExchange]{
		{events.Area, atExchange.followContracts, on(events.ContractNoted{}, events.SettlementRequested{})},
		{events.Area, atExchange.followOperator, on(
			events.ReplanningPaused{}, events.ReplanningResumed{}, events.TermsSet{})},
	}
}

// replacing returns a table with some of its tasks replaced.
func replacing[Incident any](table []task[Incident], others ...task[Incident]) []task[Incident] {
	table = slices.Clone(table)
	for _, other := range others {
		table[slices.IndexFunc(table, func(t task[Incident]) bool { return t.number == other.number })] = other
	}
	return table
}
