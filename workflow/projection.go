package workflow

import (
	"slices"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// projection is the fold of a log: the tasks' state, and all that is left to do.
type projection struct {
	state *tasks.Party
	last  events.Event
	// stored finds an event by its ID. Unlike the broker's own check for duplicates, it never forgets.
	stored map[events.ID]uint64
	// owed holds each task's decisions that the log does not, in the order decided.
	owed map[events.Task][]decision
	// models and timers hold the questions that have no answer.
	models map[events.ID]events.Event
	timers map[events.ID]timer
	// sent and received list each peer's messages, so the n-th has peer sequence n.
	sent, received map[network.PartyID][]message
	// settings holds the last event of each type that came from the configuration.
	settings map[events.Type]events.Draft
	trusted  map[network.PartyID][]events.PublicKey
}

type decision struct {
	events.Draft
	// after is the place of its cause in the log.
	after uint64
}

type message struct {
	sequence uint64 // in this party's log
	hash     events.Hash
}

type timer struct {
	passed events.Draft
	due    time.Time
}

func newProjection(party network.PartyID) *projection {
	return &projection{
		state: tasks.New(party), stored: map[events.ID]uint64{}, owed: map[events.Task][]decision{},
		models: map[events.ID]events.Event{}, timers: map[events.ID]timer{},
		sent: map[network.PartyID][]message{}, received: map[network.PartyID][]message{},
		settings: map[events.Type]events.Draft{}, trusted: map[network.PartyID][]events.PublicKey{},
	}
}

func (p *projection) length() uint64 { return p.last.Sequence }

func (p *projection) fold(e events.Event) {
	p.last, p.stored[e.ID] = e, e.Sequence
	if i := slices.IndexFunc(p.owed[e.Task], func(d decision) bool { return d.ID == e.ID }); i >= 0 {
		p.owed[e.Task] = slices.Delete(p.owed[e.Task], i, i+1)
	}
	if e.To != "" {
		p.sent[e.To] = append(p.sent[e.To], message{e.Sequence, e.Hash()})
	}
	if e.Actor == configuration {
		p.settings[e.Data.Type()] = e.Draft
	}
	switch data := e.Data.(type) {
	case events.MessageReceived:
		from := data.Message.Source
		p.received[from] = append(p.received[from], message{e.Sequence, data.Message.Hash()})
	case events.PeerTrusted:
		p.trusted[data.Party] = data.Keys
	case events.ModelBuilt:
		p.models[e.ID] = e
	case events.ModelSolved, events.ModelFailed:
		delete(p.models, e.Cause)
	case events.DeadlineSet:
		// Counting from now gives peers the full wait after a restart, and is proof against a clock that jumps.
		p.timers[e.ID] = timer{e.Answer(events.DeadlinePassed{For: data.For}), time.Now().Add(time.Duration(data.After))}
	case events.DeadlinePassed:
		delete(p.timers, e.Cause)
	}
	for _, d := range p.state.Apply(e) {
		if p.stored[d.ID] == 0 {
			p.owed[d.Task] = append(p.owed[d.Task], decision{d, e.Sequence})
		}
	}
}

// nextBatch returns what the task owes for its oldest cause, if that is no later than upTo.
func (p *projection) nextBatch(task events.Task, upTo uint64) (batch []events.Draft) {
	owed := p.owed[task]
	for _, d := range owed {
		if d.after != owed[0].after || d.after > upTo || len(batch) == maxBatch {
			break
		}
		batch = append(batch, d.Draft)
	}
	return batch
}

// unfinished returns what the last event's task still owes for the same cause.
func (p *projection) unfinished() []events.Draft {
	rest := p.nextBatch(p.last.Task, everything)
	if len(rest) == 0 || rest[0].Cause != p.last.Cause {
		return nil
	}
	return rest
}

// firstOwed is the place of the first event that the task has yet to deal with.
func (p *projection) firstOwed(task events.Task) uint64 {
	if owed := p.owed[task]; len(owed) > 0 {
		return owed[0].after
	}
	return p.length() + 1
}

// firstModel is the place of the first model that has no answer, or of the next event.
func (p *projection) firstModel() uint64 {
	first := p.length() + 1
	for _, model := range p.models {
		first = min(first, model.Sequence)
	}
	return first
}
