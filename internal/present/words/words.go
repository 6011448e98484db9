// Package words has the one wording of each reason and wait, for the terminal, the console and the audit.
package words

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

var shortageWords = map[network.Shortage]string{
	network.NodeDown:      "its site is down",
	network.CutOff:        "cut off",
	network.OutOfReach:    "too far without regeneration",
	network.TooLarge:      "too large",
	network.NoWavelength:  "no wavelength",
	network.NoTransponder: "no transponder",
	network.DegreeLimit:   "no room for another link at a site",
	network.NoValue:       "its priority is 0",
	network.NotPlanned:    "the search stopped before placing it",
}

// Shortage says why a demand is not served.
func Shortage(reason network.Shortage) string { return cmp.Or(shortageWords[reason], string(reason)) }

var failureWords = map[network.FailureReason]string{
	network.CannotLight:     "the seller cannot light it",
	network.OwnTrafficFirst: "the seller's own emergency traffic comes first",
	network.AtALoss:         "it would cost the seller more than its price",
	network.NotSolved:       "the seller's solver gave no answer",
	network.BuyerNodeDown:   "the buyer's site is down",
	network.Released:        "the buyer released it",
	network.ChainBroken:     "another leg of its chain failed",
	network.Disputed:        "the buyer disputes it",
	network.Withdrawn:       "the seller withdrew it",
	network.Settled:         "the incident is settled",
	network.CarriedOver:     "it goes on in the next incident",
}

// FailureReason says why a contract failed.
func FailureReason(reason network.FailureReason) string {
	return cmp.Or(failureWords[reason], string(reason))
}

var waitWords = map[events.Wait]string{
	events.ForReports:   "first damage reports",
	events.ForRound:     "a round to open",
	events.ForReadiness: "word on which contracts still stand",
	events.ForQuotes:    "prices",
	events.ForOffers:    "the other carriers' offers",
	events.ForRequests:  "purchases and needs",
	events.ForBids:      "bids on the price lists",
	events.ForProposal:  "a proposal",
	events.ForVerdicts:  "verdicts on the proposal",
	events.ForApproval:  "an operator's approval",
	events.ForClosing:   "the round to close",
	events.ForSolver:    "a solver's answer",
}

// Wait completes the sentence "Waiting for …".
func Wait(wait events.Wait) string { return cmp.Or(waitWords[wait], string(wait)) }

// Notices gathers the parties' notices about an incident. The exchange's are enough, as they name the carriers.
func Notices(views []tasks.View) (notices []string) {
	for _, view := range views {
		if view.Party == network.Exchange {
			return view.Notices
		}
		notices = append(notices, view.Notices...)
	}
	return slices.Compact(slices.Sorted(slices.Values(notices)))
}

// Is agrees with a count.
func Is(n int) string {
	if n == 1 {
		return "is"
	}
	return "are"
}

// Capped has the first few of a long list, and then how many more there are.
func Capped(items []string, most int) []string {
	if len(items) > most+1 {
		return append(items[:most:most], fmt.Sprintf("%d more", len(items)-most))
	}
	return items
}

// Counted names each item once, and says how often it comes if that is more than once.
// Two lightpaths between the same cities would otherwise read like a misprint.
func Counted(items []string) (list []string) {
	left := map[string]int{}
	for _, item := range items {
		left[item]++
	}
	for _, item := range items {
		switch n := left[item]; {
		case n == 1:
			list = append(list, item)
		case n == 2:
			list = append(list, item+" (twice)")
		case n > 2:
			list = append(list, fmt.Sprintf("%s (%d times)", item, n))
		}
		delete(left, item)
	}
	return list
}
