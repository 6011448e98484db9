package schedule

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lightpact/lightpact/network"
)

func waited(order []int, hours []float64, needs []Need) (sum float64) {
	finish, now := make([]float64, len(order)), 0.0
	for _, job := range order {
		now += hours[job]
		finish[job] = now
	}
	for _, g := range needs {
		last := 0.0
		for _, job := range g.Jobs {
			last = max(last, finish[job])
		}
		sum += g.Value * last
	}
	return sum
}

func someHours(r *rand.Rand, n int) (hours []float64) {
	longest := 1 + 8*r.IntN(2)
	for range n {
		hours = append(hours, float64(1+r.IntN(longest)))
	}
	return hours
}

func forest(r *rand.Rand, n int) (needs []Need) {
	for i := range n {
		g := Need{Jobs: []int{i}, Value: float64(r.IntN(3) * r.IntN(50))}
		if parent := r.IntN(i+2) - 2; parent >= 0 {
			g.Jobs = append(g.Jobs, needs[parent].Jobs...)
		}
		needs = append(needs, g)
	}
	return needs
}

func overlapping(r *rand.Rand, n int) (needs []Need) {
	for range n {
		needs = append(needs, Need{r.Perm(n)[:1+r.IntN(4)], float64(1 + r.IntN(50))})
	}
	return needs
}

// eachOrder visits every order of every subset of the jobs.
func eachOrder(n int, visit func(order []int)) {
	var try func(order []int)
	try = func(order []int) {
		visit(order)
		for next := range n {
			if !slices.Contains(order, next) {
				try(append(order, next))
			}
		}
	}
	try(nil)
}

func TestShortSequencesBeatEveryPermutation(t *testing.T) {
	const n = 6
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		hours, needs := someHours(r, n), overlapping(r, n)
		got := waited(Sequence(hours, needs), hours, needs)
		eachOrder(n, func(order []int) {
			if len(order) == n && waited(order, hours, needs) < got {
				t.Fatalf("%v beats the order chosen for %v", order, needs)
			}
		})
	}
}

func TestLongSequencesAreExactOnTreesAndCloseElsewhere(t *testing.T) {
	const n = exactUpTo + 4
	r := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		for _, c := range []struct {
			needs []Need
			slack float64
		}{{forest(r, n), 1}, {overlapping(r, n), 1.1}} {
			hours := someHours(r, n)
			order := Sequence(hours, c.needs)
			if len(slices.Compact(slices.Sorted(slices.Values(order)))) != n {
				t.Fatalf("%v is no order of %d jobs", order, n)
			}
			got, best := waited(order, hours, c.needs), waited(exactOrder(hours, c.needs), hours, c.needs)
			if got > best*c.slack {
				t.Fatalf("waited %v, and %v is possible, for %v", got, best, c.needs)
			}
		}
	}
}

func BenchmarkSequenceAtTheLimit(b *testing.B) {
	r := rand.New(rand.NewPCG(3, 3))
	hours, needs := someHours(r, network.MaxNodes), forest(r, network.MaxNodes)
	for b.Loop() {
		Sequence(hours, needs)
	}
}
