package hazard

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// Alert is a hazard as its file gives it.
type Alert struct {
	network.Hazard
	Place source.Place
	// Shaking is set for a ShakeMap. It gives the intensity (MMI) at a point, and 0 outside the area.
	Shaking func(orb.Point) float64
}

// isExercise recognises the statuses of CAP that are not real.
func isExercise(status string) bool {
	return slices.Contains([]string{"exercise", "test", "system", "draft"}, strings.ToLower(status))
}

// isCancelled recognises a type of message, or a status, that takes an alert back.
func isCancelled(word string) bool {
	words := []string{"cancel", "cancelled", "canceled", "cancellation", "withdrawn", "retracted", "deleted", "取消"}
	return slices.Contains(words, strings.ToLower(word))
}

// warnOfBareUpdate warns of an update that does not say what it replaces.
func (r *reader) warnOfBareUpdate(at source.Place, kind string, h network.Hazard) {
	if strings.EqualFold(kind, "update") && len(h.Replaces) == 0 {
		r.Warnf(at, "the update names no alert, so any that it should replace still counts; "+
			"give its references as sender,identifier,sent")
	}
}

// revisionAt makes a revision of the time at which an alert was issued, or 0 if that cannot be read.
func revisionAt(text string) int64 {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05MST"} {
		if t, err := time.Parse(layout, text); err == nil {
			return max(t.UnixMilli(), 0)
		}
	}
	t, _ := mail.ParseDate(text) // the form of RSS; the zero time gives 0
	return max(t.UnixMilli(), 0)
}

// cancel adds h as the cancellation of other alerts or, if it names none, of its own earlier form.
func (r *reader) cancel(at source.Place, h network.Hazard, ids ...string) {
	h.Replaces = slices.DeleteFunc(ids, func(id string) bool { return id == "" })
	if len(h.Replaces) == 0 && h.ID == "" {
		r.unusable.Addf(at, "", "the cancellation names no alert; give its references")
		return
	} else if len(h.Replaces) == 0 {
		r.Warnf(at, "the cancellation has no references, so it ends only an alert with its own ID, %s",
			english.Quote(h.ID))
		h.Replaces = []string{h.ID}
	}
	r.add(at, h)
}

func (r *reader) add(at source.Place, h network.Hazard) {
	h.ID = shortID(h.ID)
	h.Name = fmt.Sprintf("%.200s", english.Printable(source.Tidy(h.Name)))
	for i, id := range h.Replaces {
		h.Replaces[i] = shortID(id)
	}
	faults, _ := errors.AsType[network.Faults](h.Validate())
	// One mistake, such as swapped axes, spoils every point.
	for _, f := range faults[:min(len(faults), 3)] {
		r.faults.Addf(at, f.Field, "%s", f.Cause)
	}
	if !h.HasShape() && len(h.Replaces) > 0 {
		r.Notef(at, "cancels %s, and covers no ground itself", english.Some(h.Replaces))
	}
	if h.Exercise {
		r.Notef(at, "is a test or exercise alert, which counts in drills only")
	}
	r.alerts = append(r.alerts, Alert{Hazard: h, Place: at})
}

// shortID keeps an ID within what a hazard may have, and still distinct.
func shortID(id string) string {
	if utf8.RuneCountInString(id) > 200 || english.Printable(id) != id {
		return fmt.Sprintf("%x", sha256.Sum256([]byte(id)))
	}
	return id
}
