package htmlparts

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Demand is a demand, and how it stands under a plan.
type Demand struct {
	network.Demand
	tasks.DemandStatus
	// Why is a sentence on what keeps it from working.
	Why string
}

// Count has the demands that work, wait and are unserved.
func (p Plan) Count() words.Service { return words.ServiceOf(p.Service) }

// Demands lists the unserved, then the waiting, then the working, each with the most valuable first.
// With no plan, none has a state.
func (p Plan) Demands() (list []Demand) {
	status := map[network.DemandID]tasks.DemandStatus{}
	for _, s := range p.Service {
		status[s.Demand] = s
	}
	for _, d := range p.Network.Demands {
		list = append(list, Demand{d, status[d.ID], p.why(status[d.ID])})
	}
	order := []tasks.DemandState{tasks.DemandUnserved, tasks.DemandWaiting, tasks.DemandWorking}
	slices.SortStableFunc(list, func(a, b Demand) int {
		return cmp.Or(slices.Index(order, a.State)-slices.Index(order, b.State), cmp.Compare(b.Value(), a.Value()))
	})
	return list
}

// Down lists the demands that are waiting or unserved.
func (p Plan) Down() []Demand {
	return slices.DeleteFunc(p.Demands(), func(d Demand) bool { return d.Why == "" })
}

// Unserved lists the demands that the plan leaves out.
func (p Plan) Unserved() []Demand {
	return slices.DeleteFunc(p.Demands(), func(d Demand) bool { return d.State != tasks.DemandUnserved })
}

func (p Plan) why(s tasks.DemandStatus) string {
	if s.State == tasks.DemandUnserved {
		return "The plan has no route for it: " + words.Shortage(s.Reason) + "."
	}
	if s.State != tasks.DemandWaiting {
		return ""
	}
	var needs, repairs []string
	for _, job := range s.Repairs {
		repairs = append(repairs, p.Atlas.Job(job))
	}
	if len(repairs) > 0 {
		needs = append(needs, "the repair of "+english.List(words.Capped(repairs, 4)))
	}
	for _, c := range p.contracts {
		if slices.Contains(s.Contracts, c.ID) {
			needs = append(needs, fmt.Sprintf("%s to light %s", c.Seller, p.Atlas.Segment(c.Segment)))
		}
	}
	needs = words.Capped(words.Counted(needs), 4)
	return "It waits for " + cmp.Or(strings.Join(needs, ", and for "), "a new plan") + "."
}
