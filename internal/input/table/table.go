// Package table reads CSV files and Excel workbooks as people save them, and
// turns their rows into documents with known field names and plain numbers.
package table

import (
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
)

// Sheet is a grid of cells, without its empty rows.
type Sheet struct {
	// Title is the sheet's name in its workbook, or "" for a CSV file.
	Title string
	file  string
	rows  []row
	// commas is set if commas separate the cells, so that a point is the decimal mark.
	commas bool
	// truncated is set if reading stopped at more rows than any table may have.
	truncated bool
}

type row struct {
	line  int
	cells []cell
}

// Start is the place of faults that concern the whole sheet.
func (s Sheet) Start() source.Place { return source.Place{File: s.file} }

func (s Sheet) at(r row, column int) source.Place {
	return source.Place{File: s.file, Line: r.line, Column: column}
}

// Open returns a CSV file's one sheet, or those of a workbook that hold anything.
func Open(f source.File, o source.Options) ([]Sheet, error) {
	if o.Decimal != "" && o.Decimal != "." && o.Decimal != "," {
		return nil, f.Start().Errorf("--decimal %s is unknown; give . or ,", english.Quote(o.Decimal))
	}
	if err := f.CheckFormat(); err != nil {
		return nil, err
	}
	read := readCSV
	if f.IsZip() {
		read = readWorkbook
	}
	sheets, err := read(f, o)
	if err != nil {
		return nil, err
	}
	sheets = slices.DeleteFunc(sheets, func(s Sheet) bool { return len(s.rows) == 0 })
	if len(sheets) == 0 {
		return nil, f.Start().Errorf("is empty")
	}
	return sheets, nil
}

// Read returns the rows of the one table of a schema that the file holds.
func Read(f source.File, o source.Options, schema Schema) (*document.Value, error) {
	sheets, err := Open(f, o)
	if err != nil {
		return nil, err
	}
	fitting := narrow(sheets, func(s Sheet) bool { return s.Fit(schema, o).Fits() })
	if !fitting[0].Fit(schema, o).Fits() {
		return sheets[0].Records(schema, o)
	}
	chosen := narrow(fitting, schema.inTitle)
	tell := o.Notef
	if len(chosen) > 1 {
		tell = o.Warnf
	}
	chosen = narrow(chosen, func(s Sheet) bool { return source.Squash(s.Title) == schema.Name })
	chosen = narrow(chosen, func(s Sheet) bool { return s.Fit(schema.strict(), o).Fits() })
	if len(chosen) > 1 {
		return nil, f.Start().Errorf("sheets %s could each hold the %s; choose one with --sheet, or call it %[2]q",
			Titles(chosen), schema.Name)
	}
	if len(sheets) > 1 {
		tell(f.Start(), "read %s from sheet %q, and left out the others", schema.Name, chosen[0].Title)
	}
	return chosen[0].Records(schema, o)
}

// narrow keeps the sheets that pass a test, or all of them if none does.
func narrow(sheets []Sheet, test func(Sheet) bool) []Sheet {
	if kept := slices.DeleteFunc(slices.Clone(sheets), func(s Sheet) bool { return !test(s) }); len(kept) > 0 {
		return kept
	}
	return sheets
}

func (s Schema) inTitle(sheet Sheet) bool {
	marks := append(strings.Fields(s.Titles), strings.TrimSuffix(s.Name, "s"))
	return slices.ContainsFunc(marks, func(mark string) bool {
		return strings.Contains(source.Squash(sheet.Title), mark)
	})
}

// Titles lists sheets for a message.
func Titles(sheets []Sheet) string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = s.Title
	}
	return english.Some(names)
}
