package workflow

import (
	"errors"
	"maps"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/fold"
	"github.com/lightpact/lightpact/network"
)

// snapshot is a chain and a projection as plain data.
type snapshot struct {
	Build string
	// TableSizes is set in its file.
	TableSizes []int

	Party network.PartyID
	// Last is the hash of the last event folded.
	Last  events.Hash
	Chain []byte
	Fold  fold.Snapshot

	Sent, Received []peerMessages
	Settings       [][]byte
	Trusted        map[network.PartyID][]events.PublicKey
	KnownDrills    map[network.IncidentID]bool
	RecentDrills   map[network.PartyID]tally
	GivenBack      map[network.PartyID]events.Mark
	Keys           []events.PublicKey
}

type peerMessages struct {
	Peer  network.PartyID
	Table []byte
}

func listPeers(byPeer map[network.PartyID]messages) (list []peerMessages) {
	for peer, table := range byPeer {
		list = append(list, peerMessages{peer, table})
	}
	return list
}

// snapshot shares nothing that a later event changes.
func (p *projection) snapshot(chain *events.Chain) (*snapshot, error) {
	s := &snapshot{
		Party: p.last.Source, Last: p.last.Hash(), Sent: listPeers(p.sent), Received: listPeers(p.received),
		Trusted: maps.Clone(p.trusted), GivenBack: maps.Clone(p.givenBack), Keys: slices.Clone(p.keys),
		KnownDrills: maps.Clone(p.drills.known), RecentDrills: maps.Clone(p.drills.recent),
	}
	for _, e := range p.settings {
		s.Settings = append(s.Settings, e.Bytes())
	}
	var chainErr, foldErr error
	s.Chain, chainErr = chain.MarshalJSON()
	s.Fold, foldErr = p.Snapshot()
	return s, errors.Join(chainErr, foldErr)
}

// restore leaves the projection's last event to the caller, who has the log.
func (s *snapshot) restore() (*projection, *events.Chain, error) {
	state, err := fold.Restore(s.Party, s.Fold)
	if err != nil {
		return nil, nil, err
	}
	p := newProjection(s.Party)
	p.State = state
	p.keys = s.Keys
	for _, sent := range s.Sent {
		p.sent[sent.Peer] = sent.Table
	}
	for _, received := range s.Received {
		p.received[received.Peer] = received.Table
	}
	maps.Copy(p.givenBack, s.GivenBack)
	maps.Copy(p.trusted, s.Trusted)
	maps.Copy(p.drills.known, s.KnownDrills)
	maps.Copy(p.drills.recent, s.RecentDrills)
	for _, e := range p.Deadlines() {
		p.timers[e.ID] = newTimer(e, e.Data.(events.DeadlineSet))
	}
	for _, raw := range s.Settings {
		e, err := events.Parse(raw)
		if err != nil {
			return nil, nil, err
		}
		p.settings[e.Data.Type()] = e
	}
	chain := new(events.Chain)
	return p, chain, chain.UnmarshalJSON(s.Chain)
}
