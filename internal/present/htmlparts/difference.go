package htmlparts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/internal/present/workorder"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Follow sets the plan's work against that of an earlier plan, which was adopted in the given round.
func (p *Plan) Follow(before network.Plan, round int) {
	p.Since, p.Difference = round, workorder.Compare(before, p.Plan, p.Damage)
	p.Orders.Keep(p.Difference)
}

// followLastChange passes over the rounds that changed nothing, so that they do not wipe out work that is still to do.
func (p *Plan) followLastChange(view tasks.View) {
	for _, round := range slices.Backward(view.Rounds) {
		result, planned := round.Carriers[view.Party]
		if planned && !workorder.Compare(result.Final, p.Plan, p.Damage).IsEmpty() {
			p.Follow(result.Final, round.Number)
			return
		}
	}
}

// Change is one kind of difference from the plan before, and all that it applies to.
type Change struct {
	Verb  string
	Items []string
}

// Changes puts the difference into words, in the order of the work.
func (p Plan) Changes() []Change {
	d := p.Difference
	return slices.DeleteFunc([]Change{
		{"Start to repair", Each(d.Start, p.Atlas.Job)},
		{"Call off", Each(d.CallOff, p.Atlas.Job)},
		{"Take down first", words.Counted(Each(d.MakeWay, p.describe))},
		{"Set up", words.Counted(Each(d.SetUp, p.describe))},
		{"Reroute", Each(d.Reroute, func(r network.Route) string { return fmt.Sprint(r.Demand, ", over ", p.Way(r)) })},
		{"Then take down", words.Counted(Each(d.TakeDown, p.describe))},
	}, func(c Change) bool { return len(c.Items) == 0 })
}

// Way names the routers of a route.
func (p Plan) Way(r network.Route) string { return strings.Join(Each(r.Nodes, p.Atlas.Site), "–") }

func (p Plan) describe(lp network.Lightpath) string {
	ends := p.Atlas.Between(lp.A, lp.B)
	switch {
	case len(lp.Legs) > 0:
		return fmt.Sprintf("%s, bought as a chain: %s", ends, words.Legs(lp, p.Atlas.City))
	case lp.BoughtFrom != "":
		return fmt.Sprintf("%s, bought from %s", ends, lp.BoughtFrom)
	case lp.SoldTo != "":
		ends += " for " + string(lp.SoldTo)
	}
	ends += fmt.Sprint(", on wavelength ", lp.Wavelength)
	if len(lp.Links) > 1 {
		ends += " over " + english.List(Each(lp.Links, p.Atlas.Link))
	}
	return ends
}

// Each names every item of a list.
func Each[T any](list []T, name func(T) string) []string {
	names := make([]string, len(list))
	for i, item := range list {
		names[i] = name(item)
	}
	return names
}
