// Package cspt solves one carrier's planning problem. It decides which method
// works on which level of the score, and for how long.
package cspt

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

// Options configure a solve. Only the engine may be nil.
type Options struct {
	Engine            milp.Engine
	TimeLimit, Polish time.Duration
	Logger            *slog.Logger
	// Persist asks to use the time limit while any of the first three terms is open.
	Persist bool
}

type planner struct {
	Options
	in    *instance.Instance
	proof instance.Proof
	// scope has every demand that could be served.
	scope   instance.Scope
	builder *construct.Builder
	search  *search.Search
	// flow is the bound on the served value, if that was needed.
	flow *bound.Flow
	// core has demands that the flow shows every plan of the proven value to serve.
	core []int
	// costCuts is how far branch and cut came with the cost.
	costCuts search.Outcome
	// ranOut is set if the brief search of this level might end with more steps.
	ranOut bool
}

// method works on the first level that is open.
type method struct {
	name string
	run  func(*planner, context.Context, instance.Level)
}

// methods are tried in turn, the cheapest first, until one closes the level.
var methods = []method{
	{"branch and bound", (*planner).searchBriefly},
	{"Steiner tree", (*planner).connect},
	{"relaxation", (*planner).relax},
	{"local search", (*planner).improve},
	{"branch and bound", (*planner).searchLonger},
	{"engine", (*planner).askEngine},
	{"local search", (*planner).persist},
}

// briefMethods are for a model whose caller reads no proof.
var briefMethods = []method{
	{"branch and bound", (*planner).searchBriefly},
	{"local search", (*planner).improve},
}

// Solve returns a checked plan for a valid model.
func Solve(ctx context.Context, m network.Model, options Options) (network.Plan, error) {
	if m.Brief {
		return solve(ctx, m, options, briefMethods)
	}
	return solve(ctx, m, options, methods)
}

// Construct is [Solve] with the constructor alone, to measure how good it is.
func Construct(ctx context.Context, m network.Model, options Options) (network.Plan, error) {
	return solve(ctx, m, options, []method{{"local search", (*planner).improve}})
}

// Extend keeps what it can of the model's start, and adds the rest without a
// search. The plan is unchecked, and has no proof and no reasons.
func Extend(ctx context.Context, m network.Model) network.Plan {
	in := instance.New(m)
	scope := instance.Scope{Demands: in.AllDemands()}
	sketch := in.Sketch(cmp.Or(m.Start, &network.Plan{}))
	sketch.InPlace = true
	best := construct.New(in, 0).Complete(ctx, scope, sketch)
	if best == nil {
		sketch.InPlace = false
		best = construct.New(in, 0).Complete(ctx, scope, sketch)
	}
	plan := in.Plan(&instance.Proof{Best: best})
	if plan.Exists() {
		plan.Status, plan.ProvenTerms, plan.Bound = network.Feasible, 0, nil
	}
	return plan
}

func solve(ctx context.Context, m network.Model, options Options, methods []method) (network.Plan, error) {
	// The last of the time is for giving reasons and checking.
	explaining, cancel := context.WithTimeout(ctx, options.TimeLimit+reasonsGrace)
	defer cancel()
	solving, cancel := context.WithTimeout(ctx, options.TimeLimit-options.TimeLimit/25)
	defer cancel()
	p := newPlanner(solving, m, options)
	p.closeLevels(solving, methods)
	if err := ctx.Err(); err != nil {
		return network.Plan{}, err
	}
	plan := p.in.Plan(&p.proof)
	explain(explaining, p.in, p.proof.Best, plan.Unserved)
	if err := m.Check(plan); err != nil {
		return network.Plan{}, fmt.Errorf("the planner has a fault: its plan %w", err)
	}
	return plan, nil
}

// reasonsGrace lets even a tiny time limit end with reasons.
const reasonsGrace = 20 * time.Millisecond

func newPlanner(ctx context.Context, m network.Model, options Options) *planner {
	in := instance.New(m)
	scope := instance.Scope{Demands: bound.Servable(in)}
	p := &planner{Options: options, in: in, scope: scope, builder: construct.New(in, 0)}
	p.search = search.New(in, &p.proof, p.builder, p.scope.Demands)
	p.proof.Floor[instance.Unserved] = p.unservable()
	p.proof.Floor[instance.Cost] = in.Base[instance.Cost]
	if m.Start != nil {
		p.proof.Offer(p.builder.Complete(ctx, p.scope, in.Sketch(m.Start)))
	}
	if !p.proof.Settled(in.Depth) {
		p.proof.Offer(p.builder.Build(ctx, p.scope, 0))
	}
	return p
}

func (p *planner) closeLevels(ctx context.Context, methods []method) {
	polishing := false
	for p.raiseEasyFloors(); !p.proof.Settled(p.in.Depth); p.raiseEasyFloors() {
		level := p.proof.Open()
		if level > instance.Cost && p.Polish > 0 && !polishing {
			capped, cancel := context.WithTimeout(ctx, p.Polish)
			defer cancel()
			ctx, polishing = capped, true
		}
		if !p.closeLevel(ctx, level, methods) {
			p.improveLaterLevels(ctx, level)
			return
		}
	}
}

// closeLevel leaves a little time for improving the levels after one that stays open.
func (p *planner) closeLevel(ctx context.Context, level instance.Level, methods []method) bool {
	ctx, cancel := share(ctx, 0.9)
	defer cancel()
	for _, m := range methods {
		start := time.Now()
		m.run(p, ctx, level)
		if p.Logger.Enabled(ctx, slog.LevelDebug) && p.proof.Best != nil {
			p.Logger.DebugContext(ctx, "planner step", "method", m.name, "level", level, "took", time.Since(start),
				"best", p.proof.Best.Score[level], "floor", p.proof.Floor[level])
		}
		if p.proof.Settled(level + 1) {
			return true
		}
	}
	return false
}

// share returns a context that ends after that part of the time left.
func share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	deadline, _ := ctx.Deadline()
	return context.WithTimeout(ctx, time.Duration(part*float64(time.Until(deadline))))
}
