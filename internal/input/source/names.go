package source

import (
	"math"
	"slices"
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

// Fold returns a name without the differences of case and width, so that Birch, BIRCH and Ｂｉｒｃｈ compare equal.
func Fold(name string) string { return strings.ToLower(norm.NFKC.String(name)) }

// Plain is [Squash] without accents, and in one width.
func Plain(name string) string {
	return Squash(norm.NFC.String(strings.Map(func(r rune) rune {
		if 0x300 <= r && r < 0x370 { // Latin accents, but not the marks that tell kana apart
			return -1
		}
		return r
	}, norm.NFKD.String(name))))
}

// OneOf reports whether a word is in a list of words that are separated by spaces.
func OneOf(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

// IsPlaceholder reports whether a name is one that people and tools give to a site that has none, such as "fork 2".
func IsPlaceholder(name string) bool {
	const words = "tbd tba tbc na none null nan unknown unnamed noname untitled untitledplacemark placemark " +
		"fork junction joint splice branch manhole waypoint 未定 不明 無題 名称未設定 分岐 分岐点 接続点"
	plain := Plain(name)
	return plain == "" || OneOf(words, strings.TrimRight(plain, "0123456789"))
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
