package schedule

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lightpact/lightpact/network"
)

// ranking turns a ranking of all the jobs into a schedule. Each goal is met by the
// best-ranked jobs that can meet it, and optional jobs that no goal then needs are
// left out. So a change of rank can both reorder the work and choose other work.
type ranking struct {
	*Problem
	anyOptional bool
	rank        []network.Hours
	needed      []bool
	free        crews
	schedule    Schedule
}

func (p *Problem) newRanking() *ranking {
	return &ranking{
		Problem: p, anyOptional: slices.ContainsFunc(p.Jobs, func(j Job) bool { return j.Optional }),
		rank: make([]network.Hours, len(p.Jobs)), needed: make([]bool, len(p.Jobs)),
		free: p.newCrews(), schedule: p.newSchedule(),
	}
}

// try scores a ranking, and leaves its schedule in r.schedule.
func (r *ranking) try(ranked []int) Score {
	if r.anyOptional {
		for place, j := range ranked {
			r.rank[j] = network.Hours(place + 1)
		}
		clear(r.needed)
		r.Timing.Needed(r.rank, r.needed)
	}
	s := &r.schedule
	s.Order = s.Order[:0]
	for _, j := range ranked {
		if r.needed[j] || !r.Jobs[j].Optional {
			s.Order = append(s.Order, j)
		}
	}
	cost := r.assign(s, r.free)
	return r.score(cost, s.Finish, s.Ready)
}

// withTheRest ranks the jobs that an order leaves out after it.
func (p *Problem) withTheRest(order []int) []int {
	var ranked []int
	seen := make([]bool, len(p.Jobs))
	for _, j := range order {
		if !seen[j] {
			seen[j] = true
			ranked = append(ranked, j)
		}
	}
	for j := range p.Jobs {
		if !seen[j] {
			ranked = append(ranked, j)
		}
	}
	return ranked
}

// improve is late acceptance hill climbing (Burke and Bykov, 2017): a move is
// kept if it is no worse than the present ranking, or than that of some moves ago.
func (p *Problem) improve(ctx context.Context, steps int, starts [][]int) Schedule {
	r := p.newRanking()
	var best []int
	var bestScore Score
	for i, start := range append(starts, nil) {
		ranked := p.withTheRest(start)
		if score := r.try(ranked); i == 0 || score.Compare(bestScore) < 0 {
			best, bestScore = ranked, score
		}
	}
	n := len(p.Jobs)
	moves := min(steps/(p.Timing.Steps()+n+1), 4*n*n*(n-1))
	history := slices.Repeat([]Score{bestScore}, 1+moves/(50*n+1))
	random := rand.New(rand.NewPCG(1, 1))
	current, next, currentScore := slices.Clone(best), make([]int, n), bestScore
	for i := 0; i < moves && (i%256 != 0 || ctx.Err() == nil); i++ {
		copy(next, current)
		move(random, next)
		score := r.try(next)
		past := &history[i%len(history)]
		if score.Compare(currentScore) <= 0 || score.Compare(*past) <= 0 {
			current, next = next, current
			currentScore = score
		}
		*past = currentScore
		if currentScore.Compare(bestScore) < 0 {
			best, bestScore = append(best[:0], current...), currentScore
		}
	}
	r.try(best)
	return p.follow(r.schedule.Order)
}

// move swaps two jobs, or carries a few that follow each other to another place, more often a near one.
func move(random *rand.Rand, ranked []int) {
	n := len(ranked)
	length := 2 + random.IntN(max(1, (n-1)>>random.IntN(5)))
	first := random.IntN(n - length + 1)
	span := ranked[first : first+length]
	carried := 1 + (random.IntN(min(3, length-1)) >> random.IntN(2))
	switch random.IntN(5) {
	case 0:
		span[0], span[length-1] = span[length-1], span[0]
	case 1, 2:
		rotate(span, carried)
	default:
		rotate(span, length-carried)
	}
}

// rotate moves the first k items to the end.
func rotate(items []int, k int) {
	slices.Reverse(items[:k])
	slices.Reverse(items[k:])
	slices.Reverse(items)
}
