package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// exchange is the state of the exchange across its incidents.
type exchange struct {
	Terms *events.TermsSet
	// Revision counts the times that the terms have been set.
	Revision int
	// Knows holds the newest version of the rules that each carrier last said it runs.
	Knows map[network.PartyID]int
	registry[exchangeIncident]
	// Queued holds requests for the next live incident, from carriers that have left this one.
	Queued []request
}

type request struct {
	Incident network.IncidentID
	From     network.PartyID
	Number   int
}

// exchangeIncident is what the exchange knows of one incident.
type exchangeIncident struct {
	ID       network.IncidentID
	Terms    *events.TermsSet // as last announced
	Revision int              // of those terms
	Version  int              // of the rules, which never falls
	Left     []network.PartyID
	Closing  bool
	Closed   bool

	Alerts network.Alerts
	Area   []network.CityID

	Requests map[network.PartyID]int // that no round covers yet
	Wanted   bool                    // a round is due, whatever the requests
	Late     bool                    // a carrier that missed the last round has caught up
	Retries  int                     // rounds in a row that were called only for late carriers

	FreshLook bool                    // an operator has asked for a round
	Covered   map[network.PartyID]int // the news that each carrier's last answer included
	Pause     *Pause

	Wait      wait
	Round     *exchangeRound // the running one, until its settlement is stored
	Last      *exchangeRound // the one before
	Contracts []network.Contract
	Ledger    ledger
	History   history
}

// atExchange is an incident with the exchange. The exchange's tasks are its methods.
type atExchange struct {
	*exchangeIncident
	exchange *exchange
}

// exchangeRound is the exchange's work on one round.
type exchangeRound struct {
	Number   int
	Terms    *events.TermsSet
	Area     []network.CityID
	Segments segmentNumbers // of the traded ones
	Edition  edition

	Called []network.PartyID
	Active []network.PartyID // called, and not yet out of the round
	Silent []network.PartyID
	// SittingOut lack the version of the rules that the round runs on.
	SittingOut []network.PartyID
	// Paused take no part at their own wish.
	// Recovering are those of them that have lost their logs, and have yet to report again.
	Paused, Recovering []network.PartyID
	// Revision is that of the terms. Changed is set once anything is known to differ from the last round.
	Revision       int
	Changed, Quiet bool
	// FreshLook is set if an operator asked for the round, and not merely for deferred reports to be planned for.
	FreshLook, Requested bool
	Suspended            map[network.PartyID][]network.ContractID
	Bars                 []events.Bar
	Declined             []Decline

	// Crews has those of each carrier that has said it is ready, and Promises what they restated.
	Crews    map[network.PartyID]int
	Promises map[network.PartyID][]events.Promise

	Lapses   map[network.ContractID]network.FailureReason
	Standing []network.Contract
	Failed   []network.Failure
	Quotes   []events.Listing
	Marks    []mark
	Declines map[network.PartyID]int
	Passes   int
	Pass     *exchangePass
	Closed   bool
	Pool     *pooling // under the pooled rules
	questions
}

// mark bars one sale for the rest of a round.
type mark struct {
	Seller, Buyer network.PartyID
	Segment       network.Segment
}

// exchangePass is one pass through Tasks 5 to 8.
type exchangePass struct {
	Purchases []network.Contract
	Needs     []events.Listing
	Proposal  []network.Contract
	Bids      map[network.PartyID]int // chosen, under the pooled rules

	// Waiting has the percentage of its buyer's waiting value that lies behind each contract.
	// Behind has the same by buyer and segment, as requests give it before there are contracts.
	Waiting map[network.ContractID]int
	Behind  map[network.PartyID][]events.Waiting
	// Tentative is set while the sellers are asked for their promises.
	Tentative bool

	Approving map[network.PartyID]events.ID // with each one's deadline
	Failed    map[network.ContractID]network.FailureReason
	Declined  []network.PartyID
	Withdrawn []network.PartyID
}

func (x *exchange) apply(s *step) {
	if terms, ok := s.data.(events.TermsSet); ok {
		x.Terms = &terms
		x.Revision++
		for _, id := range x.Order {
			s.incident = id
			runTasks(exchangeDuties, atExchange{x.ByID[id], x}, s)
		}
		return
	}
	if x.Terms == nil || s.from != "" && !slices.Contains(x.Terms.Carriers, s.from) {
		return
	}
	if recovered, ok := s.data.(events.LogRecovered); ok {
		x.recover(s, recovered)
		return
	}
	in := x.ByID[s.incident]
	if in == nil {
		switch data := s.data.(type) {
		case events.ReplanRequested:
			if x.blocks(s.incident) {
				// A carrier that is still in the live incident moves its reports there by itself.
				if slices.Contains(x.ByID[x.Live].Left, s.from) {
					x.Queued = append(x.Queued, request{s.incident, s.from, data.Request})
				}
				return
			}
		case events.HazardReported, events.AreaSet, events.RoundRequested:
		default:
			return
		}
		in = x.open(s.incident)
	}
	runTasks(exchangeDuties, atExchange{in, x}, s)
	if in.Closed {
		return
	}
	var rules edition
	if in.Round != nil {
		rules = in.Round.Edition
	}
	runTasks(rules.ruleSet().exchange, atExchange{in, x}, s)
}

func (x *exchange) open(id network.IncidentID) *exchangeIncident {
	return x.add(id, &exchangeIncident{ID: id, Requests: map[network.PartyID]int{}, Covered: map[network.PartyID]int{}})
}

func (x *exchange) awaits(id network.IncidentID, deadline events.ID) bool {
	in := x.ByID[id]
	if in == nil {
		return false
	}
	if in.Wait.What == events.ForVerdicts {
		for _, approval := range in.Round.Pass.Approving {
			if approval == deadline {
				return true
			}
		}
	}
	return deadline == in.Wait.Deadline
}

func (x *exchange) roundsFinished(id network.IncidentID) int {
	if in := x.ByID[id]; in != nil {
		return in.History.len()
	}
	return 0
}

func (x *exchange) history(id network.IncidentID) *history { return &x.ByID[id].History }

// isPass reports whether a carrier's answer is to the pass in hand.
func (in atExchange) isPass(round, pass int) bool {
	return in.Round != nil && in.Round.Number == round && in.Round.Passes == pass
}

// traded returns the segment as the reference writes it, if it is traded in this round.
func (r *exchangeRound) traded(s network.Segment) (network.Segment, bool) {
	if number := r.Segments.of(s); number > 0 {
		return r.Terms.Reference.Segments[number-1], true
	}
	return s, false
}

// marked reports whether the sale has failed in this round.
func (r *exchangeRound) marked(seller, buyer network.PartyID, s network.Segment) bool {
	return slices.Contains(r.Marks, mark{seller, buyer, s})
}

// barred reports whether one of its two sides will not make the sale.
func (r *exchangeRound) barred(seller, buyer network.PartyID, s network.Segment) bool {
	return slices.ContainsFunc(r.Bars, func(b events.Bar) bool {
		return cmp.Or(b.Seller, seller) == seller && b.Buyer == buyer && b.Sorted() == s.Sorted()
	})
}

func (r *exchangeRound) newPass() {
	r.Passes++
	r.Pass = &exchangePass{
		Approving: map[network.PartyID]events.ID{}, Failed: map[network.ContractID]network.FailureReason{},
		Bids: map[network.PartyID]int{}, Waiting: map[network.ContractID]int{},
		Behind: map[network.PartyID][]events.Waiting{},
	}
}
