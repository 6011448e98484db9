package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
)

// The words of a column that answers a question.
const (
	Yes = "yes y true 1 x ja oui si sí はい 有 あり 有り 済"
	No  = "no n false 0 nein non いいえ 無 なし 無し 未"

	YesOrNo = Yes + " " + No
)

// cell is never empty, so a sparse sheet stays small.
type cell struct {
	column int
	text   string
	// numeric is set for a number that the workbook stores as one.
	numeric bool
	// unevaluated is set for a formula with no saved value.
	unevaluated bool
	format      format
}

// word returns the cell as a keyword. A tick is a yes.
func (c cell) word() string {
	if source.OneOf("✓ ✔ ☑ ✅ ○ ◯ 〇", strings.TrimSuffix(c.text, "\ufe0f")) {
		return "yes"
	}
	if word := source.Squash(c.text); word != "" {
		return word
	}
	return c.text
}

// spreadsheetError finds the likes of #N/A and #REF!, also as CSV files in other languages have them.
var spreadsheetError = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:#(?:N/[ABD]|NV|GETTING_DATA|[¡¿]?\p{Lu}[\p{Lu}/0_]+ ?[!?]|##+)|Err:\d{3})$`)
})

// check refuses what a spreadsheet has put in the place of a value.
func (c cell) check(column Column) error {
	switch {
	case column.Lenient:
	case c.unevaluated:
		return fmt.Errorf("the formula %s has no saved value; open the workbook in Excel, and save it",
			english.Quote(c.text))
	case spreadsheetError().MatchString(c.text):
		return fmt.Errorf("holds the error %s in place of a value; mend its formula, or type the value", c.text)
	case column.Type != Duration && (c.format.date || c.format.clock):
		return errors.New("holds a date or a time, which is what Excel makes of 1-2, 12.5 or 1:2; " +
			"format the cell as Text, and type the value again")
	}
	return nil
}

// read returns a cell's value. With an error, it returns a harmless stand-in,
// so that the cell is not reported again as missing.
func (n notation) read(c cell, column Column, at source.Place) (*document.Value, error) {
	text, err := c.text, c.check(column)
	switch {
	case column.Type == Text:
		return document.NewScalar(at, text), err
	case column.Type == Word:
		return document.NewScalar(at, c.word()), err
	case column.Type == Numbers && err != nil:
		return document.NewList(at), err
	case column.Type == Numbers:
		return readNumbers(text, at)
	case err != nil:
	case column.Type == Duration:
		hours, err := n.duration(c, column)
		return document.NewScalar(at, hours.String()), err
	case column.Type == Degrees:
		text, err = n.degrees(c, column)
	case !c.numeric:
		text, err = n.number(text, column.Type)
	}
	if err != nil {
		text = "1"
	}
	return document.NewScalar(at, text), err
}
