package workflow

import (
	"context"
	"crypto/ed25519"
	"errors"
	"io/fs"

	"github.com/lightpact/lightpact/events"
)

const (
	// shortestSaved is the shortest log that is worth a snapshot.
	shortestSaved = 250
	// A running keeper takes one when its log has grown by saveEvery events, and by one part in saveEveryPart.
	saveEvery     = 1000
	saveEveryPart = 20
)

func (e *Engine) keepsSnapshots() bool { return e.cfg.Keeper != nil && e.cfg.Keeper.SnapshotFile != "" }

// loaded is what a snapshot's file held, before it is checked against the log.
type loaded struct {
	folded *projection
	chain  *events.Chain
	last   events.Hash
	err    error
}

// Preload starts to read the SnapshotFile, so that the next [Start] waits less for it.
// It is optional. Call it once Key is set, and before the slow work of opening the log.
func (k *Keeper) Preload() {
	_, _ = executable() // an error shows when the build is asked for
	result := make(chan loaded, 1)
	k.preloaded = result
	path, key := k.SnapshotFile, k.Key
	go func() { result <- loadSnapshot(path, key) }()
}

func loadSnapshot(path string, key ed25519.PrivateKey) loaded {
	s, err := readSnapshot(path, key)
	if err != nil {
		return loaded{err: err}
	}
	folded, chain, err := s.restore()
	return loaded{folded, chain, s.Last, err}
}

// resume starts the chain and the fold from the snapshot, if there is one that fits the log.
func (e *Engine) resume(ctx context.Context) {
	err := e.restoreSnapshot(ctx)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		e.logger.Info("replaying the whole log, without the snapshot", "why", err)
	}
}

func (e *Engine) restoreSnapshot(ctx context.Context) error {
	keeper := e.cfg.Keeper
	if keeper.preloaded == nil {
		keeper.Preload()
	}
	s := <-keeper.preloaded
	keeper.preloaded = nil
	if s.err != nil {
		return s.err
	}
	if keeper.Head == nil || keeper.Head.Sequence < s.folded.Len() {
		return errors.New("the log's head does not reach it")
	}
	raw, err := e.log.event(ctx, s.folded.Len())
	if err != nil {
		return err
	}
	last, err := events.Parse(raw)
	if err != nil || last.Hash() != s.last || last.Source != e.cfg.Party {
		return errors.New("it is of another log")
	}
	if keeper.Head.Sequence == last.Sequence {
		if err := checkHead(*keeper.Head, last, s.chain.Key()); err != nil {
			return err
		}
	}
	e.folded, e.chain = s.folded, s.chain
	e.folded.last = last
	e.saved = last.Sequence
	return nil
}

// saveSnapshots bounds what a start after a crash must replay.
func (e *Engine) saveSnapshots() {
	for range e.sweeps {
		var s *snapshot
		// If the turn is refused, the engine has stopped or cannot write.
		_ = e.withTurn(e.ctx, func() error {
			s = e.takeSnapshot(max(saveEvery, e.saved/saveEveryPart))
			return nil
		})
		e.writeSnapshot(s)
	}
}

// takeSnapshot returns nil unless the log has grown so much, and owes nothing. The caller holds the turn.
func (e *Engine) takeSnapshot(growth uint64) (s *snapshot) {
	e.read(func(p *projection) {
		if p.Len() < max(shortestSaved, e.saved+growth) || p.Owed() > 0 || e.fault != nil {
			return
		}
		// The chain is ahead after an event that the fold refused, or a recovery that failed.
		if e.chain.Len() != p.Len() || e.chain.Epoch() != p.Epoch() {
			return
		}
		e.saved = p.Len()
		taken, err := p.snapshot(e.chain)
		if err != nil {
			e.logger.Warn("taking a snapshot", "error", err)
			return
		}
		s = taken
	})
	return s
}

func (e *Engine) writeSnapshot(s *snapshot) {
	if s == nil {
		return
	}
	if err := s.write(e.cfg.Keeper.SnapshotFile, e.cfg.Keeper.Key); err != nil {
		e.logger.Warn("saving a snapshot, without which the next start is slower", "error", err)
	}
}
