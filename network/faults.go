package network

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Fault is one thing wrong with an input.
type Fault struct {
	// Field is the path to the value by its JSON names, such as carriers[0].links[3].a.
	Field string `json:"field"`
	// Cause says what is wrong and what would fix it.
	Cause string `json:"cause"`
}

// Faults is everything wrong with an input. Each Validate method returns nil or Faults.
type Faults []Fault

func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, fault := range f {
		lines[i] = strings.TrimPrefix(fault.Field+": "+fault.Cause, ": ")
	}
	return strings.Join(lines, "\n")
}

// field is a place in an input, and where its faults are collected.
type field struct {
	path   string
	faults *Faults
}

func validate(check func(root field)) error {
	var faults Faults
	check(field{faults: &faults})
	if len(faults) == 0 {
		return nil
	}
	return faults
}

func (f field) key(name string) field {
	f.path = strings.TrimPrefix(f.path+"."+name, ".")
	return f
}

func (f field) index(i int) field {
	f.path = fmt.Sprintf("%s[%d]", f.path, i)
	return f
}

func (f field) fail(format string, args ...any) {
	*f.faults = append(*f.faults, Fault{Field: f.path, Cause: fmt.Sprintf(format, args...)})
}

func (f field) check(err error) {
	if err != nil {
		f.fail("%v", err)
	}
}

// within reports whether a list is short enough to be worth checking further.
func (f field) within(count, limit int, things string) bool {
	if count > limit {
		f.fail("%d %s is over the limit of %d", count, things, limit)
	}
	return count <= limit
}

func (f field) notNegative(n *int) {
	if n != nil && *n < 0 {
		f.fail("%d is negative; give 0 or more, or leave it out for no limit", *n)
	}
}

func (f field) price(m Money) {
	switch {
	case m < 0:
		f.fail("%s is negative; give 0 or more", m)
	case m > MaxPrice:
		f.fail("%s is over the limit of %s for a price; use a larger unit, such as millions", m, MaxPrice)
	}
}

func (f field) position(lat, lon *float64) {
	switch {
	case (lat == nil) != (lon == nil):
		f.fail("has only one of lat and lon; give both or neither")
	case lat == nil:
	case !(-90 <= *lat && *lat <= 90):
		f.key("lat").fail("%v is not between -90 and 90; are lat and lon swapped?", *lat)
	case !(-180 <= *lon && *lon <= 180):
		f.key("lon").fail("%v is not between -180 and 180", *lon)
	}
}

// text refuses what would garble a terminal or could not be stored as JSON.
func (f field) text(s string) {
	const maxLength = 256
	switch {
	case !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl):
		f.fail("%q holds a control character or is not valid text; remove it", s)
	case utf8.RuneCountInString(s) > maxLength:
		f.fail("is over the limit of %d characters", maxLength)
	}
}
