package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

// The lengths of the units, in hours.
const (
	day    = 24.0
	hour   = 1.0
	minute = hour / 60
	// unknownUnit is that of a header such as "time (months)".
	unknownUnit = -1.0
)

// unitOf returns the hours in a unit of time, or 0 if the word names none.
func unitOf(word string) float64 {
	switch strings.ToLower(strings.Trim(word, " .")) {
	case "w", "wk", "week", "weeks":
		return 7 * day
	case "d", "day", "days", "日":
		return day
	case "h", "hr", "hrs", "hour", "hours", "時間":
		return hour
	case "m", "min", "mins", "minute", "minutes", "分":
		return minute
	}
	return 0
}

var (
	clockTime = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d))?$`)
	})
	numberAndUnit = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^([\d.,'’ ]*\d) *(\pL+\.?),? *`)
	})
)

// amount is a number, as it was typed, of some unit.
type amount struct {
	number string
	unit   float64
}

// amounts splits a duration such as "1 d 12 h", or returns nil. A bare number is of the given unit.
func amounts(text string, bare float64) (list []amount) {
	if len(readings(text)) > 0 {
		return []amount{{text, bare}}
	}
	if m := clockTime().FindStringSubmatch(text); m != nil {
		return []amount{{m[1], hour}, {m[2], minute}, {"0" + m[3], minute / 60}}
	}
	for text != "" {
		m := numberAndUnit().FindStringSubmatch(text)
		if m == nil || unitOf(m[2]) == 0 || len(readings(m[1])) == 0 {
			return nil
		}
		list = append(list, amount{m[1], unitOf(m[2])})
		text = text[len(m[0]):]
	}
	// Each unit must be smaller than the one before, or "2 h 3 h" would pass for a sum.
	for i := 1; i < len(list); i++ {
		if list[i].unit >= list[i-1].unit {
			return nil
		}
	}
	return list
}

// ParseHours reads a duration as people type it: 36, 1.5 d, 1,5 h, 90 min, 1 d 12 h or 36:30.
// A bare number is hours.
func ParseHours(text string) (network.Hours, error) {
	return hoursOf(text, hour, func(number string) (string, error) {
		ways := readings(number)
		if len(ways) == 2 && !strings.Contains(number, ".") {
			return "", fmt.Errorf("%s could be %s or %s; write one of those",
				english.Quote(number), ways[0].plain, ways[1].plain)
		}
		return ways[0].plain, nil
	})
}

// hoursOf rounds to a millionth of an hour. It calls plain to settle the notation of each number.
func hoursOf(text string, bare float64, plain func(number string) (string, error)) (network.Hours, error) {
	unsigned, negative := strings.CutPrefix(tidyFigure(text), "-")
	list := amounts(unsigned, bare)
	if list == nil {
		return 0, fmt.Errorf("expected a duration such as 36, 1.5 d or 90 min, but found %s", english.Quote(text))
	}
	var hours float64
	for _, a := range list {
		number, err := plain(a.number)
		if err != nil {
			return 0, err
		}
		n, _ := strconv.ParseFloat(number, 64) // it has been read as one already
		hours += n * a.unit
	}
	switch {
	case negative && hours != 0, hours < 0:
		return 0, fmt.Errorf("%s is negative; give 0 hours or more", english.Quote(text))
	case hours > network.MaxHours.Float():
		return 0, fmt.Errorf("%s is over the limit of %s hours", english.Quote(text), network.MaxHours)
	}
	return network.Hours(math.Round(hours * network.Unit)), nil
}

// duration reads a cell of a column of durations.
func (n notation) duration(c cell, column Column) (network.Hours, error) {
	bare := hour
	switch {
	case c.format.date:
		return 0, errors.New("is a date; give a duration such as 36, 1.5 d or 90 min, and format the cell as General")
	case c.format.unit != 0:
		bare = c.format.unit
	case column.unit == unknownUnit && len(readings(c.text)) > 0:
		return 0, errors.New("the header's unit is unknown; give each value one, as in 1.5 d")
	case column.unit != 0:
		bare = column.unit
	}
	return hoursOf(c.text, bare, func(number string) (string, error) {
		if c.numeric {
			return number, nil
		}
		return n.number(number, Number)
	})
}
