package source

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

// guessCodePage names Shift_JIS or Windows-1252 if the data reads as natural
// text in just one of them. Otherwise it returns "", and the user must say.
func guessCodePage(data []byte) string {
	switch japanese, western := readsAsJapanese(data), readsAsWestern(data); {
	case hasUTF8Line(data), japanese == western:
		return ""
	case japanese:
		return "shift_jis"
	}
	return "windows-1252"
}

// hasUTF8Line spots a file that was pasted together from two encodings.
func hasUTF8Line(data []byte) bool {
	for line := range bytes.Lines(data) {
		if utf8.Valid(line) && utf8.RuneCount(line) < len(line) {
			return true
		}
	}
	return false
}

// readsAsJapanese wants mostly kana and common kanji, and not in the middle of
// Latin words. Other scripts come out of Shift_JIS as rare kanji and half-width kana.
func readsAsJapanese(data []byte) bool {
	const lastCommonLead = 0x98
	if text, err := japanese.ShiftJIS.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(text, utf8.RuneError) {
		return false
	}
	common, odd, inWord := 0, 0, false
	for i := 0; i < len(data); i++ {
		b := data[i]
		switch {
		case b < utf8.RuneSelf:
		case 0xa1 <= b && b <= 0xdf: // half-width kana take one byte
			odd++
		case b <= lastCommonLead && !inWord:
			common++
			i++
		default:
			odd++
			i++
		}
		inWord = 'a' <= b && b <= 'z'
	}
	return common > 2*odd
}

// readsAsWestern wants accents and punctuation thinly spread among ASCII.
func readsAsWestern(data []byte) bool {
	const maxRun, punctuation = 2, "‘’“”–—…«»°·´¿¡\u00a0"
	run := 0
	for i, b := range data {
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		r := charmap.Windows1252.DecodeByte(b)
		run++
		beforeLetter := i+1 < len(data) && unicode.IsLetter(charmap.Windows1252.DecodeByte(data[i+1]))
		switch {
		case run > maxRun, r == utf8.RuneError, unicode.IsControl(r), r == 'ƒ', r == 'Ÿ':
			return false
		case !unicode.IsLetter(r) && !strings.ContainsRune(punctuation, r) && beforeLetter:
			return false
		}
	}
	return true
}
