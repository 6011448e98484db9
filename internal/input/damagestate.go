package input

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// state is what a row may say of a link or node, and the fields of a report that then list it.
type state struct{ name, words, link, node string }

var (
	damaged      = state{"damaged", "damaged down cut broken failed repairable 被災 故障 断 断線 切断 障害 未復旧", "links", "nodes"}
	started      = state{"under repair", "started underway inprogress repairing 修理中 復旧中", "links", "nodes"}
	beyondRepair = state{
		"beyond repair", "beyondrepair destroyed lost unrepairable irreparable 修理不能", "beyond_repair", "nodes",
	}
	repaired = state{"repaired", "repaired fixed restored 復旧 復旧済 復旧済み 復旧完了", "repaired", "repaired_nodes"}
	working  = state{name: "working", words: "working ok up intact undamaged 正常 異常なし 被害なし"}
)

func (s state) isDown() bool { return s != repaired && s != working }

// states gives each row its state.
func (r *damageReader) states(file Place) (entries []entry) {
	holds := func(column, words string) bool {
		return slices.ContainsFunc(r.rows, func(row *document.Value) bool {
			return row.Get(column) != nil && (words == "" || source.OneOf(words, row.Get(column).Text))
		})
	}
	// Beside a column of states, one called Damage is a description.
	column := "state"
	if !holds("state", "") {
		column = "damage"
	}
	// In a column of ticks, an empty cell is a no.
	ticks := !holds("state", "") && (holds("damaged", table.Yes) && !holds("damaged", table.No) ||
		holds("damage", table.Yes) && !holds("damage", table.No))
	unstated := 0
	for _, row := range r.rows {
		s, stated := r.state(row, column)
		if !stated {
			unstated++
		}
		// "End" and "To" head a link's far end, and also the time at which its outage was over.
		if end := row.Get("b"); !stated && row.Get("link") != nil && table.HasDate(end.String()) {
			r.o.Warnf(end.Place, "left out %s, which may be when the damage ended; say so in a column of states",
				end.Describe())
		}
		if !stated && ticks {
			s = working
		}
		entries = append(entries, entry{state: s, row: row})
	}
	switch rows := english.Count(unstated, "row"); {
	case unstated == 0:
	case ticks:
		r.o.Warnf(file, "took %s with nothing in the column of damage as working, since none says no", rows)
	case unstated < len(r.rows) && !holds("repaired", "") && !holds("beyond_repair", ""),
		// A list of all the links has the same columns as a list of those that are cut.
		unstated > 2 && 2*unstated > len(r.parts.links):
		r.o.Warnf(file, "took %s with no state as damaged", rows)
	default:
		r.o.Notef(file, "took %s with no state as damaged", rows)
	}
	return entries
}

// state reads a row's keyword in a column, and its answers of yes and no.
func (r *damageReader) state(row *document.Value, column string) (s state, stated bool) {
	word := row.Get(column)
	if column == "damage" && source.OneOf(table.YesOrNo, word.String()) {
		row.Set("damaged", cmp.Or(row.Get("damaged"), word))
		word = nil
	}
	for _, name := range []string{"damaged", "working", "repaired", "beyond_repair", "repairable", "started"} {
		answer := row.Get(name)
		if answer != nil && !source.OneOf(table.YesOrNo, answer.Text) {
			r.faults.Addf(answer.Place, "", "expected yes or no, but found %s", answer.Describe())
		}
		stated = stated || answer != nil && name != "started"
	}
	says := func(name, answer string) bool { return source.OneOf(answer, row.Get(name).String()) }
	states := []state{damaged, started, beyondRepair, repaired, working}
	i := slices.IndexFunc(states, func(s state) bool { return word == nil || source.OneOf(s.words, word.Text) })
	if i < 0 {
		r.faults.Addf(word.Place, "state", "%s is unknown; use damaged, started, beyond_repair, repaired or working",
			word.Describe())
		return damaged, true
	}
	s = states[i]
	saysUp := says("damaged", table.No) || says("working", table.Yes)
	saysDown := says("damaged", table.Yes) || says("working", table.No)
	switch {
	case says("repaired", table.Yes) && s != working:
		s = repaired
	case word == nil && saysUp && !saysDown:
		s = working
	case s.isDown() && saysUp, s == working && saysDown, s == repaired && says("repaired", table.No):
		r.o.Warnf(row.Place, "the row's columns disagree; took it as %s", s.name)
	}
	if s.isDown() && (says("beyond_repair", table.Yes) || says("repairable", table.No)) {
		s = beyondRepair
	}
	return s, stated || word != nil
}
