package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// inTime reports whether the round's contracts carry promises.
func (r *exchangeRound) inTime() bool {
	return r.Edition.tracksContracts() && slices.ContainsFunc(r.Called, func(id network.PartyID) bool {
		return r.Crews[id] > 0
	})
}

// asPromised gives a contract the hour that its seller says.
func (r *exchangeRound) asPromised(c network.Contract, promises []events.Promise) network.Contract {
	promise := promised(promises, c.ID)
	crews, answered := r.Crews[c.Buyer]
	c.Assumed = promise.Contract != "" && promise.ReadyIn == 0 && (crews > 0 || !answered && c.Assumed)
	c.ReadyIn = promise.ReadyIn
	if c.Assumed {
		c.ReadyIn = assumedReadyIn
	}
	return c
}

// restated returns a standing contract as it is from this round's now. A silent seller's keeps its hour.
func (r *exchangeRound) restated(c network.Contract) network.Contract {
	if promises, answered := r.Promises[c.Seller]; answered && r.Edition.tracksContracts() {
		return r.asPromised(c, promises)
	}
	return c
}

// notePromises takes a seller's answer to a tentative proposal.
func (r *exchangeRound) notePromises(seller network.PartyID, promises []events.Promise) {
	proposal := slices.Clone(r.Pass.Proposal)
	for i, c := range proposal {
		if c.Seller == seller {
			proposal[i] = r.asPromised(c, promises)
		}
	}
	r.Pass.Proposal = proposal
}

// waitingOn has an entry for each of a seller's proposed sales.
func (p *exchangePass) waitingOn(seller network.PartyID) map[network.ContractID]int {
	waiting := map[network.ContractID]int{}
	for _, c := range p.Proposal {
		if c.Seller == seller {
			waiting[c.ID] = p.Waiting[c.ID]
		}
	}
	return waiting
}

// estimateFor is when a buyer may expect a stretch.
func (p *pooling) estimateFor(s network.Stretch) network.Hours {
	if s.Kind == network.Repaired && p.Bidders[p.bidder(s.Seller)].Crews == 0 {
		return assumedReadyIn
	}
	return s.ReadyIn
}

// backlogWeight is what the carriers' backlogs weigh if all go alone, beside what they then spend.
// Where asks differ, the cheaper seller still wins; where they are alike, the less busy one does.
const backlogWeight = 0.2

func backlogOf(bidders []network.Bidder) (b network.Backlog) {
	var spent, squares float64
	for _, bidder := range filter(bidders, func(b network.Bidder) bool { return b.Crews > 0 }) {
		alone := bidder.Bids[0]
		b.Hours = max(b.Hours, alone.Hours)
		spent += float64(alone.Rest)
		squares += float64(alone.Hours) * float64(alone.Hours) / float64(bidder.Crews)
	}
	if b.Hours > 0 {
		b.Price = network.Money(min(backlogWeight*spent*float64(b.Hours)*float64(b.Hours)/squares, network.MaxTotal))
	}
	return b
}

// isBusier reports whether each of a's crews would have more to do alone than each of b's.
func isBusier(a, b network.Bidder) bool {
	if a.Crews == 0 || b.Crews == 0 {
		return false
	}
	return a.Bids[0].Hours/network.Hours(a.Crews) > b.Bids[0].Hours/network.Hours(b.Crews)
}
