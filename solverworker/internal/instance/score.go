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
