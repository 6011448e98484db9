package cspt

import (
	"context"
	"errors"
	"sync"

	"github.com/lightpact/lightpact/solverworker/internal/formulate"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

// An engine is unlikely to solve a model with more variables than these in seconds.
const maxExact, maxLoad = 25_000, 40_000

// askEngine hands the level to the engine: first as the load relaxation, which
// often settles it, and then as the exact model.
func (p *planner) askEngine(ctx context.Context, level instance.Level) {
	load, exact := p.engineModels(level)
	if !load && !exact {
		return
	}
	if p.hurried() {
		hurry, cancel := share(ctx, hurriedShare)
		defer cancel()
		ctx = hurry
	}
	stop := p.improveMeanwhile(ctx, level)
	defer stop()
	if load {
		part := 0.9
		if exact {
			part = 0.6
		}
		ctx, cancel := share(ctx, part)
		defer cancel()
		p.ask(ctx, formulate.Load, level)
	}
	if exact && p.proof.Best == nil && !p.proof.Settled(level+1) {
		// With no plan yet, the question is only whether there is one.
		p.ask(ctx, formulate.Exact, level)
	}
	if exact && p.proof.Best != nil && !p.proof.Settled(level+1) {
		p.ask(ctx, formulate.Exact, level)
	}
}

// engineModels says which models of the level are worth giving to the engine.
func (p *planner) engineModels(level instance.Level) (load, exact bool) {
	if p.Engine == nil || p.lowEffort(level) {
		return false, false
	}
	q := p.question(level)
	if level == instance.Hops {
		// The exact model bounds hops too weakly to be of use on any but a small network.
		return false, search.Small(p.in) && formulate.ExactSize(p.in, q) <= maxExact
	}
	futile := level == instance.Cost && p.costCuts == search.Undecided
	return !futile && formulate.LoadSize(p.in, q) <= maxLoad, formulate.ExactSize(p.in, q) <= maxExact
}

// improveMeanwhile searches on another core until the function that it returns
// is called. How far it gets depends on the clock, so its plan counts only if
// the level stays open.
func (p *planner) improveMeanwhile(ctx context.Context, level instance.Level) (stop func()) {
	if p.proof.Best == nil {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	found := p.proof
	var running sync.WaitGroup
	builder := p.builder.Fork()
	running.Go(func() {
		for ctx.Err() == nil && !found.Settled(level+1) {
			found.Offer(p.searchOn(ctx, builder, found, level, stallLabels))
			if level <= instance.Cost {
				found.Offer(p.startAfresh(ctx, builder, found, level, stallLabels))
			}
		}
	})
	return func() {
		cancel()
		running.Wait()
		if !p.proof.Settled(level + 1) {
			p.proof.Offer(found.Best)
		}
	}
}

func (p *planner) question(level instance.Level) formulate.Question {
	q := formulate.Question{Scope: p.scope, Level: level}
	if p.proof.Best != nil {
		q.Best = &p.proof.Best.Score
	}
	if union, known := p.search.Union(); known && level == instance.Lit {
		q.Scope = union
	}
	return q
}

// formulation writes a question as a MILP.
type formulation func(*instance.Instance, formulate.Question) *formulate.Program

// ask puts one question to the engine, and takes from its answer what can be trusted.
func (p *planner) ask(ctx context.Context, build formulation, level instance.Level) {
	if ctx.Err() != nil {
		return
	}
	q := p.question(level)
	program := build(p.in, q)
	asking, cancel := share(ctx, 0.95)
	defer cancel()
	result, err := p.Engine.Solve(asking, &program.Model)
	if err == nil && result.Status == milp.Infeasible {
		err = errors.New("it calls a model infeasible that has a solution")
	}
	if err != nil {
		if asking.Err() == nil {
			p.Logger.WarnContext(ctx, "the engine failed; the plan is valid, but may lack a proof", "error", err)
		}
		return
	}
	if sketch, ok := program.Sketch(result.Values); ok {
		// The builder takes nothing from a sketch that breaks a rule.
		p.proof.Offer(p.builder.Complete(context.WithoutCancel(ctx), instance.Scope{}, sketch))
	} else if design, ok := program.Design(result.Values); ok {
		p.search.Try(ctx, design, briefSteps)
	}
	switch floor := program.Floor(result); {
	case q.Best == nil:
		p.proof.Infeasible = floor > 0 && p.proof.Best == nil
	case floor > p.proof.Best.Score[level] || p.proof.Best.Score.Compare(*q.Best, level) != 0:
		p.Logger.WarnContext(ctx, "the engine's answer contradicts what is known, and is ignored")
	default:
		p.proof.Raise(level, floor)
	}
}
