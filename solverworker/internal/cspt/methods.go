package cspt

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/search"
)

// Efforts are counts and not times, so that a plan does not depend on the
// machine. A core takes some hundred million steps, or ten million labels, a second.
const (
	briefSteps  = 3_000_000
	longerSteps = 60_000_000
	flowSteps   = 400_000_000
	cutSteps    = 1_500_000_000
	treeSteps   = 2_000_000_000
	stallLabels = 1_000_000
	// persistLabels is for each second of the time limit. It leaves room for the methods before it.
	persistLabels = 4_000_000
)

// lowEffort reports whether the level gets only a brief search. A negotiation
// caps the time for the last two terms, and on a large network they are unlikely
// to be proven within it.
func (p *planner) lowEffort(level instance.Level) bool {
	return p.Polish > 0 && level >= instance.Lit && !search.Small(p.in)
}

// hurried reports whether a negotiation waits for a plan that is found already. On a large network,
// the slow methods seldom change such a plan, and a round takes many, so they get only hurriedShare of the time.
func (p *planner) hurried() bool { return p.Polish > 0 && p.proof.Best != nil && !search.Small(p.in) }

const hurriedShare = 0.1

func (p *planner) searchBriefly(ctx context.Context, level instance.Level) {
	// A few trials are brief at any size.
	steps := max(briefSteps, 3*len(p.in.Links)*len(p.scope.Demands))
	listing := level == instance.Lit && !search.Small(p.in) && !p.lowEffort(level)
	if listing {
		// The cuts that come next need the list of all optimal designs.
		steps = 3 * longerSteps
	}
	ctx, cancel := share(ctx, 0.5)
	defer cancel()
	p.ranOut = p.search.Prove(ctx, level+1, steps) && !listing
}

func (p *planner) searchLonger(ctx context.Context, level instance.Level) {
	// On cost, branch and cut searches the same designs with stronger bounds.
	if p.lowEffort(level) || !p.ranOut || level == instance.Cost && p.costCuts != search.Untried {
		return
	}
	steps := longerSteps
	part := 0.5
	switch {
	case p.Engine == nil && search.Small(p.in):
		steps = 20 * steps
		part = 0.9
	case search.Small(p.in):
		// Here the search tends to finish before an engine would.
		steps *= 5
	case p.hurried():
		part = hurriedShare
	}
	ctx, cancel := share(ctx, part)
	defer cancel()
	p.search.Prove(ctx, level+1, steps)
}

// connect solves the Steiner tree problem in the repairs and purchases, which often settles the cost.
func (p *planner) connect(ctx context.Context, level instance.Level) {
	if level == instance.Cost && p.proof.Best != nil && !search.Small(p.in) {
		ctx, cancel := share(ctx, 0.8)
		defer cancel()
		if p.flow != nil {
			p.core = p.flow.Core(ctx, p.lost())
			p.search.UseCore(p.core)
		}
		steps := treeSteps
		if p.hurried() {
			steps /= 10
		}
		p.search.Connect(ctx, steps)
	}
}

// relax bounds the levels on which capacity counts, which the Steiner bounds ignore.
func (p *planner) relax(ctx context.Context, level instance.Level) {
	ctx, cancel := share(ctx, 0.5)
	defer cancel()
	switch {
	case p.proof.Best == nil:
	case level == instance.Unserved:
		p.roundFlow(ctx)
	case level == instance.Borders:
		p.dropBorders(ctx)
	case level == instance.Lit && p.lowEffort(level):
		p.search.Cut(ctx, level, cutSteps/20)
	case level == instance.Lit:
		p.search.Cut(ctx, level, cutSteps)
	case level == instance.Cost && !search.Small(p.in):
		p.costCuts = p.search.Cut(ctx, level, cutSteps)
	}
}

// raiseEasyFloors counts what it takes to serve the demands that an optimal plan is known to serve.
func (p *planner) raiseEasyFloors() {
	demands := p.core
	if p.proof.Best.Serves(p.scope.Demands) {
		demands = p.scope.Demands
	}
	ends := make([]bool, len(p.in.Nodes))
	var hops, unlit int64
	for _, d := range demands {
		demand := p.in.Demands[d]
		ends[demand.Src], ends[demand.Dst] = true, true
		hops++
		if p.in.Nodes[demand.Src].Outside {
			p.proof.Raise(instance.Borders, 1)
			if !p.in.Nodes[demand.Dst].Border {
				hops++
			}
		}
	}
	for _, offer := range p.in.Offers {
		ends[offer.A], ends[offer.B] = false, false
	}
	for _, needsLight := range ends {
		if needsLight {
			unlit++
		}
	}
	p.proof.Raise(instance.Lit, int64(len(p.in.Supplies))+(unlit+1)/2)
	p.proof.Raise(instance.Hops, hops)
}
