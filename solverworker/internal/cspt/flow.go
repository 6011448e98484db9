package cspt

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// unservable returns the value of the demands that no plan could serve.
func (p *planner) unservable() int64 {
	value := p.in.Base[instance.Unserved]
	for _, d := range p.scope.Demands {
		value -= p.in.Demands[d].Value
	}
	return value
}

// lost returns the value that the best plan leaves out, of the demands that could be served.
func (p *planner) lost() int64 { return p.proof.Best.Score[instance.Unserved] - p.unservable() }

// roundFlow bounds the served value by a flow, and rounds that flow to plans.
func (p *planner) roundFlow(ctx context.Context) {
	const pairs = 2
	p.flow = bound.NewFlow(p.in, p.scope)
	solving, cancel := share(ctx, 0.6)
	defer cancel()
	p.flow.Solve(solving, p.lost()+1, flowSteps)
	p.proof.Raise(instance.Unserved, p.unservable()+p.flow.Unserved())
	for i := 0; i < pairs && ctx.Err() == nil && !p.proof.Settled(instance.Borders); i++ {
		p.sideBySide(func(builder *construct.Builder, _ int) *instance.Solution {
			return builder.Round(ctx, p.scope, p.flow)
		})
	}
}

// dropBorders tries each set that has one border fewer than the best plan. The best plan
// is proven if no such set's flow is worth as much, and a flow that is may round to a better plan.
func (p *planner) dropBorders(ctx context.Context) {
	steps := flowSteps
	for !p.proof.Settled(instance.Cost) {
		size := p.proof.Best.Score[instance.Borders]
		refuted := true
		for borders := range p.in.BorderSets(int(size - 1)) {
			if steps <= 0 || ctx.Err() != nil {
				return
			}
			scope := instance.Scope{Demands: p.scope.Demands, Borders: borders}
			flow := bound.NewFlow(p.in, scope)
			flow.Solve(ctx, p.lost()+1, steps)
			steps -= flow.Work()
			if flow.Unserved() > p.lost() {
				continue
			}
			refuted = false
			before := p.builder.Work()
			p.proof.Offer(p.builder.Round(ctx, scope, flow))
			steps -= construct.StepsPerLabel * (p.builder.Work() - before)
			if p.proof.Best.Score[instance.Borders] < size {
				break
			}
		}
		if refuted {
			p.proof.Raise(instance.Borders, size)
		}
		if p.proof.Best.Score[instance.Borders] == size {
			return
		}
	}
}
