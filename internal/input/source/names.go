package source

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Squash reduces a name to its lower-case letters and digits, so that
// "Repair cost", repair_cost and repairCost compare equal.
func Squash(name string) string {
	return strings.Map(func(r rune) rune {
		if 'Ａ' <= r && r <= 'ｚ' || '０' <= r && r <= '９' {
			r -= 'Ａ' - 'A' // full-width forms, as Japanese keyboards type them
		}
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Tidy returns a name as it looks: on one line, with no spaces round it, and
// with accents composed.
func Tidy(name string) string {
	return norm.NFC.String(strings.Join(strings.FieldsFunc(strings.TrimSpace(name), func(r rune) bool {
		return unicode.IsSpace(r) && r != '\u3000' || r == '\u200b' || r == '\ufeff'
	}), " "))
}

// Nearest returns the name that typed is most likely a misspelling of, or "".
func Nearest(typed string, names []string) (best string) {
	const maxLength, maxEdits = 64, 2
	if len(typed) > maxLength {
		return ""
	}
	typed = Squash(typed)
	least := min(maxEdits, len(typed)/2) + 1
	for _, name := range names {
		if edits := levenshtein.Distance(typed, Squash(name), nil); edits < least {
			best, least = name, edits
		}
	}
	return best
}

// Denoise undoes the error of binary floating point in a number such as
// 0.30000000000000004. It returns any other text as it is.
func Denoise(number string) string {
	const exactDigits = 15 // all that a float64 is sure to hold
	_, fraction, _ := strings.Cut(number, ".")
	if len(number) <= exactDigits+1 || len(fraction) <= 6 {
		return number
	}
	f, err := strconv.ParseFloat(number, 64)
	if err != nil || math.IsInf(f, 0) {
		return number
	}
	return strconv.FormatFloat(f, 'g', exactDigits, 64)
}
