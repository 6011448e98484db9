package steiner

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
)

// Tree is edges that connect the terminals.
type Tree struct {
	Edges []int
	Cost  int64
}

// Solver searches for the cheapest tree, a few steps at a time. It reduces the problem, bounds it by dual ascent,
// drops what the bound rules out, and branches on nodes, as Pajor, Uchoa and Werneck do (2018).
type Solver struct {
	nodes     int
	edges     []Edge
	terminals []int
	proof     brancher
	// start is the whole problem after its first reduction, and random serves the search for trees on it.
	start  *problem
	random *rand.Rand
}

// NewSolver takes the cost of the edges that are not refused. It looks only for trees that cost less than the cutoff.
func NewSolver(nodes int, edges []Edge, terminals []int, cutoff int64) *Solver {
	s := &Solver{nodes: nodes, edges: edges, terminals: terminals, random: rand.New(rand.NewPCG(1, 1))}
	var kept []int
	for e := range edges {
		if edges[e].State != Refused {
			kept = append(kept, e)
		}
	}
	s.start, _ = newProblem(nodes, edges, kept, terminals).reduce()
	s.proof = newBrancher(s.start.clone(), Tree{Cost: cutoff})
	return s
}

// Best returns the cheapest tree so far. Until there is one, it has no edges and costs the cutoff.
func (s *Solver) Best() Tree { return s.proof.best }

// Floor returns the least that a tree can cost, or the cutoff if that is less.
func (s *Solver) Floor() int64 {
	floor := s.proof.best.Cost
	for _, b := range s.proof.open {
		floor = min(floor, b.floor)
	}
	return floor
}

// Advance goes on for about so many steps. Once it has had to branch, it also looks for better trees on a
// second core. The two share their trees only at the end, so the outcome does not depend on the machine.
func (s *Solver) Advance(ctx context.Context, steps int) {
	found := s.proof.best
	var running sync.WaitGroup
	if s.proof.branched {
		running.Go(func() { found = s.explore(ctx, found, steps) })
	}
	s.proof.run(ctx, steps)
	running.Wait()
	s.proof.keepIfCheaper(found)
}

// explore grows trees at prices that are a little off, and searches the union of a few of them with the best.
func (s *Solver) explore(ctx context.Context, best Tree, steps int) Tree {
	const parents = 5
	g := newGrower(s.start)
	terminals := s.start.listTerminals()
	for g.work < steps && ctx.Err() == nil {
		edges := slices.Clone(best.Edges)
		for range parents {
			root := terminals[s.random.IntN(len(terminals))]
			tree := g.grow(ctx, root, s.perturb(g.prices))
			edges = append(edges, s.start.expand(tree).Edges...)
		}
		slices.Sort(edges)
		child := newBrancher(newProblem(s.nodes, s.edges, slices.Compact(edges), s.terminals), best)
		g.work += child.run(ctx, steps/4)
		best = child.best
	}
	return best
}

// perturb draws a share for each node, and raises the prices of its arcs by that share of their cost.
func (s *Solver) perturb(prices []int64) []int64 {
	prices = slices.Clone(prices)
	noise := s.random.Float64()
	for _, spans := range s.start.at {
		share := noise * s.random.Float64() / 2
		for _, e := range spans {
			prices[2*e] += int64(share * float64(s.start.spans[e].cost))
			prices[2*e+1] = prices[2*e]
		}
	}
	return prices
}
