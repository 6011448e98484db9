package schedule

import (
	"math/bits"
	"slices"
)

// Need is value that is restored once all of some jobs are done.
type Need struct {
	Jobs  []int
	Value float64
}

// exactUpTo is the most jobs whose every order is considered.
const exactUpTo = 12

// Sequence orders jobs that take these hours for one crew, for the least sum
// of value × waiting time.
//
// The problem is NP-hard. Sidney's decomposition splits it without loss: a set
// of jobs that restores the most value above the average rate can go first.
// A block that does not split is solved exactly if it is small. If not, the
// job that most value waits for goes first, which is exact on a tree.
func Sequence(hours []float64, needs []Need) []int {
	jobs := make([]int, len(hours))
	for i := range jobs {
		jobs[i] = i
	}
	needs = slices.Clone(needs)
	for i, need := range needs {
		needs[i].Jobs = slices.Compact(slices.Sorted(slices.Values(need.Jobs)))
	}
	return arrange(jobs, hours, needs)
}

// arrange orders the listed jobs. All others count as done.
func arrange(jobs []int, allHours []float64, needs []Need) []int {
	needs = renumber(needs, jobs)
	hours := make([]float64, len(jobs))
	for i, job := range jobs {
		hours[i] = allHours[job]
	}
	var order []int
	if len(jobs) <= exactUpTo {
		order = exactOrder(hours, needs)
	} else {
		first := firstBlock(hours, needs)
		var early, late []int
		for i := range jobs {
			if first[i] {
				early = append(early, i)
			} else {
				late = append(late, i)
			}
		}
		reached := slices.DeleteFunc(slices.Clone(needs), func(need Need) bool {
			return slices.ContainsFunc(need.Jobs, func(i int) bool { return !first[i] })
		})
		order = append(arrange(early, hours, reached), arrange(late, hours, needs)...)
	}
	for place, i := range order {
		order[place] = jobs[i]
	}
	return order
}

// renumber names each job by its index in jobs, which is sorted, and drops the needs that are met.
func renumber(needs []Need, jobs []int) (open []Need) {
	for _, need := range needs {
		var left []int
		for _, job := range need.Jobs {
			if i, found := slices.BinarySearch(jobs, job); found {
				left = append(left, i)
			}
		}
		if len(left) > 0 && need.Value > 0 {
			open = append(open, Need{left, need.Value})
		}
	}
	return open
}

// firstBlock marks some of the jobs, but not all, to go before the rest.
func firstBlock(hours []float64, needs []Need) []bool {
	n := len(hours)
	waiting, count, busiest := make([]float64, n), make([]int, n), 0
	for _, need := range needs {
		for _, i := range need.Jobs {
			waiting[i] += need.Value
			count[i]++
		}
	}
	for i := range waiting {
		if waiting[i] > waiting[busiest] {
			busiest = i
		}
	}
	if count[busiest] < len(needs) {
		if first := aboveAverage(hours, needs); slices.Contains(first, true) && slices.Contains(first, false) {
			return first
		}
	}
	first := make([]bool, n)
	first[busiest] = true
	return first
}

// exactOrder is dynamic programming over the sets of finished jobs.
func exactOrder(hours []float64, needs []Need) []int {
	n := len(hours)
	all := 1<<n - 1
	restored := make([]float64, all+1)
	for _, need := range needs {
		set := 0
		for _, i := range need.Jobs {
			set |= 1 << i
		}
		restored[set] += need.Value
	}
	for i := range n {
		for set := range restored {
			if set>>i&1 == 1 {
				restored[set] += restored[set&^(1<<i)]
			}
		}
	}
	gain, next := make([]float64, all+1), make([]int, all+1)
	for done := all - 1; done >= 0; done-- {
		gain[done] = -1
		for left := all &^ done; left != 0; left &= left - 1 {
			i := bits.TrailingZeros(uint(left))
			if g := restored[done]*hours[i] + gain[done|1<<i]; g > gain[done] {
				gain[done], next[done] = g, i
			}
		}
	}
	var order []int
	for done := 0; done != all; done |= 1 << next[done] {
		order = append(order, next[done])
	}
	return order
}
