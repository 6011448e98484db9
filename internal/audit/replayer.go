package audit

import (
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// replayer runs the real tasks over one party's events, and holds each stored
// event against what they decide. It does not look at signatures.
type replayer struct {
	party *tasks.Party
	seen  map[events.ID]uint64
	// owed holds each task's decisions that are not stored yet, in order.
	owed [events.Decide + 1][]events.Draft
	// batch is the task whose decisions on one event are stored only in part. A crash
	// may end a log there; the rest then comes first, after nothing but a new key.
	batch events.Task
	// open holds the models and deadlines that have no answer yet.
	open map[events.ID]events.Draft
}

func newReplayer(party network.PartyID) *replayer {
	return &replayer{party: tasks.New(party), seen: map[events.ID]uint64{}, open: map[events.ID]events.Draft{}}
}

// countOwed counts the decisions that the events so far call for, but do not hold.
func (r *replayer) countOwed() (n int) {
	for _, drafts := range r.owed {
		n += len(drafts)
	}
	return n
}

// next checks the log's next event, and reports whether it could be folded. An
// invalid solution can, since the tasks take it as a failed solve.
func (r *replayer) next(e events.Event) (finding *Finding, folded bool) {
	if finding = r.check(e); finding != nil {
		finding.Party, finding.Sequence = e.Source, e.Sequence
	}
	if finding != nil && finding.Check != Solution {
		return finding, false
	}
	r.fold(e)
	return finding, true
}

func (r *replayer) fold(e events.Event) {
	r.seen[e.ID] = e.Sequence
	switch e.Data.Type().Origin() {
	case events.FromTask:
		rest := r.owed[e.Task][1:]
		if r.owed[e.Task], r.batch = rest, 0; len(rest) > 0 && rest[0].Cause == e.Cause {
			r.batch = e.Task
		}
	case events.FromWorker, events.FromTimer:
		delete(r.open, e.Cause)
	}
	switch e.Data.(type) {
	case events.ModelBuilt, events.DeadlineSet:
		r.open[e.ID] = e.Draft
	}
	for _, decided := range r.party.Apply(e) {
		r.owed[decided.Task] = append(r.owed[decided.Task], decided)
	}
}

func (r *replayer) check(e events.Event) *Finding {
	name, origin := e.Data.Type().Name(), e.Data.Type().Origin()
	_, newKey := e.Data.(events.KeyReplaced)
	switch {
	case r.seen[e.ID] != 0:
		return found(Input, "%s has the ID of event %d: it is stored twice", name, r.seen[e.ID])
	case r.batch != 0 && !newKey && (origin != events.FromTask || e.Task != r.batch):
		due := r.owed[r.batch][0]
		return differs(due, e.Draft, Decision, "%s is stored where the rest of task %s's decisions are due", name, due.Task)
	case origin == events.FromTask:
		return r.checkDecision(e)
	case origin == events.FromWorker, origin == events.FromTimer:
		return r.checkAnswer(e)
	}
	if err := r.party.Admit(e.Draft); err != nil {
		return found(Input, "%s should have been refused: %v", name, err)
	}
	return nil
}

func (r *replayer) checkDecision(e events.Event) *Finding {
	name := e.Data.Type().Name()
	if len(r.owed[e.Task]) == 0 {
		return differs(events.Draft{}, e.Draft, Decision, "%s is stored, but no event before it calls for a decision of that task", name)
	}
	due := r.owed[e.Task][0]
	if same(due, e.Draft) {
		return nil
	}
	if due.ID != e.ID && slices.ContainsFunc(r.owed[e.Task], func(d events.Draft) bool { return d.ID == e.ID }) {
		return differs(due, e.Draft, Decision, "%s is stored before the %s that task %s decides on event %d", name, due.Data.Type().Name(), e.Task, r.seen[due.Cause])
	}
	return differs(due, e.Draft, Decision, "%s is not what task %s decides on event %d", name, e.Task, r.seen[due.Cause])
}

func (r *replayer) checkAnswer(e events.Event) *Finding {
	name, question := e.Data.Type().Name(), r.open[e.Cause]
	model, isModel := question.Data.(events.ModelBuilt)
	deadline, isDeadline := question.Data.(events.DeadlineSet)
	due := question.Answer(e.Data)
	switch {
	case isDeadline && e.Data.Type().Origin() == events.FromTimer:
		due.Data = events.DeadlinePassed{For: deadline.For}
	case !isModel || e.Data.Type().Origin() != events.FromWorker:
		return found(Input, "%s answers no open question of its kind", name)
	}
	if !same(due, e.Draft) {
		return differs(due, e.Draft, Input, "%s does not fit its question, event %d", name, r.seen[e.Cause])
	}
	if solved, ok := e.Data.(events.ModelSolved); ok {
		if err := model.Check(solved); err != nil {
			return found(Solution, "the solver's answer to the model in event %d is not valid: %v", r.seen[e.Cause], err)
		}
	}
	return nil
}

func found(check Check, format string, args ...any) *Finding {
	return &Finding{Check: check, Problem: fmt.Sprintf(format, args...)}
}

func differs(expected, actual events.Draft, check Check, format string, args ...any) *Finding {
	finding := found(check, format, args...)
	finding.Differences = differences(expected, actual)
	return finding
}
