package tasks

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

func (x *exchange) view(id network.IncidentID) (View, bool) {
	in := atExchange{x.ByID[id], x}
	if in.exchangeIncident == nil {
		return View{}, false
	}
	v := View{
		Outcome: outcome(id, in.Ledger), Party: network.Exchange, Closed: in.Closed,
		Reference: in.Terms.Reference, Carriers: in.Terms.Carriers, Area: in.chooseArea(),
		Contracts: orEmpty(live(in.Contracts)), Waiting: in.waiting(),
		Ledger: slices.Clone(in.Ledger), Currency: in.Terms.Currency, Pause: in.Pause,
		Exchange: &ExchangeView{Hazards: in.Alerts.InForce, Left: in.Left},
	}
	v.Rules = in.Terms.Rules
	if r := in.lastOpened(); r != nil {
		v.Notices = in.notices(r)
		if r.Terms.Rules == in.Terms.Rules {
			v.Rules = r.Edition.Rules
		}
	}
	if r := cmp.Or(in.Round, in.Last); r != nil {
		v.Exchange.Offers = r.Quotes
		if r.Pass != nil {
			v.Exchange.Needs = r.Pass.Needs
		}
	}
	if in.Wait.What == events.ForVerdicts {
		v.Exchange.Proposed = in.Round.Pass.Proposal
	}
	return v, true
}

// lastOpened returns the last round whose rules have been agreed, if any.
func (in atExchange) lastOpened() *exchangeRound {
	if in.Wait.What == events.ForReadiness {
		return in.Last
	}
	return cmp.Or(in.Round, in.Last)
}

func (in atExchange) waiting() *Waiting {
	if in.Wait.What == "" {
		return nil
	}
	w := &Waiting{For: in.Wait.What, From: orEmpty(in.Wait.From), Since: in.Wait.Since, Limit: in.Wait.After}
	if r := in.Round; r != nil {
		w.Round, w.Pass = r.Number, r.Passes
		switch {
		case w.For == events.ForSolver:
			w.From = []network.PartyID{network.Exchange}
		case w.For == events.ForVerdicts && len(r.Pass.Approving) == len(w.From):
			w.For, w.Limit = events.ForApproval, r.Terms.Approval+r.Terms.Answer
		}
	}
	return w
}
