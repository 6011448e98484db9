// Package english words numbers, lists and users' text for messages.
package english

import (
	"fmt"
	"strings"
	"unicode"
)

// Some lists the first few of the names, for a message.
func Some[S ~string](names []S) string {
	const maxShown = 8
	var quoted []string
	for _, name := range names[:min(len(names), maxShown)] {
		quoted = append(quoted, Quote(string(name)))
	}
	if len(names) > maxShown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-maxShown)
	}
	return strings.Join(quoted, ", ")
}

// Count writes a number with its noun, such as "1 link" or "2 cities".
func Count(n int, noun string) string {
	stem, endsInY := strings.CutSuffix(noun, "y")
	switch {
	case n == 1:
	case endsInY && strings.TrimRight(stem, "aeiou") == stem:
		noun = stem + "ies"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// List joins names with commas.
func List[Name ~string](names []Name) string { return strings.Join(Texts(names), ", ") }

// Texts converts names to plain strings.
func Texts[Name ~string](names []Name) []string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = string(name)
	}
	return list
}

// Printable makes a user's text safe to show on one line of a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Quote quotes a user's text for a message, cut short if it is long.
func Quote(s string) string {
	const maxRunes = 60
	if cut := fmt.Sprintf("%.*s", maxRunes, s); len(cut) < len(s) {
		s = cut + "…"
	}
	return fmt.Sprintf("%q", s)
}
