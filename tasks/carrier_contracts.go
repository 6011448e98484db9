package tasks

import (
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// Bar is a trade that the carrier will not make, and the contract whose end led to that. After a dispute
// it stands until it is lifted. After a release or a withdrawal, it stands until there is news that bears on the plan.
type Bar struct {
	events.Bar
	Contract network.ContractID    `json:"contract"`
	Reason   network.FailureReason `json:"reason"`
}

func (b Bar) lifts(lifted events.DisputeLifted) bool {
	return b.Contract == lifted.Contract && b.Reason == network.Disputed
}

func (in *carrierIncident) liftReleases() {
	in.Bars = filter(in.Bars, func(b Bar) bool { return b.Reason == network.Disputed })
}

// noteOf returns the step that a command takes, and the zero value for any other payload.
func noteOf(command events.Payload) (events.ContractNoted, events.Deferral) {
	note := func(id network.ContractID, step events.Step) events.ContractNoted {
		return events.ContractNoted{Contract: id, Step: step}
	}
	switch data := command.(type) {
	case events.LightpathLit:
		return note(data.Contract, events.StepLit), events.Deferral{}
	case events.LightpathConfirmed:
		return note(data.Contract, events.StepConfirmed), events.Deferral{}
	case events.ContractPaid:
		return note(data.Contract, events.StepPaid), events.Deferral{}
	case events.LightpathDisputed:
		return note(data.Contract, events.StepDisputed), data.Deferral
	case events.ContractReleased:
		return note(data.Contract, events.StepReleased), data.Deferral
	case events.ContractWithdrawn:
		return note(data.Contract, events.StepWithdrawn), data.Deferral
	}
	return events.ContractNoted{}, events.Deferral{}
}

// checkStep judges an operator's command on a contract. The incident may be closed.
func (in atCarrier) checkStep(command events.Payload) error {
	note, _ := noteOf(command)
	c, me, taken := in.Ledger.find(note.Contract), in.carrier.ID, setOf(in.Steps[note.Contract])
	side, role := c.Seller, "seller"
	if slices.Contains([]events.Step{events.StepConfirmed, events.StepDisputed, events.StepReleased}, note.Step) {
		side, role = c.Buyer, "buyer"
	}
	hasEnded := c.Reason != "" || slices.ContainsFunc(in.Steps[c.ID], isEnding)
	switch {
	case c.ID == "":
		return fault("contract", "%s has no contract %.200q in incident %s", me, note.Contract, in.ID)
	case side != me:
		return fault("contract", "%s is not the %s of contract %q", me, role, note.Contract)
	case c.State == "":
		return conflict("%s has no state to change, since one of its parties runs version 1 of the rules", c.ID)
	case taken[note.Step]:
		return conflict("%s is %s already", c.ID, note.Step)
	case note.Step == events.StepPaid && (c.Credited() || c.Price == 0):
		return conflict("nothing is owed for %s", c.ID)
	case note.Step != events.StepPaid && hasEnded:
		return conflict("%s has ended", c.ID)
	case note.Step == events.StepConfirmed && !c.Lit:
		return conflict("%s has not yet said that %s is lit; confirm it once it has", c.Seller, c.ID)
	case note.Step == events.StepWithdrawn && (c.Lit || taken[events.StepLit]):
		return conflict("%s is lit, so it can no longer be withdrawn", c.ID)
	}
	return nil
}

// followContracts tells the exchange of each step, and takes its word on how the contract then stands.
func (in atCarrier) followContracts(s *step) {
	switch data := s.data.(type) {
	case events.ContractChanged:
		in.Contracts = replaced(in.Contracts, data.Contract)
		in.Ledger = in.Ledger.with(s.event.Time, data.Contract)
	case events.DisputeLifted:
		in.Bars = filter(in.Bars, func(b Bar) bool { return !b.lifts(data) })
		in.noteNews(s, data.Deferral)
	case events.DamageReported, events.ReportRetracted, events.ReportCorrected, events.PlanAdopted:
		for _, c := range in.startedSales() {
			in.take(s, events.ContractNoted{Contract: c.ID, Step: events.StepStarted}, events.Deferral{})
		}
	case events.ClosureRequested, events.IncidentClosed, events.ReplanningPaused:
		// No answer to a round will take the deferred ends along.
		for _, c := range live(in.Contracts) {
			for _, step := range filter(in.Steps[c.ID], isEnding) {
				s.send(network.Exchange, events.ContractNoted{Contract: c.ID, Step: step})
			}
		}
	default:
		if note, how := noteOf(data); in.Ledger.find(note.Contract).State != "" {
			in.take(s, note, how)
		}
	}
}

func (in atCarrier) take(s *step, note events.ContractNoted, how events.Deferral) {
	if in.Steps == nil {
		in.Steps, in.ConfirmedBy = map[network.ContractID][]events.Step{}, map[network.ContractID]string{}
	}
	c := in.Ledger.find(note.Contract)
	in.Steps[c.ID] = with(in.Steps[c.ID], note.Step)
	// A deferred end goes with the carrier's answer to the next round, if there is to be one.
	if !how.Deferred || in.Closed || in.Pause != nil {
		s.send(network.Exchange, note)
	}
	bar := Bar{events.Bar{Seller: c.Seller, Buyer: c.Buyer, Segment: c.Segment}, c.ID, endings[note.Step]}
	switch note.Step {
	case events.StepConfirmed:
		in.ConfirmedBy[c.ID] = s.event.Actor
	case events.StepReleased:
		// Task 1 has noted the news.
		bar.Seller = ""
		in.Bars = with(in.Bars, bar)
	case events.StepDisputed, events.StepWithdrawn:
		in.Bars = with(in.Bars, bar)
		in.noteNews(s, how)
	}
}

// endings has those of the contracts that the carrier's operator has ended.
func (in *carrierIncident) endings(contracts []network.Contract) map[network.ContractID]network.FailureReason {
	reasons := map[network.ContractID]network.FailureReason{}
	for _, c := range contracts {
		if slices.Contains(in.Released, c.ID) {
			reasons[c.ID] = network.Released
		}
		for _, step := range in.Steps[c.ID] {
			if isEnding(step) {
				reasons[c.ID] = endings[step]
			}
		}
	}
	return reasons
}

// startedSales lists the sales under which a repair has started or finished, and the exchange has not been told.
func (in atCarrier) startedSales() []network.Contract {
	sales := filter(in.Contracts, func(c network.Contract) bool {
		told := c.Started || slices.Contains(in.Steps[c.ID], events.StepStarted)
		return c.Seller == in.carrier.ID && c.State != "" && c.Kind == network.Repaired && !told
	})
	if len(sales) == 0 || in.Adopted == nil {
		return nil
	}
	p, plan := in.situation(), in.Adopted.Result.Final
	var begun []network.Job
	for _, r := range in.Adopted.Repairs {
		isFinished := slices.Contains(in.Repaired, r.Job) && !downIn(p.Damage)[r.Job]
		if isFinished || slices.Contains(p.Damage.Started, r.ID()) {
			begun = append(begun, r.Job)
		}
	}
	points, links := workingPoints(network.Problem{Carrier: p.Carrier}), linksOf(p.Carrier)
	return filter(sales, func(c network.Contract) bool {
		return slices.ContainsFunc(plan.Lightpaths, func(lp network.Lightpath) bool {
			jobs := under(lp.Links, links)
			return lp.SoldTo == c.Buyer && spans(lp, points, c.Segment) && len(without(jobs, begun...)) < len(jobs)
		})
	})
}
