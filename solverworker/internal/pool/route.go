package pool

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/network"
)

// distance ranks chains: by added cost, then the fewer purchases, the lower price, and the less busy sellers.
type distance struct {
	cost        network.Money
	legs        int
	price, work network.Money
}

func (d distance) less(e distance) bool {
	if d.cost != e.cost {
		return d.cost < e.cost
	}
	return cmp.Or(cmp.Compare(d.legs, e.legs), cmp.Compare(d.price, e.price), cmp.Compare(d.work, e.work)) < 0
}

// finder is the memory of Dijkstra's algorithm, kept from one search to the next.
type finder struct {
	search int
	// seen holds the last search that reached each city.
	seen     []int
	distance []distance
	over     []int // by city: the stretch that it was reached by
	frontier []int
}

func newFinder(cities int) finder {
	return finder{seen: make([]int, cities), distance: make([]distance, cities), over: make([]int, cities)}
}

// cheapestChain returns the stretches that add least for one more lightpath, or nil if there are none.
func (s *state) cheapestChain(c int, w want) []int {
	f, hasNode, barred := &s.finder, s.bidders[c].hasNode, s.pool.Bidders[c].Barred
	f.search++
	f.seen[w.a], f.distance[w.a] = f.search, distance{}
	f.frontier = append(f.frontier[:0], w.a)
	for len(f.frontier) > 0 {
		here := f.popNearest()
		if here == w.b {
			return s.chainTo(w)
		}
		s.steps += len(s.stretchesAt[here]) + len(f.frontier)
		for _, i := range s.stretchesAt[here] {
			stretch := &s.stretches[i]
			next := stretch.other(here)
			mayEnter := next == w.b || !hasNode[next] || slices.Contains(w.via, next)
			if !mayEnter || slices.Contains(barred, i) {
				continue
			}
			if stretch.seller != c && i != s.banned && s.sold[i]+s.kept[i] < stretch.Spare {
				f.relax(next, i, s.extend(f.distance[here], c, i))
			}
		}
	}
	return nil
}

// popNearest scans the frontier, which is too short to be worth a heap.
func (f *finder) popNearest() int {
	nearest := 0
	for i, city := range f.frontier {
		if f.distance[city].less(f.distance[f.frontier[nearest]]) {
			nearest = i
		}
	}
	city := f.frontier[nearest]
	f.frontier = slices.Delete(f.frontier, nearest, nearest+1)
	return city
}

func (f *finder) relax(city, over int, d distance) {
	if f.seen[city] != f.search {
		f.seen[city] = f.search
		f.frontier = append(f.frontier, city)
	} else if !d.less(f.distance[city]) {
		return
	}
	f.distance[city], f.over[city] = d, over
}

func (s *state) extend(d distance, c, i int) distance {
	stretch := &s.stretches[i]
	price := stretch.PriceEach(s.sharers[i]+1, 1)
	if s.sharers[i] == 0 {
		d.cost += stretch.Cost + s.priceOfMore(stretch.seller, stretch.Hours)
	}
	if s.guarded && s.pool.Bidders[c].Guarded {
		d.cost += price
	}
	d.legs++
	d.price += price
	d.work += s.work[stretch.seller]
	return d
}

func (s *state) chainTo(w want) (chain []int) {
	for city := w.b; city != w.a; {
		i := s.finder.over[city]
		chain = append(chain, i)
		city = s.stretches[i].other(city)
	}
	slices.Reverse(chain)
	return chain
}
