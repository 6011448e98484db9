package table

import (
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
)

// header is a row read as the names of columns.
type header struct {
	index   int // in the sheet's rows
	columns map[int]Column
	// unused holds the cells that name no column, and twice those that name one again.
	unused, twice []cell
	missing       [][]string
	// score counts a column that is needed above one that is not.
	score int
}

// Fit holds the names of a schema's columns that a sheet has, in order.
type Fit []string

// Fits reports whether the sheet has all the columns that are needed.
func (f Fit) Fits() bool { return len(f) > 0 }

// Has reports whether the sheet has any of the columns.
func (f Fit) Has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(f, name) })
}

// Fit returns nil if the sheet lacks a column that is needed.
func (s Sheet) Fit(schema Schema, o source.Options) (fit Fit) {
	if h := s.findHeader(schema, o); len(h.missing) == 0 {
		for _, c := range h.columns {
			fit = append(fit, c.Name)
		}
	}
	slices.Sort(fit)
	return fit
}

// Header returns the cells of the row that comes closest to a header of the schema.
func (s Sheet) Header(schema Schema, o source.Options) []string {
	return texts(s.rows[s.findHeader(schema, o).index].cells)
}

// findHeader looks past titles and notes for the row that names most columns.
func (s Sheet) findHeader(schema Schema, o source.Options) header {
	const maxRowsAbove = 30
	var best header
	for i, r := range s.rows[:min(len(s.rows), maxRowsAbove)] {
		h := readHeader(r, schema, o)
		h.index = i
		width := len(s.rows[best.index].cells)
		wider := len(best.columns) == 0 && len(r.cells) > width
		underTitle := width == 1 && h.score == best.score && len(h.columns) > len(best.columns)
		if i == 0 || wider || underTitle || h.score > best.score {
			best = h
		}
	}
	return best
}

// maxColumns is how far to the right a table may reach.
const maxColumns = 1000

func readHeader(r row, schema Schema, o source.Options) header {
	type claim struct {
		cell
		rank int
	}
	h, claims := header{columns: map[int]Column{}}, map[string]claim{}
	for _, c := range r.cells[:min(len(r.cells), maxColumns)] {
		column, rank, ok := schema.Match(c.text, o)
		if earlier, taken := claims[column.Name]; taken && earlier.text == c.text && column.SecondName != "" {
			column.Name = column.SecondName
		}
		earlier, taken := claims[column.Name]
		switch {
		case !ok, taken && earlier.rank < rank, taken && earlier.rank == rank && column.Lenient:
			h.unused = append(h.unused, c)
		case taken && earlier.rank == rank:
			h.twice = append(h.twice, c)
		default:
			if taken {
				delete(h.columns, earlier.column)
				h.unused = append(h.unused, earlier.cell)
			}
			claims[column.Name] = claim{c, rank}
			h.columns[c.column] = column
		}
	}
	for _, group := range schema.Needs {
		if !slices.ContainsFunc(group, func(name string) bool { return claims[name].column > 0 }) {
			h.missing = append(h.missing, group)
			h.score--
		}
	}
	for _, c := range h.columns {
		// The header of a lenient column, such as "cut", may as well be a value.
		if !c.Lenient || schema.needs(c.Name) {
			h.score++
		}
	}
	return h
}

func (s Sheet) checkHeader(h header, schema Schema) error {
	var faults source.Faults
	top := s.rows[h.index]
	for _, group := range h.missing {
		faults.Addf(s.at(top, 0), "",
			"a table of %s needs a column %s, but this header has %s; rename one, or use --column %s=HEADER",
			schema.Name, strings.Join(group, " or "), english.Some(texts(top.cells)), group[0])
	}
	for _, c := range h.twice {
		faults.Addf(s.at(top, c.column), "",
			"the column %s is there twice; remove or rename one", english.Quote(c.text))
	}
	for _, c := range top.cells {
		if h.columns[c.column].perOtherLength {
			faults.Addf(s.at(top, c.column), "", "%s is a rate by another length than the kilometre; "+
				"give the figure for one km, or for the whole", english.Quote(c.text))
		}
	}
	return faults.Err()
}

// isAllText reports whether the header's own words could be a row of values.
func (h header) isAllText(top row) bool {
	return !slices.ContainsFunc(top.cells, func(c cell) bool { return h.columns[c.column].Type != Text })
}
