package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
)

// leaveOutMismatched drops each Added or YesNo column whose cells are plainly of another kind.
func (s Sheet) leaveOutMismatched(h header, body []row, o source.Options) {
	for _, index := range slices.Sorted(maps.Keys(h.columns)) {
		column := h.columns[index]
		if !column.Added && !column.YesNo {
			continue
		}
		var place source.Place
		var mismatch string
		fitting := 0
		for _, r := range body {
			i := slices.IndexFunc(r.cells, func(c cell) bool { return c.column == index })
			switch {
			case i < 0 || r.cells[i].text == column.Name:
			case column.couldHold(r.cells[i]):
				fitting++
			case mismatch == "":
				place, mismatch = s.at(r, index), r.cells[i].text
			}
		}
		// A stray word among figures is a typing mistake, to be reported later. But a few cells that fit
		// do not make a column of yes and no: a "no" may stand among dates, and 0 and 1 among counts.
		if mismatch != "" && (fitting == 0 || column.Type == Word && (column.Added || len(readings(mismatch)) > 0)) {
			o.Warnf(place, "left out the column %q, since %s is not %s",
				column.Name, english.Quote(mismatch), column.kind())
			delete(h.columns, index)
		}
	}
}

// CouldHold reports whether the text is of an added column's kind, though it may be out of range.
func (c Column) CouldHold(text string) bool { return c.couldHold(cell{text: text}) }

func (c Column) couldHold(value cell) bool {
	if c.Type == Word {
		return source.OneOf(YesOrNo, value.word())
	}
	unsigned := strings.TrimPrefix(tidyFigure(value.text), "-")
	if c.Type == Duration {
		return !value.format.date && amounts(unsigned, hour) != nil
	}
	return !value.format.date && len(readings(unsigned)) > 0
}

func (c Column) kind() string {
	switch c.Type {
	case Word:
		return "yes or no"
	case Duration:
		return "a duration"
	}
	return "a number"
}
