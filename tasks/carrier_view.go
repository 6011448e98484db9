package tasks

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

func (c *carrier) view(id network.IncidentID) (View, bool) {
	in := atCarrier{c.ByID[id], c}
	if in.carrierIncident == nil {
		return View{}, false
	}
	v := View{
		Outcome: outcome(id, in.Ledger), Party: c.ID, Closed: in.Closed, MergedInto: in.MergedInto,
		Contracts: orEmpty(live(in.Contracts)), Waiting: in.waiting(), Carrier: in.private(),
		Ledger: slices.Clone(in.Ledger), Pause: in.Pause,
	}
	for i, e := range v.Ledger {
		v.Ledger[i].ConfirmedBy = in.ConfirmedBy[e.ID]
	}
	if in.Terms != nil {
		v.Reference = in.Terms.Reference
		v.Carriers = in.Terms.Carriers
		v.Rules = in.Terms.Rules
		v.Currency = in.Terms.Currency
	}
	if in.Adopted != nil {
		v.Area = in.Adopted.Area
	}
	if r := in.Round; r != nil && r.Opened != nil {
		v.Area = r.Opened.Area
		v.Notices = r.notices()
		if r.Edition.Version > 1 {
			v.Rules = r.Edition.Rules
		}
	}
	v.Notices = with(v.Notices, in.ownNotices()...)
	return v, true
}

func (in atCarrier) ownNotices() (list []string) {
	if in.Closed {
		return nil
	}
	if in.Recovery == awaitingReport {
		list = append(list, awaitsReport(in.carrier.ID))
	} else if in.Terms != nil && len(in.Reports) == 0 && versionOf(in.carrier.Policy.RulesVersion) > 1 {
		list = append(list, fmt.Sprintf("Incident %s is open, and %s offers nothing until it has reported. "+
			"Report the damage, or send an empty report if there is none.", in.ID, in.carrier.ID))
	}
	list = append(list, in.overrides()...)
	if in.Declined != nil {
		list = append(list, fmt.Sprintf(
			"The change of repairs from round %d was declined, so the earlier plan is in force.", in.Declined.Round))
	}
	return list
}

func (r *carrierRound) notices() []string {
	switch r.Opened.Notice {
	case events.SitsOut:
		return []string{sitsOut(r.Me, r.Called.Round, r.Opened.RulesVersion)}
	case events.FellBack:
		const text = "Round %d runs the %s rules, as not every carrier has those that the exchange prefers."
		return []string{fmt.Sprintf(text, r.Called.Round, r.Edition.Rules)}
	}
	return nil
}

func (in atCarrier) private() *CarrierView {
	v := &CarrierView{
		Released: in.Released, Reports: in.Reports, Inherited: in.Inherited.Damage, Hazard: in.Hazard,
		Bars: in.Bars, Steps: maps.Clone(in.Steps), Recovering: in.Recovery == awaitingReport,
	}
	planned := -1 // the news that the freshest plan covers
	if a := in.Adopted; a != nil {
		hasEnded := len(live(in.Contracts)) < len(in.Contracts)
		v.Plan = &a.Result.Final
		v.PlannedAt = a.At
		planned = a.Covers
		v.Stale = a.Covers < in.News || a.Round < in.Latest.Round || hasEnded && !in.Closed
	}
	if in.network() != nil {
		situation := in.situation()
		v.Network, v.Damage = situation.Carrier, situation.Damage
		if v.Plan != nil {
			v.Service = Service(situation, *v.Plan, in.Contracts)
		}
	}
	for _, r := range []*carrierRound{in.Round, in.Provisional} {
		if r != nil && r.Alone != nil && r.Covers > planned {
			v.Provisional = r.Alone
			planned = r.Covers
		}
	}
	if in.Asked != nil {
		result := in.Latest.Result
		v.Proposal = &Proposal{
			Round: in.Asked.Round, Contracts: []network.Contract{},
			Plan: result.Final, Standalone: result.Standalone, Account: result.Account, Changes: result.Changes,
		}
	}
	if pass := in.Round.openPass(); pass != nil && pass.Decision != nil && (in.Asked == nil || pass.Deadline != "") {
		v.Proposal = &Proposal{
			Round: in.Round.Called.Round, Pass: pass.Number, Contracts: pass.Proposal, Verdict: pass.Verdict,
			Plan: pass.Decision.Plan, Standalone: *in.Round.Alone, Account: pass.Decision.Account,
			Changes: in.Round.changesTo(pass.Decision.Plan),
		}
	}
	return v
}

// wait is what the carrier needs next in order to go on.
func (in atCarrier) wait() events.Wait {
	r := in.Round
	running := r != nil && !r.Adopted
	switch {
	case running && len(r.Open) > 0 && r.Pass.isIdle():
		return events.ForSolver
	case !running && in.Asked != nil:
		return events.ForApproval
	case running && r.Opened == nil, !running && in.Requested:
		return events.ForRound
	case !running:
		return ""
	case !slices.Contains(r.Opened.Carriers, r.Me):
		return events.ForClosing
	case r.Pass == nil:
		return events.ForOffers
	case r.Pass.Deadline != "":
		return events.ForApproval
	case r.Pass.Verdict != "":
		return events.ForClosing
	}
	return events.ForProposal
}

// isIdle reports whether the pass, if any, has yet to come to a decision.
func (p *carrierPass) isIdle() bool { return p == nil || p.Decision == nil && p.Verdict == "" }

func (in atCarrier) waiting() *Waiting {
	if in.WaitingFor == "" {
		return nil
	}
	w := &Waiting{For: in.WaitingFor, From: []network.PartyID{network.Exchange}, Since: in.WaitingSince}
	if r := in.Round; r != nil && !r.Adopted {
		w.Round = r.Called.Round
	}
	if pass := in.Round.openPass(); pass != nil {
		w.Pass = pass.Number
	}
	switch w.For {
	case events.ForApproval:
		w.From, w.Limit = []network.PartyID{in.carrier.ID}, in.carrier.Policy.ApprovalWithin
		if w.Round == 0 {
			w.Round, w.Limit = in.Asked.Round, 0
		}
	case events.ForSolver:
		w.From = []network.PartyID{in.carrier.ID}
	}
	return w
}
