package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
)

// workbook takes from excelize what each cell holds, and what its format makes of that.
type workbook struct {
	*excelize.File
	// budget is how many more bytes of text the cells may hold, since many can share one string.
	budget int
	// titles are the sheets' names as the file has them.
	titles  []string
	formats map[int]format
}

var errTooLarge = fmt.Errorf("unpacks to over the limit of %d MiB for a file", source.MaxBytes>>20)

func damaged(cause error) error {
	return fmt.Errorf("is a damaged workbook (%w); save it again", cause)
}

func readWorkbook(f source.File, o source.Options) (sheets []Sheet, err error) {
	defer func() {
		// excelize trusts the indexes and references in a file.
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
		if err != nil {
			sheets, err = nil, f.Start().Errorf("%v", err)
		}
	}()
	w, err := openWorkbook(f, o)
	if err != nil {
		return nil, err
	}
	defer w.Close()
	var others []string
	for i, name := range w.GetSheetList() {
		title := unescape(w.titles[i])
		visible, err := w.GetSheetVisible(name)
		switch {
		case o.Sheet != "" && !strings.EqualFold(o.Sheet, title):
			others = append(others, title)
		case err != nil:
			return nil, damaged(err)
		case o.Sheet == "" && !visible:
			o.Notef(f.Start(), "left out the hidden sheet %q (--sheet reads it)", title)
		default:
			sheet := Sheet{Title: title, file: f.Name + "[" + title + "]"}
			if err := w.fill(&sheet, name); errors.Is(err, errTooLarge) {
				return nil, err
			} else if err != nil {
				return nil, damaged(err)
			}
			sheets = append(sheets, sheet)
		}
	}
	if o.Sheet != "" && len(sheets) == 0 {
		return nil, fmt.Errorf("has no sheet %q; --sheet may name %s", o.Sheet, english.Some(others))
	}
	return sheets, nil
}

// With the two limits equal, nothing is unpacked to disk.
var readOptions = excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked}

func openWorkbook(f source.File, o source.Options) (*workbook, error) {
	if err := checkUnpackedSize(f.Data); err != nil {
		return nil, err
	}
	data, err := withRoot(f.Data)
	if err != nil {
		return nil, damaged(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), readOptions)
	switch {
	case book == nil:
		return nil, damaged(err)
	case len(book.GetSheetList()) == 0:
		return nil, errors.New("is a zip file but no Excel workbook; unpack it, or save it as .xlsx or CSV")
	case err != nil:
		// Excel too shows the bare values of a workbook whose styles are lost.
		o.Warnf(f.Start(), "is partly damaged (%v), so a date may pass for a number; save it again", err)
	}
	if err := surveyParts(book); err != nil {
		return nil, err
	}
	w := &workbook{File: book, budget: source.MaxBytes, titles: book.GetSheetList(), formats: map[int]format{}}
	if err := w.numberSheets(); err != nil {
		return nil, damaged(err)
	}
	return w, nil
}

func (w *workbook) spend(bytes int) error {
	w.budget -= bytes
	if w.budget < 0 {
		return errTooLarge
	}
	return nil
}

// fill reads the sheet that the workbook has under a name.
func (w *workbook) fill(sheet *Sheet, name string) error {
	grid, err := w.values(name)
	if err != nil || len(grid) == 0 {
		return err
	}
	merged, err := w.GetMergeCells(name, true)
	if err != nil {
		return err
	}
	// While cells are merged, excelize searches all the ranges at each look-up.
	if err := w.UnmergeCell(name, "A1", "XFD1048576"); err != nil {
		return err
	}
	for _, values := range grid {
		r := row{line: values.line}
		for _, bare := range values.cells {
			c, err := w.interpret(name, r.line, bare)
			if err != nil {
				return err
			}
			if c.text != "" {
				r.cells = append(r.cells, c)
			}
		}
		if len(r.cells) > 0 {
			sheet.rows = append(sheet.rows, r)
		}
	}
	for _, m := range merged {
		if err := w.spend(sheet.fillDown(m.GetStartAxis(), m.GetEndAxis())); err != nil {
			return err
		}
	}
	return nil
}

