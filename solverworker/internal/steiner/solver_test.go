package steiner

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
)

var seeds = flag.Uint64("seeds", 600, "how many graphs to try")

// randomGraph has parallel edges, free ones, many ties, or costs that a float cannot tell apart.
// In half of the graphs no edge joins two terminals, which makes reductions and bounds weak.
func randomGraph(seed uint64) (nodes int, edges []Edge, terminals []int) {
	random := rand.New(rand.NewPCG(seed, 0))
	nodes = 8 + random.IntN(40)
	terminals = random.Perm(nodes)[:2+random.IntN(7)]
	least := []int64{0, 1, 10, 1 << 51}[seed%4]
	spread := []int64{1, 3, 20}[seed/4%3]
	for range nodes * (1 + random.IntN(4)) {
		a, b := random.IntN(nodes), random.IntN(nodes)
		if seed/12%2 == 0 {
			a = terminals[random.IntN(len(terminals))]
		}
		if a != b && (seed/12%2 == 1 || !slices.Contains(terminals, b)) {
			edges = append(edges, Edge{A: a, B: b, Weight: Weight{Cost: least + random.Int64N(spread)}})
		}
	}
	return nodes, edges, terminals
}

// optimum is the dynamic program of Dreyfus and Wagner. It returns infinite if there is no tree.
func optimum(nodes int, edges []Edge, terminals []int) int64 {
	cost := make([][]int64, 1<<len(terminals))
	for set := 1; set < len(cost); set++ {
		to := slices.Repeat([]int64{infinite}, nodes)
		for i, t := range terminals {
			if set == 1<<i {
				to[t] = 0
			}
		}
		for part := (set - 1) & set; part > 0; part = (part - 1) & set {
			for v := range to {
				to[v] = min(to[v], cost[part][v]+cost[set^part][v])
			}
		}
		for before := []int64(nil); !slices.Equal(before, to); {
			before = slices.Clone(to)
			for _, e := range edges {
				to[e.A] = min(to[e.A], to[e.B]+e.Weight.Cost)
				to[e.B] = min(to[e.B], to[e.A]+e.Weight.Cost)
			}
		}
		cost[set] = to
	}
	return cost[len(cost)-1][terminals[0]]
}

func TestTheSolverAgreesWithTheDynamicProgram(t *testing.T) {
	branched := 0
	for seed := range *seeds {
		nodes, edges, terminals := randomGraph(seed)
		want := optimum(nodes, edges, terminals)
		s := NewSolver(nodes, edges, terminals, infinite)
		if seed%5 < 3 {
			s.proof.open[0].patience = 1
		}
		for s.Floor() < s.Best().Cost {
			s.Advance(t.Context(), 1)
			if s.Floor() > want {
				t.Fatalf("seed %d: the floor %d is above the optimum %d", seed, s.Floor(), want)
			}
		}
		var tree []Edge
		var cost int64
		for _, e := range s.Best().Edges {
			tree = append(tree, edges[e])
			cost += edges[e].Weight.Cost
		}
		if s.Best().Cost != want || want != infinite && (cost != want || optimum(nodes, tree, terminals) != want) {
			t.Fatalf("seed %d: got %+v, whose edges cost %d; the optimum is %d", seed, s.Best(), cost, want)
		}
		if s.proof.branched {
			branched++
		}
	}
	if branched < int(*seeds/100) {
		t.Errorf("only %d graphs needed branching", branched)
	}
}

// With the tightest cutoff that admits the optimum, reduced costs drop the most, and no heuristic hides a wrong drop.
func TestEliminationKeepsACheapestTree(t *testing.T) {
	dropped := 0
	for seed := range *seeds {
		nodes, edges, terminals := randomGraph(seed)
		want := optimum(nodes, edges, terminals)
		p := NewSolver(nodes, edges, terminals, infinite).start
		if want == infinite || p.terminals <= 1 {
			continue
		}
		d, _ := p.ascend(p.listTerminals())
		d.eliminate(want + 1)
		var left []Edge
		for _, s := range p.spans {
			if !s.dead {
				left = append(left, Edge{A: s.a, B: s.b, Weight: Weight{Cost: s.cost}})
			}
		}
		dropped += len(p.spans) - len(left)
		if got := p.fixed + optimum(len(p.at), left, p.listTerminals()); got != want {
			t.Fatalf("seed %d: the optimum went from %d to %d", seed, want, got)
		}
	}
	if dropped == 0 {
		t.Error("nothing was ever dropped")
	}
}
