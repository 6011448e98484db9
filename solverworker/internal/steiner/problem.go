package steiner

import (
	"cmp"
	"slices"
)

// problem is what is left to decide of a Steiner tree problem. Reductions edit it
// in place, and leave dead spans and bare nodes behind until it is compacted.
type problem struct {
	spans    []span
	at       [][]int // by node: its spans
	terminal []bool
	// terminals counts them.
	terminals int
	// taken is in every tree that is still in play, and costs fixed.
	taken *origin
	fixed int64
}

// span stands for one edge of the input, or for a path of them.
type span struct {
	a, b   int
	cost   int64
	origin *origin
	dead   bool
}

func (s *span) other(v int) int { return s.a + s.b - v }

// origin is a set of the input's edges: one, or the union of two sets. Nil is the empty set.
type origin struct {
	edge        int
	left, right *origin
}

func union(left, right *origin) *origin { return &origin{None, left, right} }

func (o *origin) appendTo(edges []int) []int {
	switch {
	case o == nil:
		return edges
	case o.edge != None:
		return append(edges, o.edge)
	}
	return o.right.appendTo(o.left.appendTo(edges))
}

// newProblem keeps the given edges.
func newProblem(nodes int, edges []Edge, kept, terminals []int) *problem {
	p := &problem{terminal: make([]bool, nodes)}
	for _, v := range terminals {
		p.require(v)
	}
	for _, e := range kept {
		edge := &edges[e]
		p.spans = append(p.spans, span{a: edge.A, b: edge.B, cost: edge.Weight.Cost, origin: &origin{edge: e}})
	}
	return p.compact()
}

// compact returns a copy with no dead spans and no bare nodes but terminals. Its spans are in order of cost.
func (p *problem) compact() *problem {
	q := &problem{terminals: p.terminals, taken: p.taken, fixed: p.fixed}
	q.spans = slices.DeleteFunc(slices.Clone(p.spans), func(s span) bool { return s.dead })
	slices.SortStableFunc(q.spans, func(x, y span) int { return cmp.Compare(x.cost, y.cost) })
	degree := make([]int, len(p.terminal))
	for _, s := range q.spans {
		degree[s.a]++
		degree[s.b]++
	}
	number := make([]int, len(p.terminal))
	backing := make([]int, 2*len(q.spans))
	for v, terminal := range p.terminal {
		if terminal || degree[v] > 0 {
			number[v] = len(q.terminal)
			q.terminal = append(q.terminal, terminal)
			q.at = append(q.at, backing[:0:degree[v]])
			backing = backing[degree[v]:]
		}
	}
	for e := range q.spans {
		s := &q.spans[e]
		s.a, s.b = number[s.a], number[s.b]
		q.at[s.a] = append(q.at[s.a], e)
		q.at[s.b] = append(q.at[s.b], e)
	}
	return q
}

func (p *problem) require(v int) {
	if !p.terminal[v] {
		p.terminal[v] = true
		p.terminals++
	}
}

func (p *problem) remove(v int) {
	for _, e := range p.at[v] {
		p.spans[e].dead = true
	}
}

// contract takes a span, and makes one node of its ends.
func (p *problem) contract(e int) {
	s := &p.spans[e]
	s.dead = true
	p.fixed += s.cost
	p.taken = union(p.taken, s.origin)
	kept, gone := s.a, s.b
	if len(p.at[kept]) < len(p.at[gone]) {
		kept, gone = gone, kept
	}
	for _, f := range p.at[gone] {
		moved := &p.spans[f]
		moved.dead = moved.dead || moved.other(gone) == kept
		if !moved.dead {
			moved.a, moved.b = kept, moved.other(gone)
			p.at[kept] = append(p.at[kept], f)
		}
	}
	p.at[gone] = nil
	if p.terminal[gone] {
		p.terminal[gone] = false
		p.terminals--
		p.require(kept)
	}
}

func (p *problem) listTerminals() (terminals []int) {
	for v, terminal := range p.terminal {
		if terminal {
			terminals = append(terminals, v)
		}
	}
	return terminals
}

func (p *problem) cost(spans []int) (sum int64) {
	for _, e := range spans {
		sum += p.spans[e].cost
	}
	return sum
}

// expand returns a tree of spans as a tree of the input.
func (p *problem) expand(spans []int) Tree {
	tree := Tree{Edges: p.taken.appendTo(nil), Cost: p.fixed + p.cost(spans)}
	for _, e := range spans {
		tree.Edges = p.spans[e].origin.appendTo(tree.Edges)
	}
	return tree
}

func (p *problem) clone() *problem {
	q := *p
	q.spans, q.terminal, q.at = slices.Clone(p.spans), slices.Clone(p.terminal), slices.Clone(p.at)
	for v := range q.at {
		q.at[v] = slices.Clone(q.at[v])
	}
	return &q
}