// values returns the stored text of each row's cells, up to the last that has a value or a formula.
func (w *workbook) values(name string) (grid []row, err error) {
	rows, err := w.Rows(name)
	if err != nil {
		return nil, err
	}
	for line := 1; rows.Next(); line++ {
		texts, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		r := row{line: line}
		for i, text := range texts {
			if err := w.spend(len(text)); err != nil {
				return nil, err
			}
			if i < maxColumns {
				r.cells = append(r.cells, cell{column: i + 1, text: text})
			}
		}
		if len(r.cells) > 0 {
			grid = append(grid, r)
		}
	}
	return grid, rows.Close()
}

// interpret gives a cell's stored text its meaning.
func (w *workbook) interpret(sheet string, line int, c cell) (cell, error) {
	ref, err := excelize.CoordinatesToCellName(c.column, line)
	if err != nil {
		return c, err
	}
	kind, err := w.GetCellType(sheet, ref)
	switch {
	case err != nil:
	case kind == excelize.CellTypeFormula:
		c.text = source.Tidy(unescape(c.text))
	case c.text == "":
		// A formula that was never worked out must not pass for an empty cell.
		var formula string
		formula, err = w.GetCellFormula(sheet, ref)
		if formula != "" {
			c.text, c.unevaluated = "="+formula, true
		}
	case kind == excelize.CellTypeBool:
		c.text = strconv.FormatBool(c.text == "1")
	case kind == excelize.CellTypeDate:
		c.format.date = true
	case kind == excelize.CellTypeNumber, kind == excelize.CellTypeUnset:
		c.text = source.Denoise(strings.TrimSuffix(strings.TrimSpace(c.text), ".0"))
		c.numeric = true
		c.format = w.format(sheet, ref)
	default:
		c.text = source.Tidy(c.text)
	}
	return c, err
}

// format returns the zero format for a cell whose style is lost.
func (w *workbook) format(sheet, ref string) format {
	id, err := w.GetCellStyle(sheet, ref)
	if f, known := w.formats[id]; known || err != nil {
		return f
	}
	switch style, err := w.GetStyle(id); {
	case err != nil:
		w.formats[id] = format{}
	case style.CustomNumFmt != nil:
		w.formats[id] = formatOfCode(*style.CustomNumFmt)
	default:
		w.formats[id] = builtInFormat(style.NumFmt)
	}
	return w.formats[id]
}

var escape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`) })

// unescape reads the likes of _x0020_ where excelize leaves them: in sheets' names and formulas' results.
func unescape(text string) string {
	return escape().ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has checked the digits
		return string(rune(r))
	})
}

// fillDown gives each row of a merged range the value that it shows, and
// returns a measure of the work in bytes.
func (s Sheet) fillDown(from, to string) (work int) {
	const bytesPerCell = 32
	column, top, _ := excelize.CellNameToCoordinates(from) // a bad reference finds no row
	_, bottom, _ := excelize.CellNameToCoordinates(to)
	byColumn := func(c cell, column int) int { return c.column - column }
	first, found := slices.BinarySearchFunc(s.rows, top, func(r row, line int) int { return cmp.Compare(r.line, line) })
	if !found {
		return 0
	}
	i, found := slices.BinarySearchFunc(s.rows[first].cells, column, byColumn)
	for next := first + 1; found && next < len(s.rows) && s.rows[next].line <= bottom; next++ {
		r, shown := &s.rows[next], s.rows[first].cells[i]
		if at, filled := slices.BinarySearchFunc(r.cells, column, byColumn); !filled {
			r.cells = slices.Insert(r.cells, at, shown)
		}
		work += bytesPerCell + len(r.cells) + len(shown.text)
	}
	return work
}
