package restoration

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// candidate is a plan with a schedule. It is valid unless it is late.
type candidate struct {
	network.Plan
	score schedule.Score
}

// timetable puts the repairs of a complete plan in their best order.
func (p *planner) timetable(ctx context.Context, plan network.Plan, starts ...[]network.Job) candidate {
	jobs := plan.Jobs()
	number := map[network.Job]int{}
	problem := &schedule.Problem{LeastCost: plan.Objective.Cost}
	for j, job := range jobs {
		number[job] = j
		r := p.repairs[p.number[job]]
		problem.Jobs = append(problem.Jobs, schedule.Job{Hours: r.Hours, Wait: r.Wait, Started: r.Started})
	}
	timing := p.newPlanTiming(plan, number)
	problem.Timing, problem.Goals = timing, timing.goals
	for _, earlier := range []*network.Plan{p.model.Start, p.model.InForce} {
		if earlier != nil {
			starts = slices.Insert(starts, 0, earlier.Order())
		}
	}
	var orders [][]int
	for _, start := range starts {
		orders = append(orders, numbers(start, number))
	}
	const leastMovesPerJob = 100
	effort := orderEffort
	effort.LocalSteps = max(effort.LocalSteps, leastMovesPerJob*len(jobs)*(timing.Steps()+len(jobs)))
	orders = append(orders, timing.startingOrder(problem.Jobs))
	s, _ := p.search(ctx, problem, effort, 0.25, orders...)

	plan.Schedule = nil
	for j, job := range jobs {
		plan.Schedule = append(plan.Schedule, network.Slot{
			Job: job, Crew: s.Crew[j], Start: s.Finish[j] - problem.Jobs[j].Hours, Finish: s.Finish[j],
		})
	}
	slices.SortStableFunc(plan.Schedule, func(x, y network.Slot) int {
		return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(x.Crew, y.Crew))
	})
	plan.Lightpaths, plan.Routes = slices.Clone(plan.Lightpaths), slices.Clone(plan.Routes)
	for i, lp := range plan.Lightpaths {
		if lp.BoughtFrom == "" {
			plan.Lightpaths[i].ReadyIn = timing.lightpaths[i].readyIn(s.Finish)
		}
	}
	for i, value := range timing.values {
		plan.Routes[i].RestoredIn = s.Ready[i]
		plan.Objective.Outage = plan.Objective.Outage.AddOutage(value, s.Ready[i])
	}
	return candidate{plan, s.Score}
}

// numbers returns the number of each job that has one, without repeats.
func numbers(jobs []network.Job, number map[network.Job]int) (list []int) {
	for _, job := range jobs {
		if j, known := number[job]; known && !slices.Contains(list, j) {
			list = append(list, j)
		}
	}
	return list
}
