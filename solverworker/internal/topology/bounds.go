package topology

import "github.com/lightpact/lightpact/solverworker/internal/instance"

// remaining holds bounds for the traffic's lightpaths that are still to come.
type remaining struct {
	// lit is the fewest wavelength-links that they can take.
	lit int
	// stops are nodes that none of them can pass.
	stops set
}

// mapFibre notes which nodes a link could still join. A link between two stops
// is of no use once the lightpath over it alone is banned.
func (s *Search) mapFibre(stops set) {
	clear(s.fibre)
	for k := range s.links {
		link := s.link(k)
		if s.usable(k) && (!s.bannedSingle.has(k) || !stops.has(link.A) || !stops.has(link.B)) {
			s.fibre[link.A] |= only(link.B)
			s.fibre[link.B] |= only(link.A)
		}
	}
}

// boundRemaining returns false if the traffic cannot meet the goal with slack more wavelength-links.
//
// If connecting one group takes all the slack, the new links form a forest over
// what is joined already. Light that passed a router of that group would close
// a cycle, so it must stop there, and hops can be counted.
func (s *Search) boundRemaining(slack int) (left remaining, ok bool) {
	left.lit = s.endsNeeded()
	if left.lit > slack {
		return left, false
	}
	hops := 0
	for i := range s.groups {
		g := &s.groups[i]
		cuts, lit := s.ascend(g)
		left.lit = max(left.lit, lit)
		if left.lit > slack {
			return left, false
		}
		var stops set
		if cuts == slack {
			stops = (g.terminals | only(g.src)).closure(s.joinedFor(g))
			left.stops |= stops
		}
		if s.goal == FewerHops {
			hops += s.hops(g, stops)
		}
	}
	return left, hops <= s.maxHops
}

// endsNeeded returns half the lightpath ends that the nodes lack for their own
// traffic, or Unlimited if one of them cannot get enough.
func (s *Search) endsNeeded() int {
	var rates [setSize]int64
	for i := range s.demands {
		d := &s.demands[i]
		rates[d.Src] += d.Rate
		rates[d.Dst] += d.Rate
	}
	total := 0
	for v, rate := range rates[:s.n] {
		if rate == 0 || s.oneSuffices && s.joined[v] != 0 {
			continue
		}
		lacks := s.in.Needed(rate)
		spare := 0
		for u := range s.joined[v].all {
			lacks -= s.count[v*s.n+u]
		}
		for _, k := range s.at[v] {
			spare += s.spare[k]
		}
		if lacks > min(spare, s.ends[v]) {
			return tooMany
		}
		total += max(lacks, 0)
	}
	return (total + 1) / 2
}

// tooMany is more than any slack.
const tooMany = instance.Unlimited + 1

// joinedFor returns, in scratch space, the lightpaths that a group could use in
// one direction or the other.
func (s *Search) joinedFor(g *group) []set {
	for v := range s.n {
		s.scratch[v] = 0
		if g.routers.has(v) {
			s.scratch[v] = s.joined[v] & g.routers & g.allowedAt(v)
		}
	}
	return s.scratch
}

// allowedAt returns the neighbours that v may have, given where the source may lead.
func (g *group) allowedAt(v int) set {
	switch {
	case v == g.src:
		return g.entries
	case g.entries.has(v):
		return g.nodes
	default:
		return g.nodes &^ only(g.src)
	}
}

// ascend packs cuts between a group's source and its terminals, no two of which
// a link enters in the same direction. It returns how many there are, and how
// many wavelengths the traffic needs across them all.
func (s *Search) ascend(g *group) (cuts, lit int) {
	free := s.joinedFor(g)
	for waiting := g.terminals; waiting != 0; {
		for t := range waiting.all {
			inside := only(t).closure(free)
			s.work += 2 * inside.size()
			if inside&(waiting|only(g.src)) != only(t) {
				waiting &^= only(t)
				continue
			}
			var rate int64
			var entering set
			for v := range inside.all {
				from := s.fibre[v] & g.allowedAt(v) &^ inside
				free[v] |= from
				entering |= from
				rate += g.rates[v]
			}
			if entering == 0 {
				return tooMany, tooMany
			}
			cuts++
			lit += s.in.Needed(rate)
		}
	}
	return cuts, lit
}

