package schedule

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lightpact/lightpact/network"
)

// maxExact is the most jobs to order or choose for which a proof is tried.
const maxExact = 22

// prefix is the first jobs of an order, and a score that no order that begins so can beat.
type prefix struct {
	order []int
	floor Score
}

// prover is dynamic programming over prefixes, one job longer in each layer.
// Two prefixes have the same future if they hold the same jobs, the next crew is
// free at the same time, and the same jobs run on until the same times. Of
// those, only the one with the lower floor is kept.
type prover struct {
	*Problem
	// fixed are the jobs that are always done and need no crew, and open all others.
	fixed, open []int
	best        Schedule

	partial  Schedule
	free     crews
	earliest []network.Hours
	key      []byte
}

// prove looks for a better schedule than best. If it runs out of steps, the floor is lower than the best score.
func (p *Problem) prove(ctx context.Context, steps int, best Schedule) (Schedule, Score) {
	v := &prover{
		Problem: p, best: best, partial: p.newSchedule(), free: p.newCrews(),
		earliest: make([]network.Hours, len(p.Jobs)),
	}
	for j, job := range p.Jobs {
		if job.Hours == 0 && !job.Optional {
			v.fixed = append(v.fixed, j)
		} else {
			v.open = append(v.open, j)
		}
	}
	if len(v.open) > maxExact {
		steps = 0
	}
	for layer := []prefix{{floor: v.floor(nil)}}; len(layer) > 0; {
		steps -= len(layer) * (len(v.open) - len(layer[0].order) + 1) * (p.Timing.Steps() + len(p.Jobs) + 1)
		next, complete := v.extend(ctx, layer, steps >= 0)
		if !complete {
			lowest := slices.MinFunc(layer, func(x, y prefix) int { return x.floor.Compare(y.floor) }).floor
			return v.best, slices.MinFunc([]Score{lowest, v.best.Score}, Score.Compare)
		}
		layer = next
	}
	return v.best, v.best.Score
}

func (v *prover) extend(ctx context.Context, layer []prefix, affordable bool) (next []prefix, complete bool) {
	place := map[string]int{}
	for _, pre := range layer {
		if !affordable || ctx.Err() != nil {
			return nil, false
		}
		if pre.floor.Compare(v.best.Score) >= 0 {
			continue
		}
		v.stopAt(pre.order)
		longer := append(slices.Clone(pre.order), 0)
		for _, j := range v.followers(pre.order) {
			longer[len(pre.order)] = j
			floor := v.floor(longer)
			if floor.Compare(v.best.Score) >= 0 {
				continue
			}
			key := v.future()
			switch i, seen := place[string(key)]; {
			case !seen:
				place[string(key)] = len(next)
				next = append(next, prefix{slices.Clone(longer), floor})
			case floor.Compare(next[i].floor) < 0:
				copy(next[i].order, longer)
				next[i].floor = floor
			}
		}
	}
	return next, true
}

func (v *prover) load(order []int) (cost network.Money) {
	v.partial.Order = append(append(v.partial.Order[:0], v.fixed...), order...)
	return v.assign(&v.partial, v.free)
}

// stopAt keeps the order as the best, if it is complete and better.
func (v *prover) stopAt(order []int) {
	cost := v.load(order)
	s := &v.partial
	if slices.ContainsFunc(v.open, func(j int) bool { return !v.Jobs[j].Optional && s.Finish[j] == Never }) {
		return
	}
	if v.score(cost, s.Finish, s.Ready).Compare(v.best.Score) < 0 {
		v.best = v.follow(slices.Clone(s.Order))
	}
}

// followers lists the jobs that may come next: those without a crew are chosen
// first, then come those that are started, and then the others.
func (v *prover) followers(order []int) []int {
	left := slices.DeleteFunc(slices.Clone(v.open), func(j int) bool {
		return slices.Contains(order, j) || v.passedOver(order, j)
	})
	if slices.ContainsFunc(left, func(j int) bool { return v.Jobs[j].Started }) {
		return slices.DeleteFunc(left, func(j int) bool { return !v.Jobs[j].Started && v.Jobs[j].Hours > 0 })
	}
	return left
}

// passedOver reports whether a job needs no crew and can no longer be chosen.
// They are chosen in the order of their numbers, since their order is of no account.
func (v *prover) passedOver(order []int, j int) bool {
	if v.Jobs[j].Hours > 0 || len(order) == 0 {
		return false
	}
	last := order[len(order)-1]
	return v.Jobs[last].Hours > 0 || j < last
}

// floor bounds the orders that begin so: all jobs left start with the next free crew, and optional ones cost nothing.
func (v *prover) floor(order []int) Score {
	cost := v.load(order)
	now := slices.Min(v.free)
	copy(v.earliest, v.partial.Finish)
	for _, j := range v.open {
		job := v.Jobs[j]
		if v.earliest[j] != Never || v.passedOver(order, j) {
			continue
		}
		v.earliest[j] = job.Wait
		if job.Hours > 0 {
			v.earliest[j] = max(now, job.Wait) + job.Hours
		}
		if !job.Optional {
			cost += job.Cost
		}
	}
	return v.score(cost, v.earliest, v.partial.Ready)
}

// future returns a key for the prefix last loaded. Prefixes with the same future have the same key.
func (v *prover) future() []byte {
	now := slices.Min(v.free)
	v.key = binary.AppendVarint(v.key[:0], int64(now))
	for _, j := range v.open {
		left := int64(-1)
		if finish := v.partial.Finish[j]; finish != Never {
			left = int64(max(0, finish-now))
		}
		v.key = binary.AppendVarint(v.key, left)
	}
	return v.key
}
