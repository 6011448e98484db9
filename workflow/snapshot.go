package workflow

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"maps"
	"os"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/wholefile"
	"github.com/lightpact/lightpact/internal/fold"
	"github.com/lightpact/lightpact/network"
)

// snapshot is a chain and a projection as plain data. Its file is a signature, and then this as a gob.
type snapshot struct {
	Build string
	// Last is the hash of the last event folded.
	Last  events.Hash
	Chain []byte
	Fold  fold.Snapshot

	Sent, Received map[network.PartyID][]message
	Settings       [][]byte
	Trusted        map[network.PartyID][]events.PublicKey
	KnownDrills    map[network.IncidentID]bool
	RecentDrills   map[network.PartyID]tally
	GivenBack      map[network.PartyID]events.Mark
	Keys           []events.PublicKey
}

// snapshot shares nothing that a later event changes: the lists of messages are only appended to.
func (p *projection) snapshot(chain *events.Chain) (*snapshot, error) {
	s := &snapshot{
		Last: p.last.Hash(), Sent: maps.Clone(p.sent), Received: maps.Clone(p.received),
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

// restore takes the last event that the snapshot had folded, as the log holds it.
func (s *snapshot) restore(last events.Event) (*projection, *events.Chain, error) {
	state, err := fold.Restore(last.Source, s.Fold)
	if err != nil {
		return nil, nil, err
	}
	p := newProjection(last.Source)
	p.State = state
	p.last = last
	p.keys = s.Keys
	maps.Copy(p.sent, s.Sent)
	maps.Copy(p.received, s.Received)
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

func snapshotStatement(data []byte) []byte {
	sum := sha256.Sum256(data)
	return append([]byte("lightpact snapshot v1\n"), sum[:]...)
}

func (s *snapshot) write(path string, key ed25519.PrivateKey) (err error) {
	s.Build, err = thisBuild()
	if err != nil {
		return err
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(s); err != nil {
		return err
	}
	return wholefile.Write(path, slices.Concat(ed25519.Sign(key, snapshotStatement(data.Bytes())), data.Bytes()))
}

func readSnapshot(path string, key ed25519.PrivateKey) (*snapshot, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	split := min(len(data), ed25519.SignatureSize)
	signature, data := data[:split], data[split:]
	if !ed25519.Verify(key.Public().(ed25519.PublicKey), snapshotStatement(data), signature) {
		return nil, errors.New("it is damaged, or was not signed with this key")
	}
	build, err := thisBuild()
	if err != nil {
		return nil, err
	}
	s := new(snapshot)
	if gob.NewDecoder(bytes.NewReader(data)).Decode(s) != nil || s.Build != build {
		return nil, errors.New("another build of the program made it")
	}
	return s, nil
}
