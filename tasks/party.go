package tasks

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// Party is the state of one carrier or of the exchange: the fold of its log.
// It is not safe for concurrent use.
type Party struct{ state state }

// state is plain data: a tree with no pointer back up and none whose identity
// matters, so that JSON copies it whole. One of its fields is set.
type state struct {
	Carrier  *carrier  `json:",omitempty"`
	Exchange *exchange `json:",omitempty"`
}

// side is what a carrier's state and the exchange's both do.
type side interface {
	apply(*step)
	admit(events.Draft) error
	awaits(network.IncidentID, events.ID) bool
	incidents() []network.IncidentID
	roundsFinished(network.IncidentID) int
	// view leaves out the rounds, which are in the history of a known incident.
	view(network.IncidentID) (View, bool)
	history(network.IncidentID) *history
}

func (p *Party) side() side {
	if p.state.Exchange != nil {
		return p.state.Exchange
	}
	return p.state.Carrier
}

// New returns the state of a party whose log is empty.
func New(id network.PartyID) *Party {
	if id == network.Exchange {
		return &Party{state{Exchange: &exchange{Knows: map[network.PartyID]int{}}}}
	}
	return &Party{state{Carrier: &carrier{ID: id, Policy: events.PolicySet{Approval: events.Automatic}}}}
}

// MarshalJSON writes the whole state, private parts included. Its form may
// change with every build, so use it only as a copy or a cache of the log.
func (p *Party) MarshalJSON() ([]byte, error) { return json.Marshal(p.state) }

// UnmarshalJSON replaces the state with one that [Party.MarshalJSON] wrote.
func (p *Party) UnmarshalJSON(data []byte) error {
	var read state
	if err := json.Unmarshal(data, &read); err != nil {
		return err
	}
	if (read.Carrier == nil) == (read.Exchange == nil) {
		return errors.New("this is the state of neither a carrier nor the exchange")
	}
	p.state = read
	return nil
}

// Apply folds the log's next event, and returns the decisions that it causes.
// Give it every event, in order, the decisions included once they are stored.
//
// The drafts of one task must be stored all or none, and after that task's
// drafts for earlier events. Those of different tasks may interleave freely.
// An event that [Party.Admit] would refuse changes nothing, so ask that first.
func (p *Party) Apply(e events.Event) []events.Draft {
	if p.Admit(e.Draft) != nil {
		return nil
	}
	s := &step{event: e, incident: e.Incident}
	s.data, s.from = e.Content()
	p.side().apply(s)
	return s.drafts
}

// Awaits reports whether the party still waits on the timer of a deadline.set
// event. Once it does not, it never will again, and the timer need not fire.
func (p *Party) Awaits(incident network.IncidentID, deadline events.ID) bool {
	return p.side().awaits(incident, deadline)
}

// Incidents lists the party's incidents, oldest first.
func (p *Party) Incidents() []network.IncidentID { return slices.Clone(p.side().incidents()) }

// RoundsFinished is the number of the last round that the exchange has closed,
// or for which a carrier has adopted or declined a plan, or was paused.
func (p *Party) RoundsFinished(incident network.IncidentID) int {
	return p.side().roundsFinished(incident)
}

// View returns what the party knows of an incident. Later events do not change
// it. It shares memory with the party, so do not write to it.
func (p *Party) View(incident network.IncidentID) (View, bool) {
	v, known := p.side().view(incident)
	if known {
		v.Rounds = orEmpty(p.side().history(incident).all())
	}
	return v, known
}

// Notices returns those of an open incident's [View], without reading its old rounds.
func (p *Party) Notices(incident network.IncidentID) []string {
	if v, _ := p.side().view(incident); !v.Closed {
		return v.Notices
	}
	return nil
}

// Network returns the network that a carrier checks news for an incident
// against, also before that incident is open. The exchange has none.
func (p *Party) Network(incident network.IncidentID) (network.Carrier, bool) {
	if c := p.state.Carrier; c != nil && c.networkIn(incident) != nil {
		return *c.networkIn(incident), true
	}
	return network.Carrier{}, false
}
