package pool

import (
	"slices"

	"github.com/lightpact/lightpact/network"
)

const none = -1

// state is a pool with its names replaced by indexes, and one allocation of it.
type state struct {
	pool      network.Pool
	stretches []stretch
	bidders   []bidder
	// stretchesAt lists the stretches that end in each city.
	stretchesAt [][]int
	guarded     bool // whether any bidder is

	choices []choice
	// sold, kept and sharers count, for each stretch, the lightpaths that
	// buyers take, those that its seller keeps, and the carriers that use it.
	sold, kept, sharers []int
	// work is the cost of each seller's stretches in use.
	work []network.Money
	// hours is each carrier's work, whose price is part of cost.
	hours              []network.Hours
	cost               network.Money
	forgone, purchases int

	// banned is a stretch that no bid may use for now.
	banned int
	steps  int
	finder finder
}

type stretch struct {
	network.Stretch
	seller, a, b int
}

func (s *stretch) other(city int) int { return s.a + s.b - city }

type bidder struct {
	hasNode []bool // by city
	bids    []bid
}

type bid struct {
	possible bool
	forgone  int
	rest     network.Money
	hours    network.Hours
	own      []int
	keeps    []kept
	// wants has one item for each lightpath.
	wants []want
}

type kept struct{ stretch, lightpaths int }

type want struct {
	a, b int
	via  []int
}

// choice is never changed once it is placed. The zero value is going alone.
type choice struct {
	bid    int
	chains [][]int
	// stretches lists each that the choice uses, once.
	stretches []int
}

func newState(p network.Pool) *state {
	n := len(p.Stretches)
	s := &state{
		pool: p, banned: none,
		work: make([]network.Money, len(p.Bidders)), hours: make([]network.Hours, len(p.Bidders)),
		sold: make([]int, n), kept: make([]int, n), sharers: make([]int, n),
	}
	cities := map[network.CityID]int{}
	city := func(id network.CityID) int {
		if _, known := cities[id]; !known {
			cities[id] = len(cities)
			s.stretchesAt = append(s.stretchesAt, nil)
		}
		return cities[id]
	}
	for i, source := range p.Stretches {
		seller := slices.IndexFunc(p.Bidders, func(b network.Bidder) bool { return b.Carrier == source.Seller })
		a, b := city(source.A), city(source.B)
		s.stretches = append(s.stretches, stretch{source, seller, a, b})
		if seller != none && source.Spare > 0 {
			s.stretchesAt[a] = append(s.stretchesAt[a], i)
			s.stretchesAt[b] = append(s.stretchesAt[b], i)
		}
	}
	for c, source := range p.Bidders {
		s.bidders = append(s.bidders, bidder{bids: s.indexBids(c, city)})
		s.guarded = s.guarded || source.Guarded
	}
	for c, source := range p.Bidders {
		s.bidders[c].hasNode = make([]bool, len(cities))
		for _, id := range source.Cities {
			if i, known := cities[id]; known {
				s.bidders[c].hasNode[i] = true
			}
		}
	}
	s.finder = newFinder(len(cities))
	return s
}

func (s *state) indexBids(c int, city func(network.CityID) int) (bids []bid) {
	own, top := map[network.Segment]int{}, 0
	for i, stretch := range s.stretches {
		if stretch.seller == c {
			own[stretch.Sorted()] = i
		}
	}
	for _, source := range s.pool.Bidders[c].Bids {
		top = max(top, source.Rank)
	}
	for _, source := range s.pool.Bidders[c].Bids {
		b := bid{possible: !source.Withdrawn, forgone: top - source.Rank, rest: source.Rest, hours: source.Hours}
		for _, ends := range source.Own {
			i, exists := own[ends.Sorted()]
			b.possible = b.possible && exists
			b.own = append(b.own, i)
		}
		for _, k := range source.Keeps {
			if i, exists := own[k.Sorted()]; exists {
				b.keeps = append(b.keeps, kept{i, k.Lightpaths})
			}
		}
		for _, wanted := range source.Wants {
			w := want{a: city(wanted.A), b: city(wanted.B)}
			for _, id := range wanted.Via {
				w.via = append(w.via, city(id))
			}
			b.wants = append(b.wants, slices.Repeat([]want{w}, wanted.Lightpaths)...)
		}
		bids = append(bids, b)
	}
	return bids
}

