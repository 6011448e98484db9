package tasks

import (
	"slices"
	"strconv"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// RulesVersion is the latest version of the rules. Every round records the one
// that it ran under; a change to what any task decides needs a new version,
// and must keep the old behaviour for the old ones.
const RulesVersion = 1

// Party is the state of one carrier or of the exchange: the fold of its log.
// It is not safe for concurrent use.
type Party struct {
	side interface {
		apply(*step)
		admit(events.Draft) error
		awaits(network.IncidentID, events.ID) bool
		incidents() []network.IncidentID
		roundsFinished(network.IncidentID) int
		view(network.IncidentID) (View, bool)
	}
}

// New returns the state of a party whose log is empty.
func New(id network.PartyID) *Party {
	if id == network.Exchange {
		return &Party{&exchange{}}
	}
	return &Party{&carrier{id: id, policy: events.PolicySet{Approval: events.Automatic}}}
}

// Apply folds the log's next event, and returns the decisions that it causes.
// Give it every event, in order, the decisions included once they are stored.
//
// The drafts of one task must be stored all or none, and after that task's
// drafts for earlier events. Those of different tasks may interleave freely.
// An event that [Party.Admit] would refuse changes nothing.
func (p *Party) Apply(e events.Event) []events.Draft {
	if p.Admit(e.Draft) != nil {
		return nil
	}
	s := &step{event: e, incident: e.Incident}
	s.data, s.from = e.Content()
	p.side.apply(s)
	return s.drafts
}

// Awaits reports whether the party still waits on the timer of a deadline.set
// event. Once it does not, it never will again, and the timer need not fire.
func (p *Party) Awaits(incident network.IncidentID, deadline events.ID) bool {
	return p.side.awaits(incident, deadline)
}

// Incidents lists the party's incidents, oldest first.
func (p *Party) Incidents() []network.IncidentID { return slices.Clone(p.side.incidents()) }

// RoundsFinished is the number of the last round that the exchange has closed,
// or for which a carrier has adopted a plan.
func (p *Party) RoundsFinished(incident network.IncidentID) int {
	return p.side.roundsFinished(incident)
}

// View returns what the party knows of an incident. Later events do not change
// it. It shares memory with the party, so do not write to it.
func (p *Party) View(incident network.IncidentID) (View, bool) { return p.side.view(incident) }

// Network returns the network that a carrier checks news for an incident
// against, also before that incident is open. The exchange has none.
func (p *Party) Network(incident network.IncidentID) (network.Carrier, bool) {
	if c, ok := p.side.(*carrier); ok {
		if n := c.networkIn(incident); n != nil {
			return *n, true
		}
	}
	return network.Carrier{}, false
}

// Of lists the tasks that a party runs.
func Of(id network.PartyID) []events.Task {
	if id == network.Exchange {
		return numbers(exchangeTasks)
	}
	return numbers(carrierTasks)
}

// Triggers lists the types of event that a task reacts to. For a received
// message, the type of the message inside counts. A model's answer matters only
// to the task that asked, but a deadline may be set by one task for another.
func Triggers(number events.Task) []events.Type {
	return append(triggersOf(carrierTasks, number), triggersOf(exchangeTasks, number)...)
}

// task is one of the eight, run on one incident's state.
type task[Incident any] struct {
	number   events.Task
	run      func(Incident, *step)
	triggers []events.Type
}

func on(payloads ...events.Payload) []events.Type {
	types := make([]events.Type, len(payloads))
	for i, p := range payloads {
		types[i] = p.Type()
	}
	return types
}

func numbers[Incident any](tasks []task[Incident]) (list []events.Task) {
	for _, t := range tasks {
		list = append(list, t.number)
	}
	return list
}

func triggersOf[Incident any](tasks []task[Incident], number events.Task) []events.Type {
	for _, t := range tasks {
		if t.number == number {
			return slices.Clone(t.triggers)
		}
	}
	return nil
}

// runTasks gives the event to each task that it triggers.
func runTasks[Incident any](tasks []task[Incident], incident Incident, s *step) {
	for _, t := range tasks {
		if slices.Contains(t.triggers, s.data.Type()) {
			s.task = t.number
			t.run(incident, s)
		}
	}
}

// step is one event in hand, and the decisions that it has caused so far.
type step struct {
	event events.Event
	data  events.Payload  // of the message inside, if the event holds one
	from  network.PartyID // the sender of that message

	task     events.Task
	incident network.IncidentID
	drafts   []events.Draft
	count    [events.Decide + 1]int
}

func (s *step) emit(data events.Payload) events.ID { return s.send("", data) }

func (s *step) send(to network.PartyID, data events.Payload) events.ID {
	id := events.NewID("decision", string(s.event.ID), s.task.String(), strconv.Itoa(s.count[s.task]))
	s.count[s.task]++
	s.drafts = append(s.drafts, events.Draft{
		ID: id, Incident: s.incident, Cause: s.event.ID, Correlation: s.event.Correlation,
		Task: s.task, To: to, Data: data,
	})
	return id
}

// ends reports whether the event in hand is the passing of the deadline.
func (s *step) ends(deadline events.ID) bool {
	_, passed := s.data.(events.DeadlinePassed)
	return passed && deadline != "" && s.event.Cause == deadline
}
