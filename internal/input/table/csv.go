package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/lightpact/lightpact/internal/input/source"
)

const maxRows = 400_000

func readCSV(f source.File, o source.Options) ([]Sheet, error) {
	text, err := f.Text(o)
	if err != nil {
		return nil, err
	}
	separator := findSeparator(text)
	if bytes.Count(text, []byte{separator})+bytes.Count(text, []byte("\n")) > source.MaxValues {
		return nil, source.TooMany(f.Start())
	}
	sheet := Sheet{file: f.Name, commas: separator == ','}
	if line, open := unclosedQuote(text, separator); open {
		return nil, sheet.at(row{line: line}, 0).Errorf(
			"a quote opens here and never closes; close it, or double it if it is part of the text")
	}
	reader := newReader(text, separator)
	for {
		record, err := reader.Read()
		sheet.truncated = len(sheet.rows) > maxRows
		if sheet.truncated || errors.Is(err, io.EOF) {
			return []Sheet{sheet}, nil
		} else if err != nil {
			return nil, f.Start().Errorf("not valid CSV: %v", err)
		}
		var r row
		r.line, _ = reader.FieldPos(0)
		for i, field := range record {
			field = source.Tidy(field)
			if field != "" {
				r.cells = append(r.cells, cell{column: i + 1, text: field})
			}
		}
		if isHint := r.line == 1 && strings.HasPrefix(record[0], "sep="); len(r.cells) > 0 && !isHint {
			sheet.rows = append(sheet.rows, r)
		}
	}
}

func newReader(text []byte, separator byte) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma = rune(separator)
	reader.FieldsPerRecord = -1
	reader.ReuseRecord = true
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// unclosedQuote finds a quote that would swallow the rest of the file. The
// reader lets it pass, since it has to let a name such as 19" rack pass.
func unclosedQuote(text []byte, separator byte) (line int, open bool) {
	start, atField := 0, true
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case open && b == '"' && i+1 < len(text) && text[i+1] == '"':
			i++
		case open:
			open = b != '"' || i+1 < len(text) && text[i+1] != separator && text[i+1] != '\n'
		case b == '"' && atField:
			start = i
			open, atField = true, false
		default:
			atField = b == separator || b == '\n' || b == ' ' && atField
		}
	}
	return 1 + bytes.Count(text[:start], []byte("\n")), open
}

// findSeparator returns the separator that splits most of the first rows. A
// comma loses ties, since it may be a decimal mark.
func findSeparator(text []byte) byte {
	const candidates, sampleBytes = "\t;,|", 1 << 14
	rest, ok := bytes.CutPrefix(text, []byte("sep="))
	if ok && len(rest) > 0 && strings.IndexByte(candidates, rest[0]) >= 0 {
		return rest[0]
	}
	best, most := byte(','), 0
	for _, separator := range []byte(candidates) {
		records, _ := newReader(text[:min(len(text), sampleBytes)], separator).ReadAll() // faults show in the full read
		split := 0
		for _, record := range records {
			if len(record) > 1 {
				split++
			}
		}
		if split > most && split > len(records)/4 {
			best, most = separator, split
		}
	}
	return best
}
