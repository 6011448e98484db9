package construct

import (
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

const none = instance.None

// bankSize is how many wavelengths one word holds. Sets of wavelengths are
// kept as one word for each bank.
const bankSize = 64

// bundle is the lightpaths between two routers, which pool their capacity.
type bundle struct {
	instance.Pair
	own []*instance.Light
	// offers are in the order to buy them. offers[:bought] are bought, and offers[:held] were from the start.
	offers       []int
	held, bought int
	load         int64
}

func (b *bundle) count() int { return len(b.own) + b.bought }

// state is a plan under construction. Every change goes through a method that
// notes how to take it back.
type state struct {
	in    *instance.Instance
	banks int
	// searched is how many banks a path search looks at. If all wavelengths are
	// alike, one that is lit nowhere stands for all that come after it.
	searched int
	score    instance.Score

	free     []uint64 // by link and bank: wavelengths not yet lit
	open     []uint64 // by node and bank: wavelengths that a lightpath may still end on
	lit      []int    // by link
	ends     []int    // by node
	endsOn   [][]int  // by node and wavelength, where that is limited
	repairs  []int    // by node
	selects  []int    // by node: steps of routes that select it
	bundles  [][]*bundle
	routes   [][]int
	supplies []*instance.Light

	journal []change
}

func newState(in *instance.Instance) state {
	n := len(in.Nodes)
	banks := (in.Wavelengths + bankSize - 1) / bankSize
	s := state{
		in: in, banks: banks, searched: 1, score: in.Base,
		free: make([]uint64, len(in.Links)*banks), open: make([]uint64, n*banks), lit: make([]int, len(in.Links)),
		ends: make([]int, n), endsOn: make([][]int, n), repairs: make([]int, n), selects: make([]int, n),
		bundles: make([][]*bundle, n), routes: make([][]int, len(in.Demands)),
		supplies: make([]*instance.Light, len(in.Supplies)),
	}
	for w := range in.Wavelengths {
		for e := range in.Links {
			s.mark(s.free, e, w, !in.Links[e].Occupied[w])
		}
		for v := range in.Nodes {
			s.mark(s.open, v, w, in.Nodes[v].Ends(w) > 0)
		}
	}
	for v := range in.Nodes {
		if in.Nodes[v].PerWavelength != nil {
			s.endsOn[v] = make([]int, in.Wavelengths)
		}
	}
	if slices.ContainsFunc(in.Links, func(l instance.Link) bool { return l.Free < in.Wavelengths }) ||
		slices.ContainsFunc(s.endsOn, func(on []int) bool { return on != nil }) {
		s.searched = banks
	}
	for o, offer := range in.Offers {
		b := s.bundle(offer.A, offer.B)
		b.offers = append(b.offers, o)
		if offer.Held {
			b.held++
			b.bought++
		}
	}
	return s
}

func (s *state) mark(sets []uint64, i, w int, on bool) {
	word := &sets[i*s.banks+w/bankSize]
	bit := uint64(1) << (w % bankSize)
	*word &^= bit
	if on {
		*word |= bit
	}
}

func (s *state) has(sets []uint64, i, w int) bool {
	return sets[i*s.banks+w/bankSize]>>(w%bankSize)&1 != 0
}

// bundle returns the bundle between two nodes, making an empty one if need be.
func (s *state) bundle(u, v int) *bundle {
	for _, b := range s.bundles[u] {
		if b.Other(u) == v {
			return b
		}
	}
	b := &bundle{Pair: instance.Pair{A: u, B: v}}
	s.bundles[u] = append(s.bundles[u], b)
	s.bundles[v] = append(s.bundles[v], b)
	return b
}

// lacks returns how many more lightpaths the bundle needs to take the rate too.
func (s *state) lacks(b *bundle, rate int64) int { return s.in.Needed(b.load+rate) - b.count() }

func (s *state) spareEnds(v int) int { return s.in.Nodes[v].Transponders - s.ends[v] }

func (s *state) needsRepair(e int) bool { return s.in.Links[e].Damaged && s.lit[e] == 0 }

func (s *state) spareRepairs(v int) int { return s.in.Nodes[v].Repairs - s.repairs[v] }

// fits reports whether the lightpath can be lit as it is.
func (s *state) fits(l *instance.Light) bool {
	if min(s.spareEnds(l.A), s.spareEnds(l.B)) < 1 || !s.has(s.open, l.A, l.Wave) || !s.has(s.open, l.B, l.Wave) {
		return false
	}
	at := l.A
	arrivedByRepair := 0
	for _, e := range l.Links {
		next := s.in.Links[e].Other(at)
		if !s.has(s.free, e, l.Wave) {
			return false
		}
		if s.needsRepair(e) && (s.spareRepairs(at) <= arrivedByRepair || s.spareRepairs(next) < 1) {
			return false
		}
		at = next
		arrivedByRepair = 0
		if s.needsRepair(e) {
			arrivedByRepair = 1
		}
	}
	return true
}

// light lights the path on its own wavelength or else on the first that fits,
// and reports whether there was one.
func (s *state) light(l instance.Light) bool {
	if !s.in.InReach(l.Links) {
		return false
	}
	for w := 0; !s.fits(&l); w++ {
		if w == s.in.Wavelengths {
			return false
		}
		l.Wave = w
	}
	s.do(change{kind: lightChange, sign: 1, light: &l})
	return true
}

func (s *state) tearDown(l *instance.Light) { s.do(change{kind: lightChange, sign: -1, light: l}) }

func (s *state) buy(b *bundle) { s.do(change{kind: purchaseChange, sign: 1, bundle: b}) }

func (s *state) route(d int, route []int) {
	s.do(change{kind: routeChange, sign: 1, demand: d, route: route})
}

// unroute takes a demand off its route, and leaves the lightpaths lit.
func (s *state) unroute(d int) {
	s.do(change{kind: routeChange, sign: -1, demand: d, route: s.routes[d]})
}

// release takes a demand off its route, along with what only it needed.
func (s *state) release(d int) {
	route := s.routes[d]
	if route == nil {
		return
	}
	s.unroute(d)
	for i, v := range route[1:] {
		s.trim(s.bundle(route[i], v))
	}
}

// trim gives up the lightpaths that a bundle's load does not need, latest first.
func (s *state) trim(b *bundle) {
	for s.lacks(b, 0) < 0 {
		switch {
		case b.bought > b.held && (len(b.own) == 0 || s.in.Offers[b.offers[b.bought-1]].Purchase.Sign() > 0):
			s.do(change{kind: purchaseChange, sign: -1, bundle: b})
		case len(b.own) > 0:
			s.tearDown(b.own[len(b.own)-1])
		default:
			return
		}
	}
}

// eachBundle yields every bundle once.
func (s *state) eachBundle(yield func(*bundle) bool) {
	for v := range s.bundles {
		for _, b := range s.bundles[v] {
			if b.A == v && !yield(b) {
				return
			}
		}
	}
}

// solution returns a copy of the plan, or nil if a supply is not lit.
func (s *state) solution(prefer []int) *instance.Solution {
	var lights []instance.Light
	for _, l := range s.supplies {
		if l == nil {
			return nil
		}
		lights = append(lights, *l)
	}
	for b := range s.eachBundle {
		for _, l := range b.own {
			lights = append(lights, *l)
		}
	}
	return s.in.Solution(lights, slices.Clone(s.routes), prefer)
}
