package handover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/internal/present/workorder"
	"github.com/lightpact/lightpact/network"
)

// adopted tells a plan only if it asks for something else than the one before.
func (s *telling) adopted(a events.PlanAdopted) {
	before, plan := s.plan, a.Plan
	s.plan = &plan
	if before == nil {
		s.add(PlanChanged, "The plan of round %d came into force: %s", a.Round, join(
			cmp.Or(labelled("repair", s.names.jobs(plan.Jobs())), "repair nothing"),
			"set up "+english.Count(len(plan.Lightpaths), "lightpath"), labelled("no route for", unserved(plan))))
		return
	}
	dropped := slices.DeleteFunc(workorder.Surplus(before.Jobs(), plan.Jobs()), func(job network.Job) bool {
		return s.repaired[job]
	})
	changes := join(
		labelled("also repair", s.names.jobs(workorder.Surplus(plan.Jobs(), before.Jobs()))),
		labelled("no longer repair", s.names.jobs(dropped)),
		labelled("set up", lightpathsOnlyIn(plan, *before)),
		labelled("take down", lightpathsOnlyIn(*before, plan)),
		labelled("relay through", s.names.sites(workorder.Surplus(plan.Borders, before.Borders))),
		labelled("a new route for", rerouted(*before, plan)),
		labelled("no route for", workorder.Surplus(unserved(plan), unserved(*before))),
	)
	if changes != "" {
		s.add(PlanChanged, "The plan changed in round %d: %s", a.Round, changes)
	}
}

// lightpath is one in words. Its route is whole, to tell it from others, and its text names only the first links.
type lightpath struct{ text, route string }

// lightpathsOnlyIn names those of a plan's lightpaths that the other lacks.
func lightpathsOnlyIn(plan, other network.Plan) (list []string) {
	for _, lp := range workorder.Surplus(lightpaths(plan), lightpaths(other)) {
		list = append(list, lp.text)
	}
	return words.Counted(list)
}

func lightpaths(plan network.Plan) (list []lightpath) {
	const mostLinks = 3
	for _, lp := range plan.Lightpaths {
		way := "from " + string(lp.BoughtFrom)
		if lp.BoughtFrom == "" {
			way = fmt.Sprintf("λ%d over %s", lp.Wavelength, first(mostLinks, lp.Links))
		}
		text := fmt.Sprintf("%s–%s (%s)", lp.A, lp.B, join(way, named("for", lp.SoldTo)))
		list = append(list, lightpath{text, english.List(lp.Links)})
	}
	return list
}

func unserved(plan network.Plan) (ids []network.DemandID) {
	for _, u := range plan.Unserved {
		ids = append(ids, u.Demand)
	}
	return ids
}

func rerouted(before, plan network.Plan) (ids []network.DemandID) {
	for _, route := range workorder.Compare(before, plan, network.Damage{}).Reroute {
		ids = append(ids, route.Demand)
	}
	return ids
}
