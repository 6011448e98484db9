package tasks

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// assumedReadyIn is what a buyer plans with for a repair that its seller gives no time for.
const assumedReadyIn = network.Hours(72 * network.Unit)

// inTime reports whether the round's contracts carry promises.
func (r *carrierRound) inTime() bool { return r.Opened != nil && r.Opened.InTime }

// supply is a sale as the planner sees it: bound by its promise or, until that is given, weighed by what waits.
func (r *carrierRound) supply(c network.Contract) network.Supply {
	s := network.Supply{Buyer: c.Buyer, Segment: c.Segment}
	switch {
	case r.crews() == 0, !c.Standing && !r.inTime():
	case c.Standing, !r.Pass.Tentative, c.Kind == network.Surviving && c.ReadyIn == 0:
		s.ReadyIn = &c.ReadyIn
	default:
		// A seller does not know its buyer's size, and takes it to be its own.
		percent := min(max(r.Pass.Waiting[c.ID], 1), 100)
		s.Waiting = max(r.waitingValue(), network.Unit) / 100 * network.Quantity(percent)
	}
	return s
}

// purchasesIn returns the carrier's purchases that are not suspended. Version 1
// passes on no promises, so under it every repair's hour is assumed.
func (r *carrierRound) purchasesIn(contracts []network.Contract) []network.Contract {
	purchases := filter(contracts, func(c network.Contract) bool {
		return r.buys(c) && c.State != network.ContractSuspended
	})
	for i, c := range purchases {
		if r.crews() > 0 && !r.Edition.tracksContracts() && c.Kind == network.Repaired && c.ReadyIn == 0 {
			purchases[i].ReadyIn = assumedReadyIn
		}
	}
	return purchases
}

// countDown returns contracts with their promises counted from this round's now.
func (r *carrierRound) countDown(contracts []network.Contract) []network.Contract {
	contracts = slices.Clone(contracts)
	for i, c := range contracts {
		if !c.Assumed {
			contracts[i].ReadyIn = max(0, c.ReadyIn-r.Elapsed)
		}
	}
	return contracts
}

// waitingSales lists, soonest first, the hours of a plan's lightpaths
// that deliver sales like this one and need a repair.
func (r *carrierRound) waitingSales(plan network.Plan) func(like network.Contract) []network.Hours {
	points, links, repaired := meetingPoints(r.Situation), linksOf(r.Situation.Carrier), setOf(plan.Jobs())
	sold := filter(plan.Lightpaths, func(lp network.Lightpath) bool {
		needsRepair := slices.ContainsFunc(under(lp.Links, links), func(job network.Job) bool { return repaired[job] })
		return lp.SoldTo != "" && needsRepair && (r.crews() == 0 || lp.ReadyIn > 0)
	})
	return func(like network.Contract) (hours []network.Hours) {
		for _, lp := range sold {
			if lp.SoldTo == like.Buyer && spans(lp, points, like.Segment) {
				hours = append(hours, lp.ReadyIn)
			}
		}
		slices.Sort(hours)
		return hours
	}
}

// restate promises the standing sales afresh, given a plan that lights them. A
// promise that still holds is not brought forward, which would bind the seller to more.
func (r *carrierRound) restate(sales []network.Contract, lit network.Plan) (promises []events.Promise) {
	sales, waiting := r.countDown(sales), r.waitingSales(lit)
	// Of several between the same cities, the latest promise takes the latest lightpath.
	slices.SortStableFunc(sales, func(a, b network.Contract) int {
		return cmp.Or(cmp.Compare(b.ReadyIn, a.ReadyIn), byKind(b, a))
	})
	taken := map[network.Supply]int{}
	for _, c := range sales {
		hours, key := waiting(c), network.Supply{Buyer: c.Buyer, Segment: c.Sorted()}
		taken[key]++
		if taken[key] > len(hours) {
			continue
		}
		promise := events.Promise{Contract: c.ID, ReadyIn: hours[len(hours)-taken[key]]}
		if r.crews() > 0 && !c.Assumed {
			promise.ReadyIn = max(promise.ReadyIn, c.ReadyIn)
		}
		promises = append(promises, promise)
	}
	return promises
}

// promise answers a tentative proposal with the hours of a plan that makes its sales.
func (r *carrierRound) promise(s *step, plan network.Plan) {
	given := events.VerdictGiven{Round: r.Called.Round, Pass: r.Pass.Number, Verdict: events.Promised}
	waiting := r.waitingSales(plan)
	for _, c := range filter(r.Pass.Proposal, r.sells) {
		boundToNow := r.crews() > 0 && r.supply(c).ReadyIn != nil
		if hours := waiting(c); len(hours) > 0 && !boundToNow {
			given.Promises = append(given.Promises, events.Promise{Contract: c.ID, ReadyIn: slices.Max(hours)})
		}
	}
	r.Pass.Verdict = given.Verdict
	s.send(network.Exchange, given)
}

// promised returns the zero value if the contract has no promise.
func promised(promises []events.Promise, id network.ContractID) events.Promise {
	if i := slices.IndexFunc(promises, func(p events.Promise) bool { return p.Contract == id }); i >= 0 {
		return promises[i]
	}
	return events.Promise{}
}

func withPromises(sales []network.Contract, promises []events.Promise) []network.Contract {
	sales = slices.Clone(sales)
	for i, c := range sales {
		sales[i].ReadyIn = promised(promises, c.ID).ReadyIn
	}
	return sales
}

func hoursKey(contracts []network.Contract) (key string) {
	for _, c := range contracts {
		key += fmt.Sprint(" ", c.ReadyIn)
	}
	return key
}

// slips lists the standing purchases that are promised for later than before.
func (r *carrierRound) slips() (slips []Slip) {
	before := r.countDown(r.Called.Contracts)
	for _, c := range filter(r.Standing, r.buys) {
		if by := c.ReadyIn - before[indexOf(before, c.ID)].ReadyIn; by > 0 && !c.Assumed {
			slips = append(slips, Slip{c.ID, by})
		}
	}
	return slips
}

// estimator gives a stretch's hours of work, and a guess at when it would be ready.
// Sharing about halves a carrier's work, so that is halfway between taking it up at
// once and taking it up when going alone would.
func (r *carrierRound) estimator() func(ownStretch) (work, readyIn network.Hours) {
	links, finish := linksOf(r.Situation.Carrier), map[network.Job]network.Hours{}
	var last network.Hours
	for _, slot := range r.Alone.Schedule {
		finish[slot.Job] = slot.Finish
		last = max(last, slot.Finish)
	}
	return func(s ownStretch) (work, readyIn network.Hours) {
		if r.crews() == 0 {
			return 0, 0
		}
		repairs := r.repairsOf(network.Plan{Repairs: s.Repairs}.Jobs())
		work = hoursOf(repairs)
		for _, job := range under(s.Links, links) {
			if !slices.Contains(s.Repairs, job.Link) {
				readyIn = max(readyIn, finish[job])
			}
		}
		for _, repair := range repairs {
			soonest := max(repair.Wait+repair.Hours, work/network.Hours(r.crews()))
			alone := max(soonest, cmp.Or(finish[repair.Job], last))
			readyIn = max(readyIn, (soonest+alone)/2)
		}
		return work, readyIn
	}
}
