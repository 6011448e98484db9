package table

import (
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
)

// Records returns the rows below the header as a list of maps, keyed by the
// schema's names. An empty cell is an absent key. If only some cells are at
// fault, it returns the rest along with the error.
func (s Sheet) Records(schema Schema, o source.Options) (*document.Value, error) {
	h := s.findHeader(schema, o)
	if err := s.checkHeader(h, schema); err != nil {
		return nil, err
	}
	top, body := s.rows[h.index], s.rows[h.index+1:]
	if schema.Comments {
		body = slices.DeleteFunc(slices.Clone(body), func(r row) bool { return r.cells[0].text[0] == '#' })
	}
	if last := len(body) - 1; last > 0 && isTotal(body[last], top) {
		o.Notef(s.at(body[last], 0), "left out the row of totals")
		body = body[:last]
	}
	if len(body) > max(schema.Limit, schema.MaxRows) || s.truncated {
		return nil, s.Start().Errorf("is over the limit of %d rows of %s for a carrier", schema.Limit, schema.Name)
	}
	values := cellsByColumn(top, body)
	headerIsValue := h.headerIsValue(top, values)
	if err := s.checkHeaderIsNoData(h, headerIsValue, o); err != nil {
		return nil, err
	}
	s.noteUnused(h, schema, values, o)
	s.leaveOutMismatched(h, body, o)
	s.warnOfColumns(h, values, o)
	var faults source.Faults
	numbers := s.notation(h, body, o)
	records := document.NewList(s.at(top, 0))
	for _, r := range body {
		if r.repeats(top) && (!headerIsValue || !h.isAllText(top)) {
			o.Notef(s.at(r, 0), "left out a row that repeats the header, as printed reports do on each page")
			continue
		}
		record := document.NewMap(s.at(r, 0))
		// A row with nothing but added columns, such as a subtotal, is about nothing.
		hasSubject := slices.ContainsFunc(r.cells, func(c cell) bool {
			column, known := h.columns[c.column]
			return known && !column.Added && (!column.Lenient || schema.needs(column.Name))
		})
		for _, c := range r.cells {
			if column, known := h.columns[c.column]; known && hasSubject {
				value, err := numbers.read(c, column, s.at(r, c.column))
				faults.Add(s.at(r, c.column), column.Name, err)
				record.Set(column.Name, value)
			}
		}
		if last := r.cells[len(r.cells)-1]; s.Title == "" && last.column > top.cells[len(top.cells)-1].column {
			faults.Addf(s.at(r, last.column), "",
				"%s is under no header; name its column, or put quotes round a value that holds the separator",
				english.Quote(last.text))
		}
		if len(record.Items) > 0 {
			records.Items = append(records.Items, record)
		} else {
			o.Notef(record.Place, "left out a row with nothing in the columns that are read")
		}
	}
	return records, faults.Err()
}

// isTotal spots a last row that sums the others: its label, and then only numbers and durations.
func isTotal(r, header row) bool {
	labels := []string{"total", "totals", "grandtotal", "sum", "summe", "gesamt", "合計", "計"}
	return slices.Contains(labels, source.Squash(r.cells[0].text)) && len(header.cells) > 1 &&
		!slices.ContainsFunc(r.cells[1:], func(c cell) bool { return amounts(c.text, hour) == nil && c.text[0] != '=' })
}

func texts(cells []cell) []string {
	list := make([]string, len(cells))
	for i, c := range cells {
		list[i] = c.text
	}
	return list
}
