package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
)

// sides gives the letter of each word for a side of the equator or the meridian.
// O is none of them: it is east in German, and west in French and Spanish.
var sides = map[string]string{
	"n": "N", "north": "N", "北緯": "N", "s": "S", "south": "S", "南緯": "S",
	"e": "E", "east": "E", "東経": "E", "w": "W", "west": "W", "西経": "W",
}

// angle finds a side, a sign, degrees, minutes, seconds and a side again. All but the degrees may be left out.
var angle = sync.OnceValue(func() *regexp.Regexp {
	const (
		side    = `((?i:north|south|east|west|[nsew])|[北南]緯|[東西]経)?`
		number  = `(\d{1,3}(?:[.,]\d+)?)`
		degrees = `(?:[°º˚d度]|deg)`
		minutes = `['′’´m分]`
		seconds = `(?:["″”秒]|''|′′|’’)`
	)
	return regexp.MustCompile(`^` + side + ` ?([-+]?)` + number +
		`(?:(?: ?` + degrees + ` ?|[ :-])` + number +
		`(?:(?: ?` + minutes + ` ?|[ :-])` + number + ` ?` + seconds + `?| ?` + minutes + `)?` +
		`| ?` + degrees + `)? ?` + side + `$`)
})

// secondsAsLetter finds the s of 38d16m05s, which is no south.
var secondsAsLetter = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(m ?[\d.,]+ ?)s`) })

// degrees reads a latitude or a longitude, as a number or in degrees, minutes and seconds.
func (n notation) degrees(c cell, column Column) (string, error) {
	plain, side := c.text, sideIn(c.format.shown)
	var err error
	switch {
	case c.numeric:
	case len(readingsAs(c.text, Degrees)) > 0:
		plain, err = n.number(c.text, Degrees)
	default:
		plain, side, err = parseAngle(c.text)
	}
	// A value that has its own side does not need the header's.
	if side == "" {
		side = column.side
	}
	negative := side == "S" || side == "W"
	switch {
	case err != nil:
		return "", err
	case side != "" && !strings.Contains(column.Sides, side):
		return "", fmt.Errorf("%s is marked %s, but this column takes %c or %c; are latitude and longitude swapped?",
			english.Quote(c.text), side, column.Sides[0], column.Sides[1])
	case negative && strings.HasPrefix(plain, "-"):
		return "", signedTwice(c.text, side)
	case negative:
		return "-" + strings.TrimPrefix(plain, "+"), nil
	}
	return plain, nil
}

func signedTwice(text, side string) error {
	return fmt.Errorf("%s has a minus sign and is marked %s too; keep one of them", english.Quote(text), side)
}

// parseAngle returns an angle as a plain number, and the side that it names, if any.
func parseAngle(text string) (plain, side string, err error) {
	m := angle().FindStringSubmatch(secondsAsLetter().ReplaceAllString(tidyFigure(text), `$1"`))
	if m == nil || m[1] != "" && m[6] != "" {
		return "", "", fmt.Errorf(`expected a number of degrees such as 38.27, 38.27 N or 38°16'12"N, but found %s`,
			english.Quote(text))
	}
	side, sign, parts := sides[strings.ToLower(m[1]+m[6])], m[2], m[3:6]
	if sign == "-" && side != "" {
		return "", "", signedTwice(text, side)
	}
	var sum float64
	for i, part := range parts {
		if part == "" {
			break
		}
		value, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // the pattern has checked the digits
		if i > 0 && (value >= 60 || strings.ContainsAny(parts[i-1], ".,")) {
			return "", "", fmt.Errorf("%s is no angle: minutes and seconds are below 60, and follow a whole number",
				english.Quote(text))
		}
		sum += value / math.Pow(60, float64(i))
	}
	const perDegree = 1e7 // about a centimetre
	plain = strconv.FormatFloat(math.Round(sum*perDegree)/perDegree, 'f', -1, 64)
	return strings.TrimPrefix(sign, "+") + plain, side, nil
}

// sideIn returns the one side that a header or a number format names. "N/S" names none.
func sideIn(text string) (side string) {
	for _, word := range words(text) {
		switch named := sides[word]; {
		case named == "":
		case side != "" && side != named:
			return ""
		default:
			side = named
		}
	}
	return side
}
