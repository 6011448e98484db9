package restoration

import (
	"cmp"
	"math"
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// waitingDemand is a demand as the bound on outage sees it.
type waitingDemand struct {
	value float64
	// earliest is when it could be back if it were the only one.
	earliest float64
	// hours are those of the edge that joins its vertex, and work is its share of them.
	hours, work float64
}

// mostDone is the part of its hours that can be done by some time, if they end when it is back.
func (w waitingDemand) mostDone(now float64) float64 {
	if now >= w.earliest {
		return 1
	}
	if w.hours == 0 {
		return 0
	}
	return max(0, 1-(w.earliest-now)/w.hours)
}

// leastCost bounds cost and outage together, at any size.
//
// Each vertex that is joined to the outside takes an edge of its own. Suppose that this edge
// is repaired just before the vertex is back, which can only put work later. The vertex is
// then back half the edge's hours after the mean time of that work. By any time the crews
// have worked only so many hours, so the value-weighted work done by then is at most a
// fractional knapsack. That bounds the mean times.
func (t *graphTiming) leastCost(problem *schedule.Problem) float64 {
	const intervals = 2000
	demands, crews := t.waitingDemands(problem.Crews), float64(problem.Crews)
	slices.SortStableFunc(demands, func(x, y waitingDemand) int {
		return cmp.Compare(x.work/x.value, y.work/y.value)
	})
	var work, horizon, unavoidable, outage float64
	for _, w := range demands {
		work += w.work
		horizon = max(horizon, w.earliest, work/crews)
		unavoidable += w.value * w.earliest
		outage += w.value * w.hours / 2
	}
	step := horizon / intervals
	for i := 1; i <= intervals; i++ {
		now := float64(i) * step
		left := now * crews
		for _, w := range demands {
			done := w.mostDone(now)
			if w.work > 0 {
				done = min(done, left/w.work)
				left = max(0, left-done*w.work)
			}
			outage += w.value * step * (1 - done)
		}
	}
	// The long sum rounds more than a schedule's does.
	const margin = 1 - 1e-8
	return problem.LeastCost.Float() + problem.OutageCost*max(outage, unavoidable)*margin
}

func (t *graphTiming) waitingDemands(crews int) (demands []waitingDemand) {
	finish, ready := make([]network.Hours, len(t.jobs)), make([]network.Hours, len(t.goals))
	for j, job := range t.jobs {
		finish[j] = job.Wait + job.Hours
	}
	t.Ready(finish, ready)
	own, way := t.hoursToJoin()
	// A demand with an end that the outside reaches without work waits for its other end to be joined too.
	far, value := make([]int, len(t.demands)), make([]float64, t.vertices)
	for g := range t.demands {
		switch a, b := t.ends[g][0], t.ends[g][1]; {
		case ready[g] == schedule.Never, min(way[a], way[b]) > 0, way[a] == way[b]:
			far[g] = -1
			continue
		case way[a] == 0:
			far[g] = b
		default:
			far[g] = a
		}
		value[far[g]] += t.goals[g].Value
	}
	for g, v := range far {
		w := waitingDemand{value: t.goals[g].Value, earliest: ready[g].Float()}
		if v >= 0 && w.value > 0 {
			w.earliest = max(w.earliest, way[v]/float64(crews))
			w.hours, w.work = own[v], own[v]*w.value/value[v]
		}
		demands = append(demands, w)
	}
	return demands
}

// hoursToJoin returns, for each vertex, the fewest hours of link repairs on one of its edges,
// and on a way from outside.
func (t *graphTiming) hoursToJoin() (own, way []float64) {
	own = slices.Repeat([]float64{math.Inf(1)}, t.vertices)
	way = slices.Clone(own)
	for _, c := range t.classes {
		if c.from != "" {
			way[t.vertex[c.from]] = 0
		}
	}
	for shorter := true; shorter; {
		shorter = false
		for i, e := range t.edges {
			if !t.usable(i) {
				continue
			}
			hours := 0.0
			if e.own {
				hours = t.jobs[e.jobs[0]].Hours.Float()
			}
			for _, v := range [...]int{e.a, e.b} {
				own[v] = min(own[v], hours)
				if via := way[e.other(v)] + hours; via < way[v] {
					way[v], shorter = via, true
				}
			}
		}
	}
	return own, way
}
