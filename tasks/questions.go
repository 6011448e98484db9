package tasks

import "github.com/lightpact/lightpact/events"

// questions remembers what a round has put to the solver workers.
//
// A task that needs several solves is written as straight-line code that
// returns at the first question with no answer yet, and runs again from the
// top on each answer. A later pass that asks the same again costs no solve.
type questions struct {
	byKey map[string]*question
	open  map[events.ID]*question
}

type question struct {
	task  events.Task
	model events.ModelBuilt
	// answer is empty if the workers failed, or gave an invalid one.
	answer *events.ModelSolved
}

// ask returns the answer under key if there is one. The first time, it emits the model.
func (q *questions) ask(s *step, key string, build func() events.ModelBuilt) (events.ModelSolved, bool) {
	key = s.task.String() + " " + key
	asked := q.byKey[key]
	if asked == nil {
		if q.byKey == nil {
			q.byKey, q.open = map[string]*question{}, map[events.ID]*question{}
		}
		asked = &question{task: s.task, model: build()}
		q.byKey[key], q.open[s.emit(asked.model)] = asked, asked
	}
	if asked.answer == nil {
		return events.ModelSolved{}, false
	}
	return *asked.answer, true
}

// hear takes in the event in hand if it answers an open question of the task in hand.
func (q *questions) hear(s *step) bool {
	asked := q.open[s.event.Cause]
	if asked == nil || asked.task != s.task {
		return false
	}
	answer, solved := s.data.(events.ModelSolved)
	if _, failed := s.data.(events.ModelFailed); !solved && !failed {
		return false
	}
	if asked.model.Check(answer) != nil {
		answer = events.ModelSolved{}
	}
	asked.answer, asked.model = &answer, events.ModelBuilt{}
	delete(q.open, s.event.Cause)
	return true
}
