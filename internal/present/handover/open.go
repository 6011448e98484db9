package handover

import (
	"fmt"
	"slices"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/saving"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// standing gathers the sentences on how an incident stands.
type standing struct {
	tasks.View
	now       time.Time
	zone      *time.Location
	cities    words.CityNames
	names     names
	sentences []string
}

func open(view tasks.View, now time.Time, zone *time.Location) []string {
	s := &standing{View: view, now: now, zone: zone, cities: words.Cities(view.Reference), sentences: []string{}}
	s.round()
	if view.Carrier != nil {
		s.names = namesOf(view.Reference, view.Carrier.Network)
		s.demands(*view.Carrier)
		s.repairs(*view.Carrier)
		s.add(labelled("Sites down:", s.names.sites(view.Carrier.Damage.Nodes)))
		s.add(labelled("Beyond repair:", s.names.links(view.Carrier.Damage.BeyondRepair)))
	}
	s.contracts()
	s.money()
	return s.sentences
}

// Repairs has the sentences on what a carrier's crews are doing, and have yet to do, under the plan in force.
func Repairs(view tasks.View) []string {
	if view.Carrier == nil {
		return nil
	}
	s := &standing{names: namesOf(view.Reference, view.Carrier.Network)}
	s.repairs(*view.Carrier)
	return s.sentences
}

// add leaves out a sentence that is empty.
func (s *standing) add(sentence string) {
	if sentence != "" {
		s.sentences = append(s.sentences, sentence+".")
	}
}

func (s *standing) round() {
	switch w := s.Waiting; {
	case s.MergedInto != "":
		s.add("The exchange opened the incident as " + string(s.MergedInto))
	case w != nil && w.For == events.ForApproval && w.Pass == 0:
		s.add("A change of repairs has waited for approval since " + words.Moment(w.Since, s.zone))
	case w != nil && w.For == events.ForApproval && s.Carrier != nil:
		s.add(fmt.Sprintf("The proposal of round %d, pass %d, has waited for approval since %s",
			w.Round, w.Pass, words.Moment(w.Since, s.zone)))
	case w != nil:
		s.add(fmt.Sprintf("%s has waited for %s since %s", s.Party, words.Wait(w.For), words.Moment(w.Since, s.zone)))
	case s.Closed:
		s.add("The incident is closed")
	default:
		s.add("No round is under way")
	}
	if s.Pause != nil && !s.Closed {
		s.sentences = append(s.sentences, words.Pause(*s.Pause, s.zone))
	}
	if s.Carrier != nil && s.Carrier.Stale && !s.Closed {
		s.add("There has been news since the plan in force")
	}
	s.sentences = append(s.sentences, s.Notices...)
}

// demands has one sentence for all the demands that are out for the same reason.
func (s *standing) demands(own tasks.CarrierView) {
	if len(own.Service) == 0 {
		return
	}
	s.add("Demands: " + words.ServiceOf(own.Service).String())
	var reasons []string
	demands := map[string][]network.DemandID{}
	for _, state := range []tasks.DemandState{tasks.DemandUnserved, tasks.DemandWaiting} {
		for _, d := range own.Service {
			if d.State != state {
				continue
			}
			reason := s.why(d, own.PlannedAt)
			if demands[reason] == nil {
				reasons = append(reasons, reason)
			}
			demands[reason] = append(demands[reason], d.Demand)
		}
	}
	var rest []network.DemandID
	for i, reason := range reasons {
		if i < mostListed {
			s.add(labelled(reason+":", demands[reason]))
		} else {
			rest = append(rest, demands[reason]...)
		}
	}
	s.add(labelled("Also waiting:", rest))
}

func (s *standing) why(d tasks.DemandStatus, planned time.Time) string {
	if d.State == tasks.DemandUnserved {
		return "Unserved (" + words.Shortage(d.Reason) + ")"
	}
	needs := s.names.jobs(d.Repairs)
	for _, e := range s.Ledger {
		if slices.Contains(d.Contracts, e.ID) {
			needs = append(needs, fmt.Sprintf("%s–%s from %s", s.cities(e.A), s.cities(e.B), e.Seller))
		}
	}
	needs = words.Counted(needs)
	if len(needs) == 0 {
		return "Waiting for a new plan"
	}
	if d.RestoredIn == 0 {
		return "Waiting for " + few(needs)
	}
	return fmt.Sprintf("Waiting for %s, until %s", few(needs), words.Clock{Start: planned.In(s.zone)}.At(d.RestoredIn))
}

func (s *standing) repairs(own tasks.CarrierView) {
	var started, left []network.Job
	if own.Plan != nil {
		down := network.Plan{Repairs: own.Damage.Links, NodeRepairs: own.Damage.Nodes}.Jobs()
		for _, job := range own.Plan.Jobs() {
			if slices.Contains(own.Damage.Started, job.ID()) {
				started = append(started, job)
			} else if slices.Contains(down, job) {
				left = append(left, job)
			}
		}
	}
	s.add(labelled("Repairs under way:", s.names.jobs(started)))
	s.add(labelled("Repairs to make:", s.names.jobs(left)))
}

// contracts names every one that is overdue or in dispute, however many there are.
func (s *standing) contracts() {
	var confirmed, listed, unlisted int
	for _, e := range s.Ledger {
		deal := fmt.Sprintf("%s (%s)", words.Deal(e.Contract, s.cities), e.ID)
		switch {
		case e.State == network.ContractConfirmed:
			confirmed++
		case e.Reason == "" && listed >= mostListed && !e.Overdue(s.now):
			unlisted++
		case e.Reason == "":
			listed++
			s.add(deal + " is " + words.ContractState(e, s.now, s.zone))
		case e.Disputed > 0:
			s.add(fmt.Sprintf("%s for %s is in dispute", words.Amount(e.Disputed, s.Currency), deal))
		}
	}
	if unlisted > 0 {
		s.add("Also in force, and not overdue: " + english.Count(unlisted, "contract"))
	}
	if confirmed > 0 {
		s.add("Confirmed and in force: " + english.Count(confirmed, "contract"))
	}
	if s.Carrier == nil {
		return
	}
	for _, bar := range s.Carrier.Bars {
		if bar.Reason == network.Disputed {
			s.add(fmt.Sprintf("%s buys no %s–%s from %s until it lifts the dispute over %s",
				s.Party, s.cities(bar.A), s.cities(bar.B), bar.Seller, bar.Contract))
		}
	}
}

func (s *standing) money() {
	for _, d := range s.Balance {
		s.add(words.Debt(d, s.Currency))
	}
	if saved := saving.Of(s.Outcome, s.Ledger); len(saved) > 0 {
		s.sentences = append(s.sentences, saved.Total())
	}
}
