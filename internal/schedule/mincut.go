package schedule

import (
	"math"
	"slices"
)

// aboveAverage marks the set of jobs with the greatest surplus of restored value over
// the average for as many hours. It is a minimum cut. Each need sends its value as flow
// to its jobs, and each job has the average for its hours as its capacity. The set is
// what the residual graph reaches from the needs that have value left over.
func aboveAverage(hours []float64, needs []Need) []bool {
	n := len(hours)
	f := flowNetwork{needs: needs, residual: make([]float64, n), inflow: make([][]arc, n), reached: make([]bool, n)}
	total := 0.0
	for i, need := range needs {
		total += need.Value
		for _, job := range need.Jobs {
			f.inflow[job] = append(f.inflow[job], arc{need: i})
		}
	}
	work := 0.0
	for _, h := range hours {
		work += h
	}
	for i, h := range hours {
		f.residual[i] = total * h / max(work, math.SmallestNonzeroFloat64)
	}
	f.epsilon = total * 1e-12
	for i, need := range needs {
		for left := need.Value; left > f.epsilon; {
			// The jobs that a failed search reached stay saturated, so they stay marked.
			mark := len(f.visited)
			sent := f.augment(i, left)
			if sent == 0 {
				break
			}
			left -= sent
			for _, job := range f.visited[mark:] {
				f.reached[job] = false
			}
			f.visited = f.visited[:mark]
		}
	}
	return f.reached
}

// arc carries flow from a need to one of its jobs.
type arc struct {
	need int
	flow float64
}

type flowNetwork struct {
	needs    []Need
	residual []float64 // the capacity that each job has left
	inflow   [][]arc   // of each job, sorted by need
	reached  []bool
	visited  []int   // the jobs that are marked in reached, in order
	epsilon  float64 // less than this is rounding error
}

// augment sends up to amount from a need along one augmenting path, which may
// reroute other needs' flow. It returns how much it sent.
func (f *flowNetwork) augment(need int, amount float64) float64 {
	send := func(job int, flow float64) float64 {
		i, _ := slices.BinarySearchFunc(f.inflow[job], need, func(in arc, need int) int { return in.need - need })
		f.inflow[job][i].flow += flow
		return flow
	}
	var fresh []int
	for _, job := range f.needs[need].Jobs {
		if f.residual[job] > f.epsilon {
			flow := min(amount, f.residual[job])
			f.residual[job] -= flow
			return send(job, flow)
		}
		if !f.reached[job] {
			f.reached[job] = true
			f.visited = append(f.visited, job)
			fresh = append(fresh, job)
		}
	}
	for _, job := range fresh {
		for i := range f.inflow[job] {
			other := &f.inflow[job][i]
			if other.flow <= f.epsilon {
				continue
			}
			if moved := f.augment(other.need, min(amount, other.flow)); moved > 0 {
				other.flow -= moved
				return send(job, moved)
			}
		}
	}
	return 0
}
