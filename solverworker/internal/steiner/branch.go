package steiner

import (
	"context"
	"math/rand/v2"
)

// brancher is depth-first branch and bound that can pause.
type brancher struct {
	best     Tree
	open     []branch
	branched bool
	random   *rand.Rand
}

type branch struct {
	*problem
	floor int64
	// patience is how many more ascents may drop next to nothing before the branch is split.
	patience int
}

func newBrancher(p *problem, best Tree) brancher {
	const patience = 8
	return brancher{best: best, open: []branch{{p, p.fixed, patience}}, random: rand.New(rand.NewPCG(2, 2))}
}

func (b *brancher) keepIfCheaper(tree Tree) {
	if tree.Cost < b.best.Cost {
		b.best = tree
	}
}

func (b *brancher) run(ctx context.Context, steps int) (work int) {
	for len(b.open) > 0 && work < steps && ctx.Err() == nil {
		last := b.open[len(b.open)-1]
		b.open = b.open[:len(b.open)-1]
		if last.floor < b.best.Cost {
			work += b.tighten(ctx, last)
		}
	}
	return work
}

// tighten bounds a branch from a new root, and puts back what is left of it.
func (b *brancher) tighten(ctx context.Context, br branch) (work int) {
	before := len(br.spans)
	p, work := br.reduce()
	if p.terminals <= 1 {
		b.keepIfCheaper(p.expand(nil))
		return work
	}
	terminals := p.listTerminals()
	b.random.Shuffle(len(terminals), func(i, j int) { terminals[i], terminals[j] = terminals[j], terminals[i] })
	d, connected := p.ascend(terminals)
	if !connected || d.bound >= b.best.Cost {
		return work + d.Work
	}
	g := newGrower(p)
	tree := g.grow(ctx, terminals[0], d.guide())
	b.keepIfCheaper(p.expand(tree))
	d.eliminate(b.best.Cost)
	br.problem = p
	br.floor = max(br.floor, d.bound)
	if len(p.spans) > before-before/20 {
		br.patience--
	}
	if br.patience > 0 {
		b.open = append(b.open, br)
	} else {
		g.prune(tree)
		b.split(br, g.degree)
	}
	return work + d.Work + g.work
}

// split branches on whether the tree holds a node. It takes the node of highest
// degree in a good tree, and breaks ties by the degree in the graph.
func (b *brancher) split(br branch, degree []int) {
	const patience = 2
	node := None
	most := -1
	for v, spans := range br.at {
		if rank := degree[v]*len(br.spans) + len(spans); !br.terminal[v] && rank > most {
			node, most = v, rank
		}
	}
	if node == None {
		// With terminals alone, the reductions finish the tree.
		b.open = append(b.open, br)
		return
	}
	without := br.clone()
	without.remove(node)
	br.require(node)
	b.open = append(b.open, branch{without, br.floor, patience}, branch{br.problem, br.floor, patience})
	b.branched = true
}
