// Package search proves plans optimal with no MILP engine, one level at a time.
//
// It lists the sets of demands of the most value and the smallest sets of
// borders. For each such scope it branches on repairs and purchases, bounded by
// Steiner trees. Whether a design can really be lit is settled by building a
// plan on it or, failing that, by searching all its topologies.
package search

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/topology"
)

// Search works on one proof. Its effort is counted in steps and not by the
// clock, so that it comes to the same end on any machine.
type Search struct {
	in      *instance.Instance
	proof   *instance.Proof
	builder *construct.Builder
	// servable holds every demand that any plan could serve.
	servable []int

	// sets has every set of demands that an optimal plan could serve, and
	// scopes pairs these with every such set of borders. Each is nil until known.
	sets   [][]int
	scopes []*scope
	// core holds demands that every optimal plan serves. It stands in for the sets where a bound will do.
	core []int
	// work is the number of steps left.
	work int
	// setsFailedAt is the most steps that have proved too few to find the sets.
	setsFailedAt int
	// setsBounded is set once [Search.boundSets] has been tried.
	setsBounded bool
	// listed is set once each scope has all its designs that might light less than the best plan.
	listed bool
}

// scope is one choice of demands and borders.
type scope struct {
	demands []int
	borders []bool
	// topologies is made when first needed, and relaxation likewise.
	topologies *topology.Search
	relaxation *relaxation
	// designs are those that the search of wavelength-links could not settle.
	designs []instance.Scope
	// The fewest wavelength-links that the supplies take on any design, and on any of those.
	supplied, suppliedListed int64
}

// New returns a search that records what it finds in the proof.
func New(in *instance.Instance, proof *instance.Proof, builder *construct.Builder, servable []int) *Search {
	return &Search{in: in, proof: proof, builder: builder, servable: servable}
}

// Prove works on the levels before depth until they are settled, or one stays open,
// or it has taken so many steps.
func (s *Search) Prove(ctx context.Context, depth instance.Level, steps int) (ranOut bool) {
	s.work = steps
	for !s.proof.Settled(depth) {
		level := s.proof.Open()
		switch {
		case level == instance.Unserved:
			s.findSets(ctx)
		case !s.findSets(ctx):
		case level == instance.Borders:
			s.findScopes(ctx)
		case s.findScopes(ctx):
			s.searchDesigns(ctx, level)
		}
		if s.proof.Open() == level {
			break
		}
	}
	return s.work <= 0
}

// UseCore tells the search of demands that every optimal plan serves.
func (s *Search) UseCore(demands []int) { s.core = demands }

// Try looks for a plan that serves all of a design's demands.
func (s *Search) Try(ctx context.Context, design instance.Scope, steps int) {
	s.work = steps
	s.checkFeasible(ctx, &scope{demands: design.Demands, borders: design.Borders}, design.Links, design.Offers)
}

func (s *Search) stopped(ctx context.Context) bool { return s.work <= 0 || ctx.Err() != nil }
