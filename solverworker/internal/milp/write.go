package milp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// text is a writer that keeps its first error for Flush.
type text struct{ *bufio.Writer }

// add drops the error, because Flush returns it.
func (t text) add(s string) { _, _ = t.WriteString(s) }

func number(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e11 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func rowName(i int) string { return "R" + strconv.Itoa(i+1) }

// writable returns the model with at least one variable and one constraint,
// since not every reader takes a file without.
func (m *Model) writable() *Model {
	if len(m.columns) > 0 && len(m.terms) > 0 {
		return m
	}
	padded := *m
	padded.columns, padded.rows = slices.Clip(m.columns), slices.Clip(m.rows)
	padded.terms = nil
	padded.Constrain([]Term{{1, padded.Continuous('z', 1)}}, AtMost, 0)
	return &padded
}

// WriteLP writes the model in the CPLEX LP format, which CBC and most other
// solvers read. lp_solve has an LP format of its own; give it MPS.
func (m *Model) WriteLP(w io.Writer) error {
	m = m.writable()
	out := text{bufio.NewWriter(w)}
	sum := func(terms []Term) {
		if len(terms) == 0 {
			terms = []Term{{0, 0}}
		}
		for i, t := range terms {
			if i > 0 && i%8 == 0 {
				out.add("\n ")
			}
			sign := " + "
			if t.Coefficient < 0 {
				sign = " - "
			}
			out.add(sign + number(math.Abs(t.Coefficient)) + " " + m.name(t.Var))
		}
	}
	// A reader learns of a variable from the objective or a constraint.
	constrained := make([]bool, len(m.columns))
	for _, t := range m.terms {
		constrained[t.Var] = true
	}
	var objective []Term
	for v, c := range m.columns {
		if c.cost != 0 || !constrained[v] {
			objective = append(objective, Term{c.cost, Var(v)})
		}
	}
	out.add("Minimize\n objective:")
	sum(objective)
	out.add("\nSubject To\n")
	operators := map[Sense]string{AtMost: " <= ", AtLeast: " >= ", Exactly: " = "}
	for i, r := range m.rows {
		out.add(" " + rowName(i) + ":")
		sum(m.terms[r.start:r.end])
		out.add(operators[r.sense] + number(r.rhs) + "\n")
	}
	out.add("Bounds\n")
	for v, c := range m.columns {
		out.add(" 0 <= " + m.name(Var(v)) + " <= " + number(c.upper) + "\n")
	}
	out.add("Generals\n")
	for v, c := range m.columns {
		if c.integer {
			out.add(" " + m.name(Var(v)) + "\n")
		}
	}
	out.add("End\n")
	return out.Flush()
}

// WriteMPS writes the model in free MPS format. Its fields are in the columns
// of fixed MPS too, which holds as long as no number takes over 12 characters.
func (m *Model) WriteMPS(w io.Writer) error {
	m = m.writable()
	out := text{bufio.NewWriter(w)}
	card := func(kind, first, second, value string) {
		const blank = "          "
		fields := [...]string{
			" ", kind, blank[:3-len(kind)],
			first, blank[min(len(first), 9):],
			second, blank[min(len(second), 9):],
			value, "\n",
		}
		for _, field := range fields {
			out.add(field)
		}
	}
	out.add("NAME          MODEL\nROWS\n N  COST\n")
	for i, r := range m.rows {
		fmt.Fprintf(out, " %c  %s\n", r.sense, rowName(i))
	}
	out.add("COLUMNS\n")
	integers := false
	mark := func(integer bool) {
		if integer != integers {
			marker := "'INTEND'"
			if integer {
				marker = "'INTORG'"
			}
			card("", "MARKER", "'MARKER'", "               "+marker)
		}
		integers = integer
	}
	for v, entries := range m.byColumn() {
		c := m.columns[v]
		name := m.name(Var(v))
		mark(c.integer)
		if c.cost != 0 || len(entries) == 0 {
			card("", name, "COST", number(c.cost))
		}
		for _, e := range entries {
			card("", name, rowName(int(e.row)), number(m.terms[e.term].Coefficient))
		}
	}
	mark(false)
	out.add("RHS\n")
	for i, r := range m.rows {
		if r.rhs != 0 {
			card("", "RHS", rowName(i), number(r.rhs))
		}
	}
	out.add("BOUNDS\n")
	for v, c := range m.columns {
		card("UP", "BOUND", m.name(Var(v)), number(c.upper))
	}
	out.add("ENDATA\n")
	return out.Flush()
}

type entry struct{ row, term int32 }

func (m *Model) byColumn() [][]entry {
	columns := make([][]entry, len(m.columns))
	for i, r := range m.rows {
		for k := r.start; k < r.end; k++ {
			v := m.terms[k].Var
			columns[v] = append(columns[v], entry{int32(i), int32(k)})
		}
	}
	return columns
}
