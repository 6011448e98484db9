// Package milp builds mixed-integer linear programs, writes them as LP and MPS
// files, and has them solved by lp_solve or CBC in a child process.
package milp

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Var is a variable of one [Model]. Variables are numbered from 0 as they are made.
type Var int32

// Term is a coefficient times a variable.
type Term struct {
	Coefficient float64
	Var         Var
}

// Sense is how the two sides of a constraint compare.
type Sense byte

// The senses, by their letters in an MPS file.
const (
	AtMost  Sense = 'L'
	AtLeast Sense = 'G'
	Exactly Sense = 'E'
)

// Model is a minimisation over variables that each lie between 0 and a finite
// bound. The zero value is an empty model.
//
// A variable's name is a letter and a number, so that no text from elsewhere
// can reach a file or an engine.
type Model struct {
	columns []column
	rows    []row
	terms   []Term
	counts  [128]int32
}

type column struct {
	letter      byte
	integer     bool
	number      int32
	upper, cost float64
}

type row struct {
	sense      Sense
	start, end int
	rhs        float64
}

// Integer adds a whole-number variable between 0 and upper. It is named by the
// letter, which must be one of a to z but e, and its place among those with that letter.
func (m *Model) Integer(letter byte, upper float64) Var { return m.add(letter, upper, true) }

// Continuous is like [Model.Integer], for a variable that may be a fraction.
func (m *Model) Continuous(letter byte, upper float64) Var { return m.add(letter, upper, false) }

func (m *Model) add(letter byte, upper float64, integer bool) Var {
	// An LP file would read "3 e1" as a number.
	if letter < 'a' || letter > 'z' || letter == 'e' {
		panic(fmt.Sprintf("milp: %q cannot name a variable", letter))
	}
	m.counts[letter]++
	m.columns = append(m.columns, column{letter: letter, integer: integer, number: m.counts[letter], upper: upper})
	return Var(len(m.columns) - 1)
}

func (m *Model) name(v Var) string {
	return string(rune(m.columns[v].letter)) + strconv.Itoa(int(m.columns[v].number))
}

// Minimize adds terms to the objective.
func (m *Model) Minimize(terms ...Term) {
	for _, t := range terms {
		m.columns[t.Var].cost += t.Coefficient
	}
}

// Constrain adds a constraint. A variable may occur in several of the terms.
func (m *Model) Constrain(terms []Term, sense Sense, rhs float64) {
	start := len(m.terms)
	m.terms = append(m.terms, terms...)
	added := m.terms[start:]
	slices.SortFunc(added, func(x, y Term) int { return int(x.Var - y.Var) })
	merged := added[:0]
	for _, t := range added {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Coefficient += t.Coefficient
		} else {
			merged = append(merged, t)
		}
	}
	merged = slices.DeleteFunc(merged, func(t Term) bool { return t.Coefficient == 0 })
	m.terms = m.terms[:start+len(merged)]
	if r := (row{sense, start, len(m.terms), rhs}); len(merged) > 0 || !r.holds(0, 0) {
		m.rows = append(m.rows, r)
	}
}

func (r row) holds(lhs, tolerance float64) bool {
	return (r.sense == AtLeast || lhs <= r.rhs+tolerance) && (r.sense == AtMost || lhs >= r.rhs-tolerance)
}

// verify rounds the integer variables, tests the values against the model, and
// returns their objective. Engines print about six digits.
func (m *Model) verify(values []float64) (objective float64, err error) {
	const tolerance = 1e-4
	for v, c := range m.columns {
		x := values[v]
		inRange := x >= -tolerance && x <= c.upper+tolerance*(1+c.upper)
		if !inRange || c.integer && math.Abs(x-math.Round(x)) > tolerance {
			return 0, fmt.Errorf("%s is %v, which it cannot be", m.name(Var(v)), x)
		}
		if c.integer {
			values[v] = math.Round(x)
		}
		objective += c.cost * values[v]
	}
	for i, r := range m.rows {
		lhs, size := 0.0, 1.0
		for _, t := range m.terms[r.start:r.end] {
			lhs += t.Coefficient * values[t.Var]
			if !m.columns[t.Var].integer {
				size += math.Abs(t.Coefficient * values[t.Var])
			}
		}
		if !r.holds(lhs, tolerance*size) {
			return 0, fmt.Errorf("the values break constraint %d", i+1)
		}
	}
	return objective, nil
}
