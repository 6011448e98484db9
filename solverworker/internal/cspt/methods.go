package cspt

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

// Efforts are counts and not times, so that a plan does not depend on the
// machine. A core takes some hundred million steps, or ten million labels, a second.
const (
	briefSteps    = 3_000_000
	longerSteps   = 60_000_000
	patientLabels = 1_000_000
)

// hurried reports whether the level is one that a negotiation wants only if it
// comes cheap, on a network where a proof is unlikely to.
func (p *planner) hurried(level instance.Level) bool {
	return p.Polish > 0 && level >= instance.Lit && !search.Small(p.in)
}

func (p *planner) searchBriefly(ctx context.Context, level instance.Level) {
	p.search.Prove(ctx, level+1, briefSteps)
}

func (p *planner) searchLonger(ctx context.Context, level instance.Level) {
	if p.hurried(level) || !p.search.RanOut() {
		return
	}
	steps := longerSteps
	if p.Engine == nil && (level < instance.Lit || search.Small(p.in)) {
		steps *= 10
	}
	ctx, cancel := share(ctx, 0.6)
	defer cancel()
	p.search.Prove(ctx, level+1, steps)
}

func (p *planner) effort(level instance.Level) construct.Effort {
	e := construct.Effort{Depth: level + 1, Floor: p.proof.Floor, Moves: 60 * (len(p.scope.Demands) + len(p.in.Supplies)), Work: patientLabels}
	if p.hurried(level) {
		e.Work /= 10
	}
	return e
}

// improve starts afresh in a few ways, and searches near the best plan.
func (p *planner) improve(ctx context.Context, level instance.Level) {
	ctx, cancel := share(ctx, 0.5)
	defer cancel()
	const attempts, attemptsForAnyPlan = 6, 60
	for attempt := 1; attempt < attempts && level <= instance.Cost || attempt < attemptsForAnyPlan && p.proof.Best == nil; attempt++ {
		if ctx.Err() == nil && !p.proof.Settled(level+1) {
			p.proof.Offer(p.builder.Build(ctx, p.scope, attempt))
		}
	}
	if p.proof.Best != nil {
		p.proof.Offer(p.builder.Improve(ctx, p.scope, p.proof.Best, p.effort(level)))
	}
}

// tidy improves the levels after one that stays open.
func (p *planner) tidy(ctx context.Context, open instance.Level) {
	for _, level := range [...]instance.Level{instance.Purchases, instance.Lit, instance.Hops} {
		if level = min(level, p.in.Depth-1); level > open && p.proof.Best != nil {
			effort := p.effort(level)
			effort.Work /= 4
			ctx, cancel := share(ctx, 0.6)
			p.proof.Offer(p.builder.Improve(ctx, p.scope, p.proof.Best, effort))
			cancel()
			open = level
		}
	}
}

func (p *planner) relax(ctx context.Context, level instance.Level) {
}
