package input

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/lightpact/lightpact/internal/input/source"
)

// current reads the table as a log: a row that says repaired or working ends the damage of the rows before it.
func (r *damageReader) current(entries []entry) (kept []entry) {
	logs := map[[2]string][]entry{}
	for _, e := range entries {
		logs[e.key()] = append(logs[e.key()], e)
	}
	for _, e := range entries {
		log := logs[e.key()]
		differs := func(other entry) bool { return other.state != log[0].state }
		switch {
		case e.id == nil:
			kept = append(kept, e)
		case log != nil && slices.ContainsFunc(log, differs):
			kept = append(kept, r.settle(log)...)
		default:
			kept = append(kept, log...)
		}
		delete(logs, e.key())
	}
	return kept
}

// settle returns the entries that still count, of those about one link or node.
func (r *damageReader) settle(log []entry) []entry {
	about := log[0].kind + " " + log[0].id.Describe()
	isDown := func(e entry) bool { return e.state.isDown() }
	isUp := func(e entry) bool { return !e.state.isDown() }
	changes := slices.ContainsFunc(log, isDown) && slices.ContainsFunc(log, isUp)
	if changes && !sortByTime(log) {
		r.faults.Addf(log[0].row.Place, "", "the %s has rows with different states, and their times cannot be put "+
			"in order; write each like 2030-01-31 16:10, or keep only the latest row", about)
		return nil
	}
	for i, e := range slices.Backward(log) {
		if changes && isUp(e) {
			// To say "working" of what this table has called damaged is to say "repaired".
			if e.state == working && slices.ContainsFunc(log[:i], func(e entry) bool { return e.state != working }) {
				log[i].state = repaired
			}
			log = log[i:]
			break
		}
	}
	last := log[len(log)-1]
	// Of two cuts in one link, the worse decides.
	if i := slices.IndexFunc(log, func(e entry) bool { return e.state == beyondRepair }); i >= 0 {
		last = log[i]
	}
	r.o.Warnf(last.row.Place, "the %s has rows with different states; by this one it is %s", about, last.state.name)
	return log
}

// sortByTime orders rows by their dates and times, if they have any, and reports whether it could.
func sortByTime(log []entry) (ok bool) {
	ok = true
	slices.SortStableFunc(log, func(x, y entry) int {
		for _, column := range []string{"date", "time"} {
			if a, b := x.row.Get(column).String(), y.row.Get(column).String(); a != b {
				order, known := compareTimes(a, b)
				ok = ok && known
				return order
			}
		}
		return 0
	})
	return ok
}

// timestamp finds a date that starts with its year, or else any date, and then a time of day.
var timestamp = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?|(\d\d?[-/.]\d\d?(?:[-/.]\d+)?))?[ t]?` +
		`(?:(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(z|utc|jst|[-+]\d\d:?\d\d)?$`)
})

// compareTimes knows no order for 1/2/2030 and 2/1/2030, nor for times in different zones.
func compareTimes(a, b string) (order int, known bool) {
	// A workbook holds a date as a count of days, and a time as a fraction of one. 1 to 31 may be a day of any month.
	daysA, errA := strconv.ParseFloat(a, 64)
	daysB, errB := strconv.ParseFloat(b, 64)
	if errA == nil && errB == nil && (daysA > 31) == (daysB > 31) && (daysA > 31 || max(daysA, daysB) < 1) {
		return cmp.Compare(daysA, daysB), true
	}
	const year, unorderedDate, zone = 1, 4, 8 // groups of the pattern
	x, y := timestamp().FindStringSubmatch(source.Fold(a)), timestamp().FindStringSubmatch(source.Fold(b))
	if a == "" || b == "" || x == nil || y == nil ||
		x[unorderedDate] != y[unorderedDate] || x[zone] != y[zone] || (x[year] == "") != (y[year] == "") {
		return 0, false
	}
	return slices.CompareFunc(x[1:], y[1:], func(p, q string) int {
		m, _ := strconv.ParseFloat(p, 64) // a part that is left out counts as 0
		n, _ := strconv.ParseFloat(q, 64)
		return cmp.Compare(m, n)
	}), true
}
