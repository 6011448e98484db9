package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/lightpact/lightpact/internal/input/source"
)

// words splits text into its runs of letters and digits, in lower case.
func words(text string) []string {
	return strings.FieldsFunc(source.Fold(strings.ReplaceAll(text, "º", "°")), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

// Mentioned returns the keyword of a list that text such as "Planned routes" or 計画ルート holds, or "".
func Mentioned(list, text string) string {
	said := words(text)
	for i := range len(said) - 1 {
		said = append(said, said[i]+said[i+1]) // as in "under construction"
	}
	for keyword := range strings.FieldsSeq(list) {
		unspaced := strings.ContainsFunc(keyword, func(r rune) bool { return unicode.Is(unicode.Han, r) })
		if slices.Contains(said, keyword) || unspaced && strings.Contains(text, keyword) {
			return keyword
		}
	}
	return ""
}

// remarkStart finds a bracket, or the end of a header such as "Lat °S", "lon_west" or "Cost/km".
var remarkStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)[(\[（【]|[ _,]*[ _°](?:[nsew]|north|south|east|west)$|(?:[ _]per[ _]| ?/ ?)km\b`)
})

// splitRemark parts a header such as "Cost (per km)" into a name and what is said of it.
func splitRemark(header string) (name, remark string) {
	if at := remarkStart().FindStringIndex(header); at != nil && at[0] > 0 {
		return header[:at[0]], strings.Trim(header[at[0]:], " _,")
	}
	return header, ""
}

var perLength = sync.OnceValue(func() *regexp.Regexp {
	const units = `km|kilomet(?:re|er)|m|met(?:re|er)|mi|mile|ft|foot`
	return regexp.MustCompile(`(?:\bper|\bpro|\bpar|\bpor|\bje|/) ?(\d* ?(?:` + units + `))\b|(km|m)(?:あたり|当た?り|単価)`)
})

// qualified returns the column as a header's remark changes it. It is not ok if the header names something else.
func (c Column) qualified(header, remark string) (_ Column, ok bool) {
	bracketed := strings.ContainsAny(remark, "([（【")
	rate := perLength().FindStringSubmatch(strings.ReplaceAll(source.Fold(remark), "_", " "))
	switch {
	case c.Type == Degrees:
		c.side = cmp.Or(sideIn(remark), sideIn(header))
		// "South positive" and "W negative" differ, and a sign may stand for either word.
		if !isHarmless(remark, Degrees) || strings.ContainsAny(remark, "-+−") {
			c.side, c.unknownRemark = "", remark
		}
	case c.Type == Duration && bracketed:
		c.unit = cmp.Or(unitOf(source.Squash(remark)), unknownUnit)
	case rate != nil && c.PerKm != "":
		c.Name = c.PerKm
		unit := strings.TrimPrefix(strings.ReplaceAll(rate[1]+rate[2], " ", ""), "1")
		c.perOtherLength = !source.OneOf("km kilometre kilometer", unit)
	case remark != "" && !bracketed:
		return c, false
	case strings.Contains(remark, "="):
		// A key such as "0=yes" may turn the answers round.
		c.unknownRemark = remark
	case (c.Type == Number || c.Type == Numbers) && !isHarmless(remark, c.Type):
		c.unknownRemark = remark
	}
	return c, true
}

// isHarmless reports whether a remark leaves the figures under it as they are.
func isHarmless(remark string, t Type) bool {
	const (
		ofDegrees = "d deg degree degrees dec decimal dd dms wgs wgs84 84 epsg 4326 jgd2000 jgd2011 x y 度 度分秒 10進 世界測地系"
		ofNumbers = "in total optional est estimate estimated approx yen dollars euro euros 円"
	)
	return !slices.ContainsFunc(words(remark), func(word string) bool {
		if t == Degrees {
			return sides[word] == "" && word != "in" && !source.OneOf(ofDegrees, word)
		}
		_, notCurrency := currency.ParseISO(word)
		return notCurrency != nil && !source.OneOf(ofNumbers, word)
	})
}
