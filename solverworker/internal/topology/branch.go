package topology

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// supply lights the supplies from the i-th on, and then the traffic.
func (s *Search) supply(i int) {
	if i == len(s.in.Supplies) {
		s.wide(0)
		return
	}
	s.mapFibre(0)
	later := 0
	for _, supply := range s.in.Supplies[i+1:] {
		later += s.distance(supply.Pair)
	}
	ends := s.in.Supplies[i].Pair
	shortest := s.distance(ends)
	if later+shortest >= instance.Unlimited || !s.spend(s.n*(len(s.in.Supplies)-i)) {
		return
	}
	remaining, ok := s.boundRemaining(s.maxLit - s.lit - later - shortest)
	if !ok {
		return
	}
	mark := len(s.paths)
	s.list(wanted{
		from: only(ends.A), to: func(int) set { return only(ends.B) },
		longest: s.maxLit - s.lit - later - remaining.lit, supply: true,
	})
	for _, p := range s.byLength(mark) {
		if !s.done && !s.repeats(p, i) {
			s.try(p, i, func() { s.supply(i + 1) })
		}
	}
	s.paths = s.paths[:mark]
}

// repeats reports whether swapping the path with that of an earlier supply
// between the same nodes gives a plan that is searched as well.
func (s *Search) repeats(p path, supply int) bool {
	return slices.ContainsFunc(s.lights[:supply], func(l light) bool {
		return l.Sorted() == p.Sorted() && l.links > p.links
	})
}

// distance returns the fewest links that a lightpath between two nodes could take.
func (s *Search) distance(ends instance.Pair) int {
	if s.fibre[ends.A].has(ends.B) {
		return 1
	}
	reached, target := only(ends.A)&^s.outside, only(ends.B)&^s.outside
	for links, fresh := 1, reached; fresh != 0; links++ {
		fresh = fresh.around(s.fibre) &^ reached &^ s.outside
		reached |= fresh
		if fresh&target != 0 {
			return links
		}
	}
	return instance.Unlimited
}

func (s *Search) traffic() {
	if !s.spend(len(s.links) + len(s.demands)) {
		return
	}
	s.mapFibre(0)
	slack := s.maxLit - s.lit
	remaining, ok := s.boundRemaining(slack)
	if !ok {
		return
	}
	mark := len(s.paths)
	want := wanted{stops: remaining.stops, longest: slack}
	cut, ok := s.violatedCut(slack, false)
	if !ok {
		return
	}
	unrouted := s.listForMostConstrained(want)
	if !unrouted && s.n > tiny {
		cut, ok = s.violatedCut(slack, true)
	}
	switch {
	case !ok:
		return
	case cut != 0:
		want.from = cut
		want.to = func(int) set { return ^cut }
		s.listIfFewer(want, mark, unrouted)
	case unrouted:
	case s.finish():
		return
	default:
		// No cut is short, yet the demands do not pack.
		helpful := s.helpfulPairs()
		want.from = only(s.n) - 1
		want.to = func(from int) set { return helpful[from] }
		s.list(want)
	}
	paths := s.byLength(mark)
	for _, p := range paths {
		if !s.done && p.links.size() <= s.maxLit-s.lit {
			s.try(p, none, s.traffic)
		}
		s.ban(p, true)
	}
	for _, p := range paths {
		s.ban(p, false)
	}
	s.paths = s.paths[:mark]
}

// finish routes the demands over what is lit, and reports whether more
// lightpaths are then pointless.
func (s *Search) finish() bool {
	if s.goal == FewerHops && s.lit < s.maxLit {
		return false
	}
	return s.pack() || s.lit >= s.maxLit
}

// listForMostConstrained lists the lightpaths that would bring one demand nearer to
// having a route, picking the demand with the fewest. It returns false if each has one.
func (s *Search) listForMostConstrained(want wanted) bool {
	mark := len(s.paths)
	unrouted := false
	var covered set
	var last *group
	for i := range s.demands {
		d := &s.demands[i]
		if d.group != last || !s.oneSuffices {
			covered = 0
			last = d.group
		}
		if covered.has(d.Dst) {
			continue
		}
		near := s.reaching(d)
		if near.has(d.Src) {
			continue
		}
		covered |= near
		want.from = near
		want.to = func(v int) set { return d.group.before[v] &^ near }
		s.listIfFewer(want, mark, unrouted)
		unrouted = true
		if len(s.paths)-mark <= 1 {
			break
		}
	}
	return unrouted
}

// helpfulPairs returns pairs of nodes, each under its higher end, one of which
// must get another lightpath: with any number between all the others, the
// demands would still not pack.
func (s *Search) helpfulPairs() []set {
	helpful := make([]set, s.n)
	var widened []instance.Pair
	for u := range s.n {
		for v := range (s.useful[u] & (only(u) - 1)).all {
			pair := instance.Pair{A: u, B: v}
			more := min(s.ends[u], s.ends[v], s.perPair)
			if more == 0 || s.outside&(only(u)|only(v)) != 0 && !s.fibre[u].has(v) {
				continue
			}
			s.join(pair, more)
			if s.packs() {
				s.join(pair, -more)
				helpful[u] |= only(v)
			} else {
				widened = append(widened, pair)
			}
		}
	}
	for _, pair := range widened {
		s.join(pair, -min(s.ends[pair.A], s.ends[pair.B], s.perPair))
	}
	return helpful
}

// steps returns the nodes from which a demand could step to v, if it were alone.
func (s *Search) steps(d *demand, v int) set {
	from := s.joined[v] & d.group.before[v]
	if d.Rate > s.in.Capacity {
		for u := range from.all {
			if s.count[u*s.n+v] < s.in.Needed(d.Rate) {
				from &^= only(u)
			}
		}
	}
	return from
}

// reaching returns the nodes from which a demand could reach its destination.
func (s *Search) reaching(d *demand) set {
	near := only(d.Dst)
	for fresh := near; fresh != 0 && !near.has(d.Src); {
		found := s.steps(d, fresh.first()) &^ near
		fresh = fresh&^only(fresh.first()) | found
		near |= found
		s.work++
	}
	return near
}
