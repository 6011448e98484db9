package topology

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// maxPaths bounds the lightpaths listed on the way down one branch.
const maxPaths = 20_000

// wanted describes the lightpaths to branch on.
type wanted struct {
	// from has the nodes where one may start, and to those where it may then end.
	from set
	to   func(from int) set
	// stops are nodes that it must not pass.
	stops   set
	longest int
	supply  bool
}

func (s *Search) ban(p path, on bool) {
	switch {
	case p.links.size() == 1:
		s.bannedSingle ^= p.links
	case on:
		s.banned[p.links] = true
	default:
		delete(s.banned, p.links)
	}
}

// listIfFewer lists paths in place of those since the mark. If rival is set, those
// are another way to branch, and are kept unless the new list is shorter.
func (s *Search) listIfFewer(want wanted, mark int, rival bool) {
	listed := len(s.paths)
	s.list(want)
	if fresh := s.paths[listed:]; !rival || len(fresh) < listed-mark {
		s.paths = append(s.paths[:mark], fresh...)
	} else {
		s.paths = s.paths[:listed]
	}
}

func (s *Search) list(want wanted) {
	for v := range want.from.all {
		targets := want.to(v)
		if !want.supply {
			targets &= s.useful[v]
		}
		if want.supply || s.ends[v] > 0 {
			s.extend(&want, path{instance.Pair{A: v, B: v}, 0}, s.in.Reach, only(v), targets)
		}
	}
}

// extend lists the wanted paths that start with p, which has so much of the reach left.
func (s *Search) extend(want *wanted, p path, reach int64, visited, targets set) {
	if len(s.paths) > maxPaths {
		s.done, s.gaveUp = true, true
	}
	if targets&^visited == 0 || p.links.size() >= want.longest || !s.spend(2*len(s.at[p.B])) {
		return
	}
	for _, k := range s.at[p.B] {
		v := s.link(k).Other(p.B)
		if visited.has(v) || !s.usable(k) || s.link(k).Length > reach || p.links != 0 && s.outside.has(v) {
			continue
		}
		next := path{instance.Pair{A: p.A, B: v}, p.links | only(k)}
		if targets.has(v) && (want.supply || s.ends[v] > 0 && s.wantsMore(next)) {
			s.paths = append(s.paths, next)
		}
		if want.stops.has(v) || s.outside.has(v) || s.outside.has(p.A) {
			continue
		}
		beyond := targets
		if !want.supply && s.goal != FewerHops && s.split.unlimited.has(v) && !s.split.unselected.has(p.A) {
			beyond &= s.split.unselected
		}
		s.extend(want, next, reach-s.link(k).Length, visited|only(v), beyond)
	}
}

func (s *Search) wantsMore(p path) bool {
	if s.count[p.A*s.n+p.B] >= s.perPair {
		return false
	}
	if p.links.size() == 1 {
		return s.bannedSingle&p.links == 0
	}
	return !s.banned[p.links]
}

func (s *Search) usable(k int) bool {
	link := s.link(k)
	return s.spare[k] > 0 && (!link.Damaged || s.spare[k] < link.Free || min(s.repairs[link.A], s.repairs[link.B]) > 0)
}

// byLength sorts and returns the paths listed since the mark. They stay put
// while deeper branches list theirs.
func (s *Search) byLength(mark int) []path {
	paths := s.paths[mark:]
	slices.SortStableFunc(paths, func(p, q path) int { return p.links.size() - q.links.size() })
	return paths
}
