// Package topology searches all the ways of lighting a small network.
//
// It adds lightpaths one at a time, each across a cut that lacks capacity. A
// plan that lights nothing needlessly has such a lightpath at every step, so
// the search reaches it. Sets of nodes and of links are single words.
package topology

import (
	"cmp"
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

const none = instance.None

// Search serves a fixed set of demands through a fixed set of borders.
type Search struct {
	in      *instance.Instance
	n       int
	demands []demand
	groups  []group
	// oneSuffices is set if one lightpath could carry all the traffic.
	oneSuffices bool
	// perPair is the most lightpaths that two nodes could have use for.
	perPair int
	outside set
	// useful has, for each node, those that some route could step to or from.
	useful []set
	split  splitting

	links   []int   // the instance's links that may be lit
	at      [][]int // by node: its places in links
	spare   []int   // by place in links: wavelengths not lit
	ends    []int   // by node: transponders left, those of all supplies being set aside
	repairs []int   // by node: repairs left
	count   []int   // by pair of nodes: lightpaths that carry traffic
	joined  []set   // by node: those that it has such a lightpath to
	// wideLoad has, by pair of nodes, the traffic of the wide demands routed so far.
	wideLoad []int64
	lights   []light
	lit      int
	// banned holds the paths that an earlier branch has dealt with.
	banned       map[set]bool
	bannedSingle set
	colours

	goal           Goal
	maxLit         int
	maxHops        int
	found          func(*instance.Solution)
	ctx            context.Context
	work, limit    int
	polled         int
	done, gaveUp   bool
	paths          []path
	fibre, scratch []set
	router
}

type demand struct {
	instance.Demand
	index int
	group *group
}

// group is the demands from one source.
type group struct {
	src       int
	terminals set
	// nodes are those that its light may touch, routers those where it may stop.
	nodes, routers set
	// entries are the nodes that the source may have a lightpath to.
	entries set
	// before has, for each node, those from which a route may step to it.
	before []set
	rates  []int64 // by destination
}

// path is a simple path of links.
type path struct {
	instance.Pair
	links set
}

type light struct {
	path
	supply, wave int
}

// New returns nil if the network has too many nodes.
func New(in *instance.Instance, demands []int, borders []bool) *Search {
	n := len(in.Nodes)
	if n > setSize {
		return nil
	}
	s := &Search{
		in: in, n: n, at: make([][]int, n), ends: make([]int, n), repairs: make([]int, n), count: make([]int, n*n),
		joined: make([]set, n), fibre: make([]set, n), scratch: make([]set, n), banned: map[set]bool{},
		wideLoad: make([]int64, n*n),
	}
	for v := range in.Nodes {
		if in.Nodes[v].Outside {
			s.outside |= only(v)
		}
	}
	var total int64
	sources := in.Groups(demands)
	s.groups = make([]group, len(sources))
	for i, source := range sources {
		s.groups[i] = s.newGroup(source, borders)
		for _, d := range source.Demands {
			s.demands = append(s.demands, demand{in.Demands[d], d, &s.groups[i]})
		}
		total += source.Rate
	}
	slices.SortStableFunc(s.demands, func(x, y demand) int { return cmp.Compare(y.Rate, x.Rate) })
	s.oneSuffices = total <= in.Capacity
	s.perPair = in.Needed(total)
	s.useful = make([]set, n)
	s.split = s.findSplitting(borders)
	for _, g := range s.groups {
		for v, before := range g.before {
			s.useful[v] |= before
			for u := range before.all {
				s.useful[u] |= only(v)
			}
		}
	}
	return s
}

func (s *Search) newGroup(source instance.Group, borders []bool) group {
	g := group{src: source.Src, before: make([]set, s.n), rates: make([]int64, s.n)}
	for _, d := range source.Demands {
		g.terminals |= only(s.in.Demands[d].Dst)
		g.rates[s.in.Demands[d].Dst] += s.in.Demands[d].Rate
	}
	g.nodes = (only(s.n)-1)&^s.outside | only(g.src) | g.terminals
	unusable := s.in.Unusable(source, borders)
	for v := range g.nodes.all {
		if !unusable(v) {
			g.routers |= only(v)
		}
	}
	for v := range g.routers.all {
		for u := range (g.routers &^ only(v)).all {
			if border, ok := s.in.Step(g.src, v, u, v); ok && (border == none || instance.Allows(borders, border)) {
				g.before[v] |= only(u)
			}
		}
		if g.before[v].has(g.src) {
			g.entries |= only(v)
		}
	}
	if !s.outside.has(g.src) {
		g.entries = g.nodes
	}
	return g
}

func (s *Search) link(k int) *instance.Link { return &s.in.Links[s.links[k]] }

func (s *Search) join(p instance.Pair, n int) {
	s.count[p.A*s.n+p.B] += n
	s.count[p.B*s.n+p.A] += n
	s.joined[p.A] &^= only(p.B)
	s.joined[p.B] &^= only(p.A)
	if s.count[p.A*s.n+p.B] > 0 {
		s.joined[p.A] |= only(p.B)
		s.joined[p.B] |= only(p.A)
	}
}

// try lights a path if wavelengths can be found, calls next, and takes it back.
func (s *Search) try(p path, supply int, next func()) {
	s.lights = append(s.lights, light{p, supply, none})
	if s.occupy(p, supply, 1) && s.colourLast() {
		next()
		s.setWavelength(len(s.lights)-1, none)
	}
	s.occupy(p, supply, -1)
	s.lights = s.lights[:len(s.lights)-1]
}

// occupy books or frees what a path takes, and reports whether degree limits hold.
func (s *Search) occupy(p path, supply, sign int) bool {
	within := true
	for k := range p.links.all {
		link := s.link(k)
		before := s.spare[k]
		s.spare[k] -= sign
		if link.Damaged && max(before, s.spare[k]) == link.Free {
			s.repairs[link.A] -= sign
			s.repairs[link.B] -= sign
			within = within && min(s.repairs[link.A], s.repairs[link.B]) >= 0
		}
	}
	s.lit += sign * p.links.size()
	if supply == none {
		s.ends[p.A] -= sign
		s.ends[p.B] -= sign
		s.join(p.Pair, sign)
	}
	return within
}
