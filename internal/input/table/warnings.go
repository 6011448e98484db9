package table

import (
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
)

// cellsByColumn returns the cells of each column, without the header's repeats.
func cellsByColumn(top row, body []row) map[int][]cell {
	values := map[int][]cell{}
	for _, r := range body {
		if r.repeats(top) {
			continue
		}
		for _, c := range r.cells {
			values[c.column] = append(values[c.column], c)
		}
	}
	return values
}

func (r row) repeats(top row) bool { return slices.Equal(r.cells, top.cells) }

// headerIsValue reports whether a word of the header is also a name in the rows, as with sites called A and B.
func (h header) headerIsValue(top row, values map[int][]cell) bool {
	names := map[string]bool{}
	isName := func(index int) bool {
		column, known := h.columns[index]
		return known && column.Type == Text
	}
	for _, c := range top.cells {
		if isName(c.column) {
			names[c.text] = true
		}
	}
	for index, cells := range values {
		if isName(index) && slices.ContainsFunc(cells, func(c cell) bool { return names[c.text] }) {
			return true
		}
	}
	return false
}

// checkHeaderIsNoData refuses a header that is plainly a row of values, and warns of one that may be.
func (s Sheet) checkHeaderIsNoData(h header, isValue bool, o source.Options) error {
	top, body := s.rows[h.index], s.rows[h.index+1:]
	hasNumber := slices.ContainsFunc(h.unused, func(c cell) bool { return len(readings(c.text)) > 0 })
	hasOnlyLetters := !slices.ContainsFunc(top.cells, func(c cell) bool {
		_, known := h.columns[c.column]
		return known && len(c.text) > 1
	})
	// A row of values would not be there twice.
	isRepeated := slices.ContainsFunc(body, func(r row) bool { return r.repeats(top) })
	switch cells := english.Some(texts(top.cells)); {
	case isRepeated:
	case isValue && hasNumber && hasOnlyLetters:
		return s.at(top, 0).Errorf("%s is a row of values, not a header; put the names of the columns above it", cells)
	case isValue, hasNumber && hasOnlyLetters:
		o.Warnf(s.at(top, 0), "took %s for the header, though it may be a row of values; if so, put a header above it",
			cells)
	}
	tell := o.Notef
	if slices.ContainsFunc(s.rows[:h.index], func(r row) bool { return len(r.cells) >= max(len(top.cells), 2) }) {
		tell = o.Warnf
	}
	if h.index > 0 {
		tell(s.at(top, 0), "took this row for the header, and left out %s above it", english.Count(h.index, "row"))
	}
	return nil
}

// dayAndMonth finds a date as Excel writes it to CSV, after it has made one of a name such as 1-2.
var dayAndMonth = sync.OnceValue(func() *regexp.Regexp {
	const month = `(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`
	return regexp.MustCompile(`^(?:\d\d?(?:-|\. )` + month + `|` + month + `-\d\d|\d\d?月\d\d?日)$`)
})

// warnOfColumns warns of what is said about the columns that are read, and is not understood.
func (s Sheet) warnOfColumns(h header, values map[int][]cell, o source.Options) {
	top := s.rows[h.index]
	for _, index := range slices.Sorted(maps.Keys(h.columns)) {
		column, at := h.columns[index], s.at(top, index)
		if column.unknownRemark != "" {
			o.Warnf(at, "did not understand %s in the header, and read the figures as %s just as they stand",
				english.Quote(column.unknownRemark), column.Name)
		}
		for _, c := range values[index] {
			unit := source.Squash(c.format.shown)
			if column.Units != "" && unit != "" && !source.OneOf(column.Units, unit) {
				o.Warnf(at, "the cells' format shows the unit %s, but the column was read as %s; "+
					"say the unit in its header",
					english.Quote(unit), words(column.Units)[0])
				break
			}
			if column.Type == Text && !column.Lenient && dayAndMonth().MatchString(c.text) {
				o.Warnf(at, "took %s for a name, though a spreadsheet may have made this date of one such as 1-2",
					english.Quote(c.text))
				break
			}
		}
	}
}

