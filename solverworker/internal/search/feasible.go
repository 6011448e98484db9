package search

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/topology"
)

type verdict int

const (
	unknown verdict = iota
	yes
	no
)

// checkFeasible tells whether a scope can be served over the given links and offers,
// and returns a plan if so.
func (s *Search) checkFeasible(ctx context.Context, sc *scope, links, offers []bool) (verdict, *instance.Solution) {
	if s.stopped(ctx) {
		return unknown, nil
	}
	design := instance.Scope{Demands: sc.demands, Borders: sc.borders, Links: links, Offers: offers}
	if !s.fits(design) {
		return no, nil
	}
	plan := s.build(func() *instance.Solution { return s.builder.Build(ctx, design, 0) })
	if plan.Serves(sc.demands) {
		return yes, plan
	}
	if !Small(s.in) {
		if verdict, plan := s.askFlow(ctx, design); verdict != unknown {
			return verdict, plan
		}
	}
	// A short search settles most small cases sooner than more building would.
	for _, steps := range [...]int{shortSearch, s.work} {
		var found *instance.Solution
		keep := func(plan *instance.Solution) { found = plan }
		task := topology.Task{Links: links, Offers: offers, Limit: steps, Found: keep}
		switch finished := s.searchTopologies(ctx, sc, task); {
		case found != nil:
			s.proof.Offer(found)
			return yes, found
		case finished:
			return no, nil
		case steps == shortSearch:
			if plan := s.buildHarder(ctx, design); plan != nil {
				return yes, plan
			}
		}
	}
	return unknown, nil
}

func (s *Search) fits(design instance.Scope) bool {
	s.work -= (len(s.in.Links) + len(s.in.Offers)) * (10 + len(design.Demands))
	return bound.Fits(s.in, design)
}

func (s *Search) refute(ctx context.Context, design instance.Scope) (*bound.Flow, *bound.Shortfall) {
	flow := bound.NewFlow(s.in, design)
	shortfall := flow.Refute(ctx, s.work/2)
	s.work -= flow.Work()
	return flow, shortfall
}

// askFlow refutes a design by its flow, or tries a few times to round that flow to a plan.
func (s *Search) askFlow(ctx context.Context, design instance.Scope) (verdict, *instance.Solution) {
	const dives = 4
	flow, shortfall := s.refute(ctx, design)
	if shortfall != nil {
		return no, nil
	}
	for i := 0; i < dives && !s.stopped(ctx); i++ {
		plan := s.build(func() *instance.Solution { return s.builder.Round(ctx, design, flow) })
		if plan.Serves(design.Demands) {
			return yes, plan
		}
	}
	return unknown, nil
}

// shortSearch is the most steps to take on a network too large to search in full.
const shortSearch = 200_000

// Small reports whether a network is small enough to try searching all its topologies.
func Small(in *instance.Instance) bool { return len(in.Nodes) <= 16 }

func (s *Search) searchTopologies(ctx context.Context, sc *scope, task topology.Task) (finished bool) {
	if sc.topologies == nil {
		sc.topologies = topology.New(s.in, sc.demands, sc.borders)
		if sc.topologies == nil {
			return false
		}
	}
	task.Limit = min(task.Limit, s.work)
	if !Small(s.in) {
		task.Limit = min(task.Limit, shortSearch)
	}
	finished, work := sc.topologies.Run(ctx, task)
	s.work -= work
	return finished
}

// buildHarder returns a plan that serves all of the design's demands, or nil.
func (s *Search) buildHarder(ctx context.Context, design instance.Scope) *instance.Solution {
	effort := construct.Effort{Depth: instance.Unserved + 1, Floor: s.in.Base, Moves: 100, Work: 100_000}
	for _, d := range design.Demands {
		effort.Floor[instance.Unserved] -= s.in.Demands[d].Value
	}
	for attempt := 1; attempt <= 4 && !s.stopped(ctx); attempt++ {
		plan := s.build(func() *instance.Solution { return s.builder.Build(ctx, design, attempt) })
		if plan != nil && !plan.Serves(design.Demands) {
			plan = s.build(func() *instance.Solution { return s.builder.Improve(ctx, design, plan, effort) })
		}
		if plan.Serves(design.Demands) {
			return plan
		}
	}
	return nil
}

// lightAndAdd serves what it can on a design, and then the rest at any price.
func (s *Search) lightAndAdd(ctx context.Context, design instance.Scope) {
	plan := s.build(func() *instance.Solution { return s.builder.Build(ctx, design, 0) })
	if plan != nil && !plan.Serves(design.Demands) {
		design.Links, design.Offers = nil, nil
		sketch := instance.Sketch{Lights: plan.Lights, Routes: plan.Routes}
		s.build(func() *instance.Solution { return s.builder.Complete(ctx, design, sketch) })
	}
}

// build charges for the builder's work, and keeps its plan if it is the best.
func (s *Search) build(run func() *instance.Solution) *instance.Solution {
	before := s.builder.Work()
	plan := run()
	s.work -= construct.StepsPerLabel * (s.builder.Work() - before)
	s.proof.Offer(plan)
	return plan
}
