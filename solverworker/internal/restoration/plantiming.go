package restoration

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// planTiming is the timing of a plan whose lightpaths and routes are fixed. Its
// goals are the routes, and then the supplies.
type planTiming struct {
	lightpaths []lightpath
	bundles    []bundle
	goals      []schedule.Goal
	waits      [][]wait           // by goal
	values     []network.Quantity // by route
	steps      int
}

type lightpath struct {
	jobs     []int
	promised network.Hours
}

func (l lightpath) readyIn(finish []network.Hours) network.Hours {
	return max(l.promised, lastFinish(l.jobs, finish))
}

func lastFinish(jobs []int, finish []network.Hours) (last network.Hours) {
	for _, j := range jobs {
		last = max(last, finish[j])
	}
	return last
}

// bundle is the lightpaths between two nodes that are the carrier's to use, or are sold to one buyer.
type bundle struct {
	lightpaths []lightpath
	ready      []network.Hours // sorted
}

type bundleKey struct {
	a, b  network.NodeID
	buyer network.PartyID
}

func between(a, b network.NodeID, buyer network.PartyID) bundleKey {
	return bundleKey{min(a, b), max(a, b), buyer}
}

// wait is for so many lightpaths of a bundle.
type wait struct{ bundle, count int }

func (p *planner) newPlanTiming(plan network.Plan, number map[network.Job]int) *planTiming {
	t, bundles := &planTiming{}, map[bundleKey]int{}
	for _, lp := range plan.Lightpaths {
		l := lightpath{jobs: numbers(p.jobsUnder(lp), number)}
		if lp.BoughtFrom != "" {
			l.promised = lp.ReadyIn
		}
		t.lightpaths = append(t.lightpaths, l)
		t.steps += 1 + len(l.jobs)/4
		key := between(lp.A, lp.B, lp.SoldTo)
		if _, known := bundles[key]; !known {
			bundles[key] = len(t.bundles)
			t.bundles = append(t.bundles, bundle{})
		}
		b := &t.bundles[bundles[key]]
		b.lightpaths = append(b.lightpaths, l)
		b.ready = append(b.ready, 0)
	}
	t.addRoutes(p.model.Carrier, plan.Routes, bundles)
	// The first lightpath to be ready answers the earliest promise, or else the most that waits.
	sold := map[int]int{}
	supplies := slices.SortedStableFunc(slices.Values(p.model.Supplies), func(x, y network.Supply) int {
		return cmp.Or(cmp.Compare(due(x), due(y)), cmp.Compare(y.Waiting, x.Waiting))
	})
	for _, s := range supplies {
		b := bundles[between(p.cities[s.A], p.cities[s.B], s.Buyer)]
		sold[b]++
		t.add(schedule.Goal{Value: s.Waiting.Float(), Due: due(s)}, []wait{{b, sold[b]}})
	}
	return t
}

func due(s network.Supply) network.Hours { return *cmp.Or(s.ReadyIn, new(schedule.Never)) }

func (t *planTiming) addRoutes(c network.Carrier, routes []network.Route, bundles map[bundleKey]int) {
	demands, load := map[network.DemandID]network.Demand{}, make([]network.Quantity, len(t.bundles))
	for _, d := range c.Demands {
		demands[d.ID] = d
	}
	for _, r := range routes {
		d := demands[r.Demand]
		var waits []wait
		for i, next := range r.Nodes[1:] {
			b := bundles[between(r.Nodes[i], next, "")]
			load[b] += d.Gbps
			waits = append(waits, wait{bundle: b})
		}
		t.values = append(t.values, d.Value())
		t.add(schedule.Goal{Value: d.Value().Float(), Due: schedule.Never}, waits)
	}
	for _, waits := range t.waits {
		for i, w := range waits {
			waits[i].count = int((load[w.bundle] + c.LightpathGbps - 1) / c.LightpathGbps)
		}
	}
}

func (t *planTiming) add(goal schedule.Goal, waits []wait) {
	t.goals = append(t.goals, goal)
	t.waits = append(t.waits, waits)
	t.steps += 1 + len(waits)/4
}

func (t *planTiming) Steps() int { return t.steps }

func (t *planTiming) Ready(finish, ready []network.Hours) {
	for _, b := range t.bundles {
		for i, l := range b.lightpaths {
			b.ready[i] = l.readyIn(finish)
		}
		slices.Sort(b.ready)
	}
	for g, waits := range t.waits {
		ready[g] = 0
		for _, w := range waits {
			ready[g] = max(ready[g], t.bundles[w.bundle].ready[w.count-1])
		}
	}
}

// Needed marks every job, since the plan is fixed.
func (t *planTiming) Needed(_ []network.Hours, needed []bool) {
	for j := range needed {
		needed[j] = true
	}
}

// startingOrder is one crew's best order, after what is promised.
func (t *planTiming) startingOrder(jobs []schedule.Job) []int {
	var hours []float64
	for _, job := range jobs {
		hours = append(hours, job.Hours.Float())
	}
	var needs []schedule.Need
	var promised []int
	for g, goal := range t.goals {
		need := schedule.Need{Value: goal.Value}
		for _, w := range t.waits[g] {
			for _, l := range t.bundles[w.bundle].lightpaths[:w.count] {
				need.Jobs = append(need.Jobs, l.jobs...)
			}
		}
		needs = append(needs, need)
		if goal.Due != schedule.Never {
			promised = append(promised, need.Jobs...)
		}
	}
	return append(promised, schedule.Sequence(hours, needs)...)
}
