package instance

import (
	"slices"

	"github.com/lightpact/lightpact/network"
)

// Level is one of the things that plans are ranked by: the five terms, and the
// three tie-breaks that a negotiation puts after cost.
type Level int

// The levels, in strict rank. Less is better on each.
const (
	Unserved  Level = iota // the value of the demands left out
	Borders                // selected
	Cost                   // of repairs and purchases
	Dropped                // repairs in Keep that the plan does not make
	Places                 // summed over repairs
	Purchases              // besides those held
	Lit                    // wavelength-links
	Hops                   // summed over routes
	Levels
)

func (l Level) String() string {
	return [...]string{"unserved", "borders", "cost", "dropped", "places", "purchases", "lit", "hops"}[l]
}

// Score ranks a plan, or bounds one, or is what one choice adds to it.
type Score [Levels]int64

// Compare orders two scores by their first depth levels.
func (s Score) Compare(t Score, depth Level) int { return slices.Compare(s[:depth], t[:depth]) }

// Add adds t to s.
func (s *Score) Add(t Score) {
	for l := range s {
		s[l] += t[l]
	}
}

// Sub takes t from s.
func (s *Score) Sub(t Score) {
	for l := range s {
		s[l] -= t[l]
	}
}

// Sign is -1, 0 or 1 as adding s makes a plan better, the same or worse.
func (s Score) Sign() int { return s.Compare(Score{}, Levels) }

var terms = [network.AllTerms]struct {
	name  network.Term
	level Level
}{
	{network.ServedValue, Unserved}, {network.Borders, Borders}, {network.Cost, Cost},
	{network.WavelengthLinks, Lit}, {network.PacketHops, Hops},
}

func depthOf(wanted int) Level {
	if wanted == 0 {
		return Levels
	}
	return terms[wanted-1].level + 1
}

// Proof is what is known of the optimum.
type Proof struct {
	// Best is the best solution so far, or nil.
	Best *Solution
	// Infeasible is set once it is proven that there is none.
	Infeasible bool
	// Floor bounds each level from below, among the solutions that are optimal
	// on all the levels before it.
	Floor Score
}

// Offer keeps s if it beats the best so far, and reports whether it does.
func (p *Proof) Offer(s *Solution) bool {
	if s == nil || p.Best != nil && s.Score.Compare(p.Best.Score, Levels) >= 0 {
		return false
	}
	p.Best = s
	return true
}

// Raise lifts the floor of one level.
func (p *Proof) Raise(l Level, floor int64) { p.Floor[l] = max(p.Floor[l], floor) }

// Open returns the first level on which Best is not proven optimal.
func (p *Proof) Open() Level {
	l := Unserved
	for p.Best != nil && l < Levels && p.Best.Score[l] == p.Floor[l] {
		l++
	}
	return l
}

// Settled reports whether there is nothing left to find on the first depth levels.
func (p *Proof) Settled(depth Level) bool { return p.Infeasible || p.Open() >= depth }
