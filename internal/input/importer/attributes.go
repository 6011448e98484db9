package importer

import (
	"maps"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// attributes reads a graph's free-form attributes by the names of a table's columns.
type attributes struct {
	schema table.Schema
	o      Options
	// unused counts the attributes that name no column.
	unused map[string]int
	// doubtful holds the attributes that are left out, though they may change the meaning.
	doubtful map[string]bool
}

func newAttributes(schema table.Schema, o Options) attributes {
	return attributes{schema, o, map[string]int{}, map[string]bool{}}
}

// copy adds to r the attributes in a map that it does not have yet.
func (a attributes) copy(r, from *document.Value) {
	// In a graph, these lay out a drawing or weigh a route.
	misleading := []string{"x", "y", "z", "cost", "code", "start", "end"}
	ranks := map[string]int{}
	for key, value := range from.Fields() {
		column, rank, ok := a.schema.Match(key.Text, a.o.Options)
		best, matched := ranks[column.Name]
		if ok && column.Qualified() && value.String() != "" || a.saysUnbuilt(key.Text, column, value.String()) {
			a.doubtful[key.Text] = true
		}
		switch {
		case value.Is(document.Null), value.Is(document.Scalar) && value.String() == "":
		case !ok, column.Qualified(), column.Lenient, rank >= 0 && slices.Contains(misleading, source.Squash(key.Text)):
			a.unused[key.Text]++
		case matched && best <= rank, !matched && r.Get(column.Name) != nil:
		case column.Added && !column.CouldHold(value.String()):
			a.unused[key.Text]++
		case column.Name == "id" && rank > 0: // a label is no ID
			a.unused[key.Text]++
		case column.Name == "role" && !slices.Contains([]string{"inside", "border", "outside"}, value.String()):
			a.unused[key.Text]++
		case value.Is(document.Scalar):
			ranks[column.Name] = rank
			r.Set(column.Name, document.NewScalar(value.Place, source.Tidy(value.Text)))
		case column.Type == table.Numbers:
			r.Set(column.Name, value)
		default:
			a.unused[key.Text]++
		}
	}
}

func (a attributes) note(file string, used ...string) {
	doubtful := slices.Sorted(maps.Keys(a.doubtful))
	if len(doubtful) > 0 {
		a.o.Warnf(source.Place{File: file},
			"did not act on these attributes of %s, though they may give a figure or say what is not built: %s",
			a.schema.Name, english.Some(doubtful))
	}
	for _, name := range slices.Concat(used, doubtful) {
		delete(a.unused, name)
	}
	if len(a.unused) > 0 {
		a.o.Notef(source.Place{File: file}, "left out these attributes of %s: %s",
			a.schema.Name, english.Some(slices.Sorted(maps.Keys(a.unused))))
	}
}
