package table

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// notation settles numbers such as 1.234, which can be read in two ways.
type notation struct {
	// mark is the decimal mark that the user named or the other cells show, or "".
	mark string
	// named is set if the user named it, so that no cell may use the other.
	named bool
	// commas is set if commas separate the cells.
	commas bool
}

func (s Sheet) notation(h header, body []row, o source.Options) notation {
	n := notation{mark: o.Decimal, named: o.Decimal != "", commas: s.commas}
	if n.named {
		return n
	}
	shown := map[string]bool{}
	for _, r := range body {
		for _, c := range r.cells {
			t := h.columns[c.column].Type
			for _, number := range numbersIn(c, t) {
				if ways := readingsAs(number, t); len(ways) == 1 {
					shown[ways[0].mark] = true
				}
			}
		}
	}
	switch {
	case shown["."] && !shown[","]:
		n.mark = "."
	case shown[","] && !shown["."]:
		n.mark = ","
	}
	return n
}

// numbersIn returns the numbers in a cell whose notation someone chose.
func numbersIn(c cell, t Type) (numbers []string) {
	switch {
	case c.numeric:
	case t == Number, t == Measure, t == Degrees:
		return []string{c.text}
	case t == Duration:
		for _, a := range amounts(tidyFigure(c.text), hour) {
			numbers = append(numbers, a.number)
		}
	}
	return numbers
}

func (n notation) number(text string, t Type) (string, error) {
	ways := readingsAs(text, t)
	for _, way := range ways {
		switch {
		case way.mark == "", way.mark == n.mark, len(ways) == 1 && !n.named:
			return way.plain, nil
		case n.mark == "" && n.commas && way.mark == "." && !strings.Contains(text, ","):
			return way.plain, nil
		}
	}
	if len(ways) == 2 {
		return "", fmt.Errorf("%s could be %s or %s; name the decimal mark with --decimal . or --decimal ,",
			english.Quote(text), ways[0].plain, ways[1].plain)
	}
	return "", fmt.Errorf("expected a number such as 12%s5, with no unit, but found %s",
		(n.mark + ".")[:1], english.Quote(text))
}

// tidyFigure gives text ASCII digits, an ASCII minus sign and single spaces.
func tidyFigure(text string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(width.Fold.String(text), "−", "-")), " ")
}

// reading is a number in plain notation, and the decimal mark that it assumes, if any.
type reading struct{ plain, mark string }

func readingsAs(text string, t Type) []reading {
	if t != Degrees {
		return readings(text)
	}
	ways := readings(strings.TrimSuffix(text, "°"))
	if len(ways) == 2 && strings.Contains(ways[0].plain, ".") {
		return ways[:1]
	} else if len(ways) == 2 {
		return ways[1:]
	}
	return ways
}

// readings returns the ways to read a number: with a decimal point, then with a decimal comma.
func readings(text string) (ways []reading) {
	const maxLength = 64
	if len(text) > maxLength {
		return nil
	}
	text = strings.ReplaceAll(width.Narrow.String(text), "−", "-")
	for _, marks := range [][2]string{{".", ","}, {",", "."}} {
		if plain, ok := plainNumber(text, marks[0], marks[1]); ok {
			ways = append(ways, reading{plain, marks[0]})
		}
	}
	if len(ways) == 2 && ways[0].plain == ways[1].plain {
		return []reading{{plain: ways[0].plain}}
	}
	return ways
}

func plainNumber(text, decimal, thousands string) (string, bool) {
	unsigned := strings.TrimLeft(text, "+-")
	whole, fraction, hasFraction := strings.Cut(unsigned, decimal)
	groups := strings.Split(strings.Map(func(r rune) rune {
		if strings.ContainsRune(thousands+" '’", r) {
			return ' '
		}
		return r
	}, whole), " ")
	for i, group := range groups {
		if len(groups) > 1 && (i > 0 && len(group) != 3 || len(group) > 3 || group == "" || i == 0 && group[0] == '0') {
			return "", false
		}
	}
	plain := text[:len(text)-len(unsigned)] + strings.Join(groups, "")
	if hasFraction {
		plain += "." + fraction
	}
	_, err := strconv.ParseFloat(plain, 64)
	return plain, err == nil && strings.Trim(plain, "0123456789+-.eE") == "" && !strings.Contains(plain, "_")
}

func readNumbers(text string, at source.Place) (*document.Value, error) {
	list := document.NewList(at)
	isSeparator := func(r rune) bool { return strings.ContainsRune(" ,;|[]", r) }
	for part := range strings.FieldsFuncSeq(width.Narrow.String(text), isSeparator) {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.Atoi(from)
		last, err2 := strconv.Atoi(to)
		if err1 != nil || err2 != nil || last < first || last > 1e6 ||
			len(list.Items)+last-first >= network.MaxWavelengths {
			return document.NewList(at), fmt.Errorf("expected up to %d whole numbers such as 1-4 7, but found %s",
				network.MaxWavelengths, english.Quote(text))
		}
		for n := first; n <= last; n++ {
			list.Items = append(list.Items, document.NewScalar(at, strconv.Itoa(n)))
		}
	}
	return list, nil
}
