package cspt

import (
	"context"
	"sync"

	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

func (p *planner) effort(level instance.Level) construct.Effort {
	moves := 60 * (len(p.scope.Demands) + len(p.in.Supplies))
	e := construct.Effort{Depth: level + 1, Floor: p.proof.Floor, Moves: moves, Work: stallLabels}
	switch {
	case p.lowEffort(level), p.in.Model.Brief:
		e.Work /= 10
	case level <= instance.Cost && !search.Small(p.in):
		e.Moves, e.Work = 4*e.Moves, 4*e.Work
	}
	return e
}

// improve starts afresh in a few ways, and searches near the best plan.
func (p *planner) improve(ctx context.Context, level instance.Level) {
	part := 0.9
	if load, exact := p.engineModels(level); load || exact {
		part = 0.3
	}
	ctx, cancel := share(ctx, part)
	defer cancel()
	const attempts, attemptsForAnyPlan = 6, 60
	worthTrying := func(attempt int) bool {
		return attempt < attempts && level <= instance.Cost || attempt < attemptsForAnyPlan && p.proof.Best == nil
	}
	for attempt := 1; worthTrying(attempt); attempt++ {
		if ctx.Err() == nil && !p.proof.Settled(level+1) {
			p.proof.Offer(p.builder.Build(ctx, p.scope, attempt))
		}
	}
	if p.proof.Best != nil {
		p.searchNearby(ctx, p.effort(level))
	}
}

// searchNearby runs two local searches side by side where that pays.
func (p *planner) searchNearby(ctx context.Context, effort construct.Effort) {
	start := p.proof.Best
	if search.Small(p.in) || effort.Work <= stallLabels {
		p.proof.Offer(p.builder.Improve(ctx, p.scope, start, effort))
		return
	}
	p.sideBySide(func(builder *construct.Builder, _ int) *instance.Solution {
		return builder.Improve(ctx, p.scope, start, effort)
	})
}

// improveLaterLevels improves the levels after one that stays open.
func (p *planner) improveLaterLevels(ctx context.Context, open instance.Level) {
	for _, level := range [...]instance.Level{instance.Purchases, instance.Lit, instance.Hops} {
		level = min(level, p.in.Depth-1)
		if level > open && p.proof.Best != nil {
			effort := p.effort(level)
			effort.Work /= 4
			ctx, cancel := share(ctx, 0.6)
			p.proof.Offer(p.builder.Improve(ctx, p.scope, p.proof.Best, effort))
			cancel()
			open = level
		}
	}
}

// persist spends the time that is left on a gap in the first three terms. One core searches near the best
// plan, and the other starts afresh again and again. The effort follows from the time limit, not from the clock.
func (p *planner) persist(ctx context.Context, level instance.Level) {
	const rounds = 6
	if !p.Persist || level > instance.Cost || p.proof.Best == nil {
		return
	}
	labels := int(p.TimeLimit.Seconds() * persistLabels / rounds)
	for round := 0; round < rounds && ctx.Err() == nil && !p.proof.Settled(level+1); round++ {
		p.sideBySide(func(builder *construct.Builder, side int) *instance.Solution {
			if side == 1 {
				return p.startAfresh(ctx, builder, p.proof, level, labels)
			}
			return p.searchOn(ctx, builder, p.proof, level, labels)
		})
	}
}

// searchOn searches near the best known plan for so many labels.
func (p *planner) searchOn(
	ctx context.Context, builder *construct.Builder, known instance.Proof, level instance.Level, labels int,
) *instance.Solution {
	effort := construct.Effort{Depth: level + 1, Floor: known.Floor, Moves: labels, Work: labels, Most: labels}
	return builder.Improve(ctx, p.scope, known.Best, effort)
}

// startAfresh returns the best of as many new plans as it can make and improve with so many labels.
func (p *planner) startAfresh(
	ctx context.Context, builder *construct.Builder, known instance.Proof, level instance.Level, labels int,
) *instance.Solution {
	found := instance.Proof{Floor: known.Floor}
	end := builder.Work() + labels
	for attempt := 3; builder.Work() < end && ctx.Err() == nil && !found.Settled(level+1); attempt++ {
		var plan *instance.Solution
		if p.flow != nil && attempt%2 == 1 {
			plan = builder.Round(ctx, p.scope, p.flow)
		} else {
			plan = builder.Build(ctx, p.scope, attempt)
		}
		// A level is worth improving only once those before it are at their floors.
		for l := instance.Unserved; plan != nil && l <= level && plan.Score.Compare(found.Floor, l) == 0; l++ {
			effort := construct.Effort{
				Depth: l + 1, Floor: known.Floor,
				Moves: 15 * len(p.scope.Demands), Work: stallLabels / 4, Most: max(1, end-builder.Work()),
			}
			plan = builder.Improve(ctx, p.scope, plan, effort)
		}
		found.Offer(plan)
	}
	return found.Best
}

// sideBySide makes two plans at once. There are two on any machine, so that the outcome does not depend on its cores.
func (p *planner) sideBySide(build func(builder *construct.Builder, side int) *instance.Solution) {
	var other *instance.Solution
	var running sync.WaitGroup
	builder := p.builder.Fork()
	running.Go(func() { other = build(builder, 1) })
	own := build(p.builder, 0)
	running.Wait()
	p.proof.Offer(own)
	p.proof.Offer(other)
}