// noteUnused lists the columns that are left out, and warns of those that may bear on the rest.
func (s Sheet) noteUnused(h header, schema Schema, values map[int][]cell, o source.Options) {
	top := s.rows[h.index]
	var names, others []string
	for _, c := range schema.Columns {
		if !c.Lenient {
			names = append(names, c.Name)
		}
	}
	for _, c := range h.unused {
		at, near := s.at(top, c.column), source.Nearest(c.text, names)
		switch effect := h.effect(schema, c.text, values[c.column]); {
		case effect != "":
			o.Warnf(at, "left out the column %s, though %s (--column FIELD=HEADER reads a column)",
				english.Quote(c.text), effect)
		// A short name is close to too many words, as node is to note.
		case len(near) > len("state"):
			o.Warnf(at, "left out the column %s; did you mean %q?", english.Quote(c.text), near)
		case len(near) > len("lat"):
			o.Notef(at, "left out the column %s; did you mean %q?", english.Quote(c.text), near)
		default:
			others = append(others, c.text)
		}
	}
	if len(others) > 0 {
		o.Notef(s.at(top, 0), "left out %s: %s (--column FIELD=HEADER reads one)",
			english.Count(len(others), "column"), english.Some(others))
	}
}

// effect says how a column that is left out may change the meaning of the others, or returns "".
func (h header) effect(schema Schema, header string, cells []cell) string {
	held := map[string]bool{}
	for _, c := range cells {
		held[c.word()] = true
	}
	distinct := slices.Sorted(maps.Keys(held))
	some := func(list string) bool {
		return slices.ContainsFunc(distinct, func(word string) bool { return source.OneOf(list, word) })
	}
	only := func(list string) bool {
		isOther := func(word string) bool { return !source.OneOf(list, word) }
		return len(distinct) > 0 && !slices.ContainsFunc(distinct, isOther)
	}
	reads := func(t Type) bool {
		return slices.ContainsFunc(slices.Collect(maps.Values(h.columns)), func(c Column) bool { return c.Type == t })
	}
	name, _ := splitRemark(header)
	meant, _, known := schema.Match(name, source.Options{})
	switch {
	case known && meant.Type == Measure && !reads(Measure):
		return "it may give the " + meant.Name + " in a unit that is not known"
	case reads(Degrees) && only("n s e w north south east west") && some("s w south west"):
		return "it may say that coordinates are south or west; write those as 33.45 S, or with a minus sign"
	case reads(Measure) && some("m metres meters mi mile miles ft feet kbps mbps mbs mbits tbps"):
		return "it may give the unit of another; use one unit, and say it in the header"
	case only(YesOrNo) && some(No) && (some(Yes) || !some("0 n")):
		return "its yes and no may say which rows count"
	case some(schema.Caveats), schema.hasCaveat(header, cells):
		return "it may say that some rows do not count"
	}
	return ""
}

// hasCaveat reports whether one of the caveats stands in a remark, or heads dates or ticks, as "Restored at" does.
func (s Schema) hasCaveat(header string, cells []cell) bool {
	isHeaded := Mentioned(s.Caveats, header) != ""
	return slices.ContainsFunc(cells, func(c cell) bool {
		isDate := c.format.date || c.format.clock || HasDate(c.text)
		// Short words, such as "up" and "lost", occur in too many harmless remarks.
		return len(Mentioned(s.Caveats, c.text)) > len("lost") || isHeaded && (isDate || source.OneOf(Yes, c.word()))
	})
}

var dateOrTime = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\d[-/.]\d\d?[-/.]\d|\d:\d\d|^\d\d?/\d\d?$|\d月\d`)
})

// HasDate reports whether text holds a date or a time of day.
func HasDate(text string) bool { return dateOrTime().MatchString(text) }
