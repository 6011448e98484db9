package table

import (
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/input/source"
)

// Type says how a column's cells are read.
type Type uint8

// The types of column.
const (
	Text     Type = iota
	Word          // one of a few keywords, in any case
	Number        // in any of the usual notations
	Measure       // a number whose unit matters, so "length (ft)" is not taken for "length"
	Degrees       // a latitude or a longitude, which never reaches a thousand
	Numbers       // whole numbers and ranges, such as "1-4, 7"
	Duration      // as [ParseHours] reads it, or a time in a workbook
)

// Column is a field, and the headers that people give it.
type Column struct {
	Name string
	Type Type
	// Aliases lists other headers, separated by spaces and in order of preference.
	Aliases string
	// Added marks a column that the first release left out. Tables from that time must mean what they
	// did, so only its exact name is its header, and it is left out if it plainly holds something else.
	Added bool
	// Lenient marks a column that a table may have for its own purposes: twice, say, or full of dates.
	Lenient bool
	// YesNo marks a Word that is [Yes] or [No]. The column is left out if it holds neither.
	YesNo bool
	// Sides holds the letters that a column of Degrees may have: NS or EW.
	Sides string
	// Units lists the spellings of the unit of a Measure, separated by spaces.
	Units string
	// PerKm is the field's name if the header says "per km".
	PerKm string
	// SecondName is the field's name for a second column with the same header.
	SecondName string

	// The rest is what the header says beside the name.

	// unit is the hours in a bare number, as in "repair time (days)".
	unit float64
	// side is the letter in a header such as "latitude (°S)".
	side string
	// unknownRemark is a remark that was not understood.
	unknownRemark string
	// perOtherLength is set for a rate by any length but the kilometre.
	perOtherLength bool
}

// Qualified reports whether the header may change what the column's figures mean.
func (c Column) Qualified() bool {
	return c.unit != 0 && c.unit != hour || c.side == "S" || c.side == "W" || c.Name == c.PerKm || c.unknownRemark != ""
}

// Schema is one kind of table.
type Schema struct {
	Name string
	// Titles lists other words than Name that mark a sheet as this table, separated by spaces.
	Titles  string
	Columns []Column
	// Caveats lists words that change what a row means, in whatever column they stand.
	Caveats string
	// Comments is set if a row that starts with # is a comment.
	Comments bool
	// Needs lists groups of columns; a table has at least one from each group.
	Needs [][]string
	// Limit is the most that one carrier may have, and MaxRows, if more, the most that a table may list.
	Limit, MaxRows int
}

// Match returns the column that a header names, and how closely: -1 by the user's option,
// 0 by its own name, and more by an alias or with a remark.
func (s Schema) Match(header string, o source.Options) (column Column, rank int, ok bool) {
	const maxLength, withoutRemark = 200, 100
	if len(header) > maxLength {
		return Column{}, 0, false
	}
	whole := source.Squash(header)
	name, remark := splitRemark(header)
	for _, c := range s.Columns {
		if given, renamed := o.Columns[c.Name]; renamed && source.Squash(given) == whole {
			c.Added, c.Lenient, c.YesNo = false, false, false
			c, _ = c.qualified(header, remark)
			return c, -1, true
		}
	}
	for _, c := range s.Columns {
		if rank := c.rank(whole); rank >= 0 && (!c.Added || header == c.Name) {
			c, _ = c.qualified(header, "")
			return c, rank, true
		}
	}
	for _, c := range s.Columns {
		if rank := c.rank(source.Squash(name)); rank >= 0 && c.Type != Measure && !c.Added {
			c, ok = c.qualified(header, remark)
			return c, withoutRemark + rank, ok
		}
	}
	return Column{}, 0, false
}

// strict returns the schema without its lenient columns.
func (s Schema) strict() Schema {
	s.Columns = slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return c.Lenient })
	return s
}

func (c Column) rank(squashed string) int {
	if squashed == strings.ReplaceAll(c.Name, "_", "") {
		return 0
	}
	rank := 1
	for also := range strings.FieldsSeq(c.Aliases) {
		if also == squashed {
			return rank
		}
		rank++
	}
	return -1
}

func (s Schema) needs(column string) bool {
	return slices.ContainsFunc(s.Needs, func(group []string) bool { return slices.Contains(group, column) })
}
