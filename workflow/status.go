package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lightpact/lightpact/network"
)

// Status is how an engine is doing, as of the events that it has folded.
type Status struct {
	// Length counts the log's events.
	Length uint64
	// Owed counts the decisions that tasks have yet to store, and Models those that wait for a worker's answer.
	Owed, Models int
	// Links are ordered by peer. Only the keeper has any.
	Links []Link
	// Fault is why the last append failed. It is nil once the log can be written again.
	Fault error
	// Skipped names each stored event that has no effect because it should have been refused.
	Skipped []string
}

// Link is the state of the way to one peer.
type Link struct {
	Peer network.PartyID
	// Up is whether the peer's gate answers and takes messages, and Since is when that last changed.
	Up    bool
	Since time.Time
	// Err says why the link is not up.
	Err error
	// Delivered counts the messages that the peer has said it holds, and Unsent the rest.
	Delivered, Unsent uint64
}

// Idle reports whether nothing will happen until a command, a peer's message or a deadline comes.
func (s Status) Idle() bool {
	return s.Owed == 0 && s.Models == 0 && !slices.ContainsFunc(s.Links, func(l Link) bool { return l.Unsent > 0 })
}

// Status returns at once, from memory.
func (e *Engine) Status() (s Status) {
	e.read(func(p *projection) {
		s = Status{Length: p.Len(), Owed: p.Owed(), Models: len(p.Models()), Fault: e.fault}
		for _, skipped := range p.Skipped {
			s.Skipped = append(s.Skipped, skipped.String())
		}
		for _, link := range e.links {
			link.Unsent = p.sent[link.Peer].len() - link.Delivered
			s.Links = append(s.Links, link)
		}
	})
	slices.SortFunc(s.Links, func(a, b Link) int { return cmp.Compare(a.Peer, b.Peer) })
	return s
}

// Ready returns nil if the broker answers and the last append did not fail.
func (e *Engine) Ready(ctx context.Context) error {
	if err := cmp.Or(e.Err(), e.lastFault()); err != nil {
		return err
	}
	if _, err := e.log.Len(ctx); err != nil {
		return fmt.Errorf("%w: %w", ErrUnwritable, err)
	}
	return nil
}

// Lag asks the broker how many messages each of the party's durable consumers
// has yet to finish. Their names are like task1-collect, workers and relay-exchange.
func (e *Engine) Lag(ctx context.Context) (map[string]uint64, error) {
	lag := map[string]uint64{}
	for _, spec := range e.consumerSpecs() {
		consumer, err := e.log.consumer(ctx, spec.config.Durable)
		if err != nil {
			return nil, fmt.Errorf("consumer %s: %w", spec.config.Durable, err)
		}
		info := consumer.CachedInfo()
		lag[info.Config.Durable] = info.NumPending + uint64(info.NumAckPending)
	}
	return lag, nil
}

func (e *Engine) lastFault() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.fault
}

func (e *Engine) setFault(err error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if err == nil && e.fault == nil || errors.Is(e.fault, errHalted) || errors.Is(e.fault, ErrDiverged) {
		return
	}
	if err != nil && e.fault == nil {
		e.logger.Error("appending failed", "error", err)
	}
	e.fault = err
	e.announce()
}
