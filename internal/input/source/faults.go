// Package source reads users' files into text, and says where in them a fault lies.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
)

// Place is a position in a file. Lines and columns count from 1; 0 is unknown.
// In a table, they are the row and the column.
type Place struct {
	File   string `json:"file"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Errorf returns [Faults] with one fault at the place.
func (p Place) Errorf(format string, args ...any) error {
	return Faults{{Place: p, Cause: fmt.Sprintf(format, args...)}}
}

// Fault is one thing wrong with a file.
type Fault struct {
	Place
	// Field is a path such as carriers[0].links[3].a, or the name of a column.
	Field string `json:"field,omitempty"`
	// Cause says what is wrong and what would fix it.
	Cause string `json:"cause"`
}

func (f Fault) String() string {
	parts := slices.DeleteFunc([]string{f.Place.String(), f.Field, f.Cause}, func(s string) bool { return s == "" })
	return english.Printable(strings.Join(parts, ": "))
}

// Faults is everything wrong with an input.
type Faults []Fault

// Error lists the faults, one a line, up to as many as anyone would read.
func (f Faults) Error() string {
	const maxShown = 200
	if len(f) == 1 {
		return f[0].String()
	}
	lines := []string{fmt.Sprintf("%d problems:", len(f))}
	for _, fault := range f[:min(len(f), maxShown)] {
		lines = append(lines, fault.String())
	}
	if len(f) > maxShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(f)-maxShown))
	}
	return strings.Join(lines, "\n")
}

// maxFaults bounds the memory that a file of nothing but faults can take.
const maxFaults = 10_000

// Full reports whether further faults would be dropped.
func (f Faults) Full() bool { return len(f) >= maxFaults }

// Addf adds a fault.
func (f *Faults) Addf(at Place, field, format string, args ...any) {
	if !f.Full() {
		*f = append(*f, Fault{at, field, fmt.Sprintf(format, args...)})
	}
}

// Add adds the faults in err, which may be nil. An error with no place of its own is put at at.
func (f *Faults) Add(at Place, field string, err error) {
	if more, ok := errors.AsType[Faults](err); ok {
		room := max(maxFaults-len(*f), 0)
		*f = append(*f, more[:min(len(more), room)]...)
	} else if err != nil {
		f.Addf(at, field, "%v", err)
	}
}

// Err returns the faults in reading order, or nil if there are none.
func (f Faults) Err() error {
	if len(f) == 0 {
		return nil
	}
	slices.SortStableFunc(f, func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return slices.Compact(f)
}
