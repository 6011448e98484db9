package search

import (
	"math"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/steiner"
)

// scale turns scores into weights for the search of one level. The three
// tie-breaks share a word.
type scale struct {
	level           instance.Level
	dropped, places int64
}

// newScale returns false if the tie-breaks do not fit a word.
func newScale(in *instance.Instance, level instance.Level) (scale, bool) {
	allPlaces := 1.0
	for e := range in.Links {
		allPlaces += math.Abs(float64(in.Links[e].Repair[instance.Places]))
	}
	s := scale{level: level, places: int64(len(in.Offers) + 1)}
	s.dropped = 2 * s.places * int64(allPlaces)
	return s, level == instance.Cost || 2*float64(s.places)*allPlaces*float64(len(in.Links)+1) < 1<<60
}

func (s scale) weigh(score instance.Score) steiner.Weight {
	w := steiner.Weight{Cost: score[instance.Cost]}
	if s.level > instance.Cost {
		w.Ties = score[instance.Dropped]*s.dropped + score[instance.Places]*s.places + score[instance.Purchases]
	}
	if s.level >= instance.Lit {
		w.Lit = score[instance.Lit]
	}
	return w
}
