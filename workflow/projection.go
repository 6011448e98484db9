package workflow

import (
	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/fold"
	"github.com/lightpact/lightpact/network"
)

// projection is the fold of a log, and what only a running party needs besides. A [snapshot] holds all of it.
type projection struct {
	*fold.State
	last events.Event
	// timers holds the deadlines that may yet pass.
	timers map[events.ID]*timer
	// sent and received list each peer's messages in their latest epoch.
	sent, received map[network.PartyID]messages
	// settings holds the last event of each type that came from the configuration.
	settings map[events.Type]events.Event
	trusted  map[network.PartyID][]events.PublicKey
	drills   drills
	// givenBack is how far each peer held this party's messages at its last recovery.
	givenBack map[network.PartyID]events.Mark
	// keys are all that have signed the log.
	keys []events.PublicKey
}

func newProjection(party network.PartyID) *projection {
	return &projection{
		State: fold.New(party), timers: map[events.ID]*timer{},
		sent: map[network.PartyID]messages{}, received: map[network.PartyID]messages{},
		settings: map[events.Type]events.Event{}, trusted: map[network.PartyID][]events.PublicKey{},
		givenBack: map[network.PartyID]events.Mark{},
		drills:    drills{map[network.IncidentID]bool{}, map[network.PartyID]tally{}},
	}
}

func (p *projection) apply(e events.Event) (fold.Effect, error) {
	newEpoch := e.Epoch > p.Epoch()
	effect, err := p.Apply(e)
	if err != nil {
		return effect, err
	}
	p.last = e
	p.drills.note(e)
	if newEpoch {
		clear(p.sent)
	}
	if e.To != "" {
		p.sent[e.To] = p.sent[e.To].with(e, e.Sequence)
	}
	if e.Actor == configuration {
		p.settings[e.Data.Type()] = e
	}
	switch data := e.Data.(type) {
	case events.MessageReceived:
		p.noteReceived(data.Message, e.Sequence)
	case events.LogRecovered:
		p.noteRecovered(data, e.Sequence)
	case events.LogOpened:
		p.keys = append(p.keys, data.Key)
	case events.KeyReplaced:
		p.keys = append(p.keys, data.Key)
	case events.PeerTrusted:
		p.trusted[data.Party] = data.Keys
	case events.DeadlineSet:
		p.timers[e.ID] = newTimer(e, data)
	case events.DeadlinePassed:
		delete(p.timers, e.Cause)
	}
	return effect, nil
}

func (p *projection) noteReceived(m events.Event, storedIn uint64) {
	if m.PeerSequence == 1 {
		p.received[m.Source] = nil
	}
	p.received[m.Source] = p.received[m.Source].with(m, storedIn)
}

func (p *projection) noteRecovered(recovered events.LogRecovered, storedIn uint64) {
	clear(p.timers)
	for _, c := range recovered.Peers {
		p.givenBack[c.Party] = c.Held
		p.received[c.Party] = nil
		for _, m := range c.Events() {
			if m.Source == c.Party {
				p.noteReceived(m, storedIn)
			}
		}
	}
}

func (p *projection) holds(id events.ID) bool { return p.Sequence(id) > 0 }

// firstModel is the place of the first model that has no answer, or of the next event.
func (p *projection) firstModel() uint64 {
	if models := p.Models(); len(models) > 0 {
		return models[0].Sequence
	}
	return p.Len() + 1
}
