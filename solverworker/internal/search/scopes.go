package search

import (
	"context"

	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// findScopes tries ever larger sets of borders, and reports whether it came to
// the size that the best plan has.
func (s *Search) findScopes(ctx context.Context) bool {
	if s.scopes != nil {
		return true
	}
	for size := s.proof.Floor[instance.Borders]; ; size++ {
		s.proof.Raise(instance.Borders, size)
		if s.proof.Settled(s.in.Depth) {
			return false
		}
		scopes, ok := s.listScopes(s.sets, size)
		if !ok {
			return false
		}
		undecided := false
		for _, scope := range scopes {
			if s.proof.Best.Score[instance.Borders] > size {
				verdict, _ := s.checkFeasible(ctx, scope, nil, nil)
				undecided = undecided || verdict == unknown
			}
		}
		if s.proof.Best.Score[instance.Borders] == size {
			s.scopes = scopes
			return true
		}
		if undecided {
			return false
		}
	}
}

func (s *Search) listScopes(sets [][]int, size int64) (scopes []*scope, ok bool) {
	const most = 5000
	for borders := range s.in.BorderSets(int(size)) {
		for _, set := range sets {
			scopes = append(scopes, &scope{demands: set, borders: borders})
		}
		if len(scopes) > most {
			return nil, false
		}
	}
	return scopes, true
}

// scopesToBound returns scopes such that an optimal plan costs no less than one of them does.
func (s *Search) scopesToBound(ctx context.Context, level instance.Level, steps int) (scopes []*scope) {
	const mostSteps = 1_000_000
	s.work = min(steps, mostSteps)
	if s.findSets(ctx) && s.findScopes(ctx) {
		scopes = s.scopes
	} else if s.core != nil && level == instance.Cost {
		scopes, _ = s.listScopes([][]int{s.core}, s.proof.Best.Score[instance.Borders])
	}
	s.work = steps
	return scopes
}