// hops bounds the hops of a group's demands. Stops is empty unless the group
// takes all the slack; then no new lightpath leads back to what the source reaches.
func (s *Search) hops(g *group, stops set) int {
	var depth [setSize]int
	joined := s.joinedFor(g)
	var settled set
	if stops != 0 {
		settled = only(g.src).closure(joined)
		s.mapFibre(stops)
		defer s.mapFibre(0)
	}
	reached := only(g.src)
	for hops, fresh := 1, reached; g.terminals&^reached != 0; hops++ {
		light := fresh.around(s.fibre) & g.nodes
		for passing := light; hops > 1 || !s.outside.has(g.src); {
			passing = (passing &^ stops).around(s.fibre) & g.nodes &^ light
			if passing == 0 {
				break
			}
			light |= passing
		}
		fresh = (fresh.around(joined) | light&^settled) & g.routers &^ reached
		if hops == 1 {
			fresh &= g.entries
		}
		s.work += s.n
		if fresh == 0 {
			return tooMany
		}
		reached |= fresh
		for v := range fresh.all {
			depth[v] = hops
		}
	}
	total := 0
	for i := range s.demands {
		if d := &s.demands[i]; d.group == g {
			total += depth[d.Dst]
		}
	}
	return total
}

// Networks of so many nodes have few enough cuts to try them all: a tiny one
// always, and a small one when the search asks to be thorough.
const tiny, small = 8, 12

// violatedCut returns one side of a cut whose lightpaths cannot carry the traffic
// across it, or 0; and false if such a cut can never get enough. It tries every
// cut of a tiny network, or of a small one if it is to be thorough, and
// otherwise those around single nodes.
func (s *Search) violatedCut(slack int, thorough bool) (best set, ok bool) {
	if s.oneSuffices {
		return 0, true
	}
	least := instance.Unlimited
	test := func(side set) bool {
		lacks, spare := s.shortfall(side)
		if lacks > 0 && spare-lacks < least {
			best = side
			least = spare - lacks
		}
		return lacks <= min(spare, slack)
	}
	if s.n <= tiny || thorough && s.n <= small {
		for side := set(1); side < only(s.n-1); side++ {
			if !test(side) {
				return 0, false
			}
		}
		return best, true
	}
	for v := 0; thorough && v < s.n; v++ {
		if !test(only(v)) {
			return 0, false
		}
	}
	return best, true
}

// shortfall returns how many more lightpaths must cross a cut, and if any must,
// how many could.
func (s *Search) shortfall(side set) (lacks, spare int) {
	s.work += s.n
	var rate int64
	for i := range s.demands {
		if d := &s.demands[i]; side.has(d.Src) != side.has(d.Dst) {
			rate += d.Rate
		}
	}
	lacks = s.in.Needed(rate)
	for rest := side; rest != 0 && lacks > 0; rest &= rest - 1 {
		v := rest.first()
		for u := range (s.joined[v] &^ side).all {
			lacks -= s.count[v*s.n+u]
		}
	}
	if lacks <= 0 {
		return 0, 0
	}
	var near, far int
	for v, ends := range s.ends {
		switch {
		case side.has(v) && s.useful[v]&^side != 0:
			near += ends
		case !side.has(v) && s.useful[v]&side != 0:
			far += ends
		}
	}
	for k := range s.links {
		link := s.link(k)
		if side.has(link.A) != side.has(link.B) && (s.useful[link.A].has(link.B) || !s.in.IsUplink(s.links[k])) {
			spare += s.spare[k]
		}
	}
	return lacks, min(spare, near, far)
}