// place gives a carrier that has no choice a bid, on the cheapest chains that
// are left. If the bid does not fit, it changes nothing and returns false.
func (s *state) place(c, b int) bool {
	bid := &s.bidders[c].bids[b]
	oversold := slices.ContainsFunc(bid.keeps, func(k kept) bool {
		return s.sold[k.stretch] > 0 && s.sold[k.stretch]+k.lightpaths > s.stretches[k.stretch].Spare
	})
	if !bid.possible || oversold || slices.Contains(bid.own, s.banned) {
		return false
	}
	s.add(c, choice{bid: b})
	chosen := &s.choices[c]
	for _, i := range bid.own {
		s.use(chosen, i)
	}
	for _, w := range bid.wants {
		chain := s.cheapestChain(c, w)
		if chain == nil {
			s.remove(c)
			return false
		}
		chosen.chains = append(chosen.chains, chain)
		s.countChain(chain, 1)
		for _, i := range chain {
			s.use(chosen, i)
		}
	}
	return true
}

func (s *state) use(chosen *choice, stretch int) {
	if !slices.Contains(chosen.stretches, stretch) {
		chosen.stretches = append(chosen.stretches, stretch)
		s.countSharer(stretch, 1)
	}
}

// switchTo changes a carrier's bid if the new one fits.
func (s *state) switchTo(c, b int) bool {
	old := s.choices[c]
	s.remove(c)
	placed := s.place(c, b)
	if !placed {
		s.add(c, old)
	}
	return placed
}

func (s *state) add(c int, chosen choice) {
	s.choices[c] = chosen
	s.count(c, 1)
}

func (s *state) remove(c int) { s.count(c, -1) }

// count adds a carrier's choice to the totals, or with a sign of -1 takes it off.
func (s *state) count(c, sign int) {
	chosen := &s.choices[c]
	bid := &s.bidders[c].bids[chosen.bid]
	s.forgone += sign * bid.forgone
	s.cost += network.Money(sign) * bid.rest
	s.addHours(c, network.Hours(sign)*bid.hours)
	s.steps += len(chosen.stretches) + 1
	for _, k := range bid.keeps {
		s.kept[k.stretch] += sign * k.lightpaths
	}
	for _, chain := range chosen.chains {
		s.countChain(chain, sign)
	}
	for _, i := range chosen.stretches {
		s.countSharer(i, sign)
	}
}

func (s *state) countChain(chain []int, sign int) {
	s.purchases += sign * len(chain)
	for _, i := range chain {
		s.sold[i] += sign
	}
}

func (s *state) countSharer(i, sign int) {
	s.sharers[i] += sign
	if first, last := sign > 0 && s.sharers[i] == 1, s.sharers[i] == 0; first || last {
		cost := network.Money(sign) * s.stretches[i].Cost
		s.cost += cost
		s.work[s.stretches[i].seller] += cost
		s.addHours(s.stretches[i].seller, network.Hours(sign)*s.stretches[i].Hours)
	}
}

func (s *state) addHours(c int, hours network.Hours) {
	s.cost += s.priceOfMore(c, hours)
	s.hours[c] += hours
}

// priceOfMore is what more hours add to the price of a carrier's backlog.
func (s *state) priceOfMore(c int, hours network.Hours) network.Money {
	if hours == 0 {
		return 0
	}
	crews := s.pool.Bidders[c].Crews
	return s.pool.Backlog.Of(s.hours[c]+hours, crews) - s.pool.Backlog.Of(s.hours[c], crews)
}

// restore replaces all choices.
func (s *state) restore(choices []choice) {
	for c := range s.choices {
		s.remove(c)
	}
	s.choices = make([]choice, len(choices))
	for c, chosen := range choices {
		s.add(c, chosen)
	}
}

// load takes an allocation as it is, if it is valid.
func (s *state) load(a network.Allocation) bool {
	if _, err := s.pool.Tally(a); err != nil {
		return false
	}
	var choices []choice
	for c, source := range a.Choices {
		used := append(slices.Concat(source.Chains...), s.bidders[c].bids[source.Bid].own...)
		slices.Sort(used)
		choices = append(choices, choice{source.Bid, source.Chains, slices.Compact(used)})
	}
	s.restore(choices)
	return true
}

func (s *state) allocation() network.Allocation {
	a := network.Allocation{Choices: make([]network.Choice, len(s.choices))}
	for c, chosen := range s.choices {
		a.Choices[c] = network.Choice{Bid: chosen.bid, Chains: chosen.chains}
	}
	return a
}

// tally ranks the allocation in hand. Only a guarded bidder makes it worth working out the prices.
func (s *state) tally() network.Tally {
	t := network.Tally{RanksForgone: s.forgone, Cost: s.cost, Purchases: s.purchases}
	if s.guarded {
		const stepsForEach = 20
		s.steps += stepsForEach * (len(s.stretches) + s.purchases)
		// The search makes only valid allocations, and its caller checks the last.
		priced, _ := s.pool.Tally(s.allocation())
		t.Shortfall = priced.Shortfall
	}
	return t
}
