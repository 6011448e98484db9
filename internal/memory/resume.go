package memory

import (
	"slices"

	"github.com/lightpact/lightpact/events"
)

// Restore stores events that happened before, given so that each message comes
// before its receipt. What they call for and do not hold is then on its way.
func (w *World) Restore(past ...events.Event) {
	for _, e := range past {
		w.queue = slices.DeleteFunc(w.queue, func(next delivery) bool { return next.to == e.Source && next.draft.ID == e.ID })
		w.store(e.Source, e.Draft)
	}
}
