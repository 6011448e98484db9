package cutset

import (
	"math"
	"math/rand/v2"
	"slices"
)

// row requires sign × a weighted sum of variables to be at least sign × limit.
type row struct {
	vars []int32
	// weights is nil if all are 1.
	weights     []float64
	sign, limit float64
}

func (r *row) weight(i int) float64 {
	if r.weights == nil {
		return 1
	}
	return r.weights[i]
}

func (r *row) sum(x []float64) (sum float64) {
	for i, v := range r.vars {
		sum += r.weight(i) * x[v]
	}
	return sum
}

func (r *row) violation(x []float64) float64 { return r.sign * (r.limit - r.sum(x)) }

// simplex minimises cost·x over x ≥ 0 and a growing set of rows, by the dual
// simplex method with a dense inverse. There are few variables and very many
// rows, so the basis is as many rows as there are variables, held tight; the
// first is x ≥ 0. Any basis gives a bound, and adding rows needs no restart.
type simplex struct {
	cost, upper []float64
	// signs are the rows x ≥ 0.
	signs []*row
	basis
	column []float64
	work   int
}

type basis struct {
	tight []*row
	// prices are the tight rows' dual values, and x the point where they meet.
	prices, x, inverse []float64
}

func (b basis) clone() basis {
	return basis{slices.Clone(b.tight), slices.Clone(b.prices), slices.Clone(b.x), slices.Clone(b.inverse)}
}

const tolerance = 1e-6

func newSimplex(cost, upper []float64) *simplex {
	n := len(cost)
	s := &simplex{cost: cost, upper: upper, column: make([]float64, n)}
	s.basis = basis{prices: make([]float64, n), x: make([]float64, n), inverse: make([]float64, n*n)}
	random := rand.New(rand.NewPCG(1, 1))
	for v := range n {
		s.signs = append(s.signs, &row{vars: []int32{int32(v)}, sign: 1})
		// Costs that differ a little keep the method from cycling.
		s.prices[v] = math.Abs(cost[v] - 1e-5*(1+random.Float64()))
		s.inverse[v*n+v] = 1
	}
	s.tight = slices.Clone(s.signs)
	return s
}

// value is the objective, with any rounding errors. Proofs use bound instead.
func (s *simplex) value() (sum float64) {
	for i, r := range s.tight {
		sum += s.prices[i] * r.sign * r.limit
	}
	return sum
}

// bound recomputes the bound from the dual values, and subtracts what any dual
// infeasibility could be worth. It therefore holds whatever the rounding errors.
func (s *simplex) bound() float64 {
	drawn := make([]float64, len(s.cost))
	sum := 0.0
	for i, r := range s.tight {
		price := max(s.prices[i], 0) * r.sign
		sum += price * r.limit
		for k, v := range r.vars {
			drawn[v] += price * r.weight(k)
		}
	}
	for v, cost := range s.cost {
		sum -= max(drawn[v]-cost, 0) * s.upper[v]
	}
	if math.IsNaN(sum) || slices.Max(s.prices) > 1e6 {
		return 0
	}
	return sum - 1e-4
}

// solve pivots until x meets the rows, or the value passes enough, or the work
// reaches the limit. It reports whether x meets them.
func (s *simplex) solve(rows [][]*row, enough float64, limit int) bool {
	var violated []*row
	for s.work < limit && s.value() <= enough && !s.infeasible() {
		worst := s.worst(violated)
		if worst == nil {
			violated = violated[:0]
			for _, list := range rows {
				for _, r := range list {
					s.work += len(r.vars)
					if r.violation(s.x) > tolerance {
						violated = append(violated, r)
					}
				}
			}
			worst = s.worst(violated)
			if worst == nil {
				return true
			}
		}
		s.pivot(worst)
	}
	return false
}

func (s *simplex) worst(rows []*row) (worst *row) {
	most := 0.0
	for _, list := range [...][]*row{s.signs, rows} {
		for _, r := range list {
			s.work += len(r.vars)
			if by := r.violation(s.x); by > tolerance && by*by > most*float64(len(r.vars)+1) {
				worst = r
				most = by * by / float64(len(r.vars)+1)
			}
		}
	}
	return worst
}

func (s *simplex) pivot(entering *row) {
	// A step this long means that the dual is unbounded: no x meets the rows.
	const unbounded = 1e4
	n := len(s.x)
	leaving := -1
	step := unbounded
	for i := range n {
		s.column[i] = entering.sum(s.inverse[i*n:]) * entering.sign
		if s.column[i] > tolerance && max(s.prices[i], 0) < step*s.column[i] {
			leaving = i
			step = max(s.prices[i], 0) / s.column[i]
		}
	}
	s.work += n * len(entering.vars)
	for i := range n {
		s.prices[i] -= step * s.column[i]
	}
	if leaving < 0 {
		s.tight = append(s.tight, entering)
		s.prices = append(s.prices, step)
		return
	}
	pivot := s.inverse[leaving*n:][:n]
	by := entering.violation(s.x)
	for v := range pivot {
		pivot[v] /= s.column[leaving]
		s.x[v] += by * pivot[v]
	}
	for i, factor := range s.column {
		if i != leaving && math.Abs(factor) > 1e-11 {
			s.work += n / 2
			line := s.inverse[i*n:][:len(pivot)]
			for v := range line {
				line[v] -= factor * pivot[v]
			}
		}
	}
	s.tight[leaving], s.prices[leaving] = entering, step
}

// infeasible reports whether the last pivot found that no x meets the rows. The
// basis is then good for its bound and nothing else.
func (s *simplex) infeasible() bool { return len(s.tight) > len(s.x) }
