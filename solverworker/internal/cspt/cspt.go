// Package cspt solves one carrier's planning problem. It decides which method
// works on which level of the score, and for how long.
package cspt

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

// Options limit a solve.
type Options struct {
	TimeLimit, Polish time.Duration
	Logger            *slog.Logger
}

type planner struct {
	Options
	in      *instance.Instance
	proof   instance.Proof
	scope   instance.Scope
	builder *construct.Builder
	search  *search.Search
}

// Solve returns a checked plan for a valid model.
func Solve(ctx context.Context, m network.Model, options Options) (network.Plan, error) {
	timed, cancel := context.WithTimeout(ctx, options.TimeLimit)
	defer cancel()
	p := &planner{Options: options, in: instance.New(m)}
	p.solve(timed)
	if err := ctx.Err(); err != nil {
		return network.Plan{}, err
	}
	plan := p.in.Plan(&p.proof)
	explain(ctx, p.in, p.proof.Best, plan.Unserved)
	if err := m.Check(plan); err != nil {
		return network.Plan{}, fmt.Errorf("the planner has a fault: its plan %w", err)
	}
	return plan, nil
}

func (p *planner) solve(ctx context.Context) {
	p.scope = instance.Scope{Demands: bound.Servable(p.in)}
	p.proof.Floor[instance.Unserved], p.proof.Floor[instance.Cost] = p.in.Base[instance.Unserved], p.in.Base[instance.Cost]
	for _, d := range p.scope.Demands {
		p.proof.Floor[instance.Unserved] -= p.in.Demands[d].Value
	}
	p.builder = construct.New(p.in, 0)
	p.search = search.New(p.in, &p.proof, p.builder, p.scope.Demands)
	if start := p.in.Model.Start; start != nil {
		p.proof.Offer(p.builder.Complete(ctx, p.scope, p.in.Sketch(start)))
	}
	p.proof.Offer(p.builder.Build(ctx, p.scope, 0))
	p.search.Prove(ctx, p.in.Depth, 20_000_000)
}
