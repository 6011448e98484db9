package words

import (
	"fmt"
	"strings"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/network"
)

// Hours writes a length of time, to a hundredth of an hour.
func Hours(h network.Hours) string { return Hour(h) + " h" }

// Hour is [Hours] with no unit.
func Hour(h network.Hours) string {
	const hundredth = network.Unit / 100
	return ((h + hundredth/2) / hundredth * hundredth).String()
}

// Duration spells out a time limit, such as "1 hour 30 minutes".
func Duration(limit events.Duration) string {
	d := time.Duration(limit)
	if d <= 0 || d%time.Second != 0 {
		return d.String()
	}
	var parts []string
	add := func(count time.Duration, unit string) {
		if count > 0 {
			parts = append(parts, english.Count(int(count), unit))
		}
	}
	add(d/time.Hour, "hour")
	add(d%time.Hour/time.Minute, "minute")
	add(d%time.Minute/time.Second, "second")
	return strings.Join(parts, " ")
}

// Age says how long ago something was. Seconds count only in the first minute, and minutes in the first two days.
func Age(age time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case age < time.Second:
		return "just now"
	case age < time.Minute:
		return Duration(events.Duration(age.Truncate(time.Second))) + " ago"
	case age < 2*day:
		return Duration(events.Duration(age.Truncate(time.Minute))) + " ago"
	}
	return fmt.Sprintf("%d days ago", age/day)
}

// Clock turns a plan's hours into times of day. The zero value knows no start, and leaves them as hours.
type Clock struct {
	// Start is the plan's hour 0, in the reader's time zone.
	Start time.Time
}

// Time counts in seconds, since a schedule may be longer than a [time.Duration] can hold.
func (c Clock) Time(h network.Hours) time.Time {
	return time.Unix(c.Start.Unix()+int64(h)*3600/network.Unit, 0).In(c.Start.Location())
}

// At names a moment.
func (c Clock) At(h network.Hours) string {
	if c.Start.IsZero() {
		return "hour " + Hour(h)
	}
	return c.Time(h).Format("Mon 2 Jan 15:04 MST")
}

// Slot says who makes a repair, and when.
func (c Clock) Slot(s network.Slot) string {
	if s.Crew == 0 {
		return "Needs no crew; ready at " + c.At(s.Finish)
	}
	return fmt.Sprintf("Crew %d, %s to %s", s.Crew, c.At(s.Start), c.At(s.Finish))
}

// Promise says when a contract's lightpath is due. It is empty if that needs no wait.
func (c Clock) Promise(k network.Contract) string {
	verb := "promised"
	if k.Assumed {
		verb = "assumed"
	}
	switch {
	case k.ReadyIn == 0:
		return ""
	case c.Start.IsZero():
		return verb + " in " + Hours(k.ReadyIn)
	}
	return verb + " for " + c.At(k.ReadyIn)
}

// Job names a repair by its link's ID, or as a site.
func Job(job network.Job) string {
	if job.Node != "" {
		return "site " + string(job.Node)
	}
	return string(job.Link)
}

// Jobs names each of the repairs.
func Jobs(jobs []network.Job) (names []string) {
	for _, job := range jobs {
		names = append(names, Job(job))
	}
	return names
}

// Estimate gives the figures that a crew found.
func Estimate(e network.Estimate) string {
	var figures []string
	if e.RepairCost != nil {
		figures = append(figures, "cost "+e.RepairCost.String())
	}
	if e.RepairHours != nil {
		figures = append(figures, Hours(*e.RepairHours)+" of work")
	}
	if e.WaitHours != nil {
		figures = append(figures, "a wait of "+Hours(*e.WaitHours))
	}
	return strings.Join(figures, ", ")
}
