package workflow

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lightpact/lightpact/events"
)

// ErrUnwritable is wrapped by the error of an append that the broker did not
// confirm. The events may be stored all the same, so it is right to submit them again.
var ErrUnwritable = errors.New("the log cannot be written")

// errHalted marks a write that a lone broker refused.
var errHalted = errors.New("nothing that was confirmed is lost; free some space or mend the disk, then start again")

func (e *Engine) withTurn(ctx context.Context, do func() error) error {
	select {
	case e.turn <- struct{}{}:
		defer func() { <-e.turn }()
	case <-ctx.Done():
		return ctx.Err()
	case <-e.Done():
	}
	if err := e.Err(); err != nil {
		return err
	}
	// A broker that failed to write may still serve the event from memory. To
	// act on it, or sign a head for it, would promise what the disk does not hold.
	if fault := e.lastFault(); errors.Is(fault, errHalted) {
		return fault
	}
	return do()
}

// append is the only way into the log. It asks choose what to store, given the
// log as it is, and stores that all or none. If the log turns out to have moved
// on, it catches up and asks again: a publish that timed out but was stored is
// then found by its ID, and is not stored twice.
func (e *Engine) append(ctx context.Context, choose func() ([]events.Draft, error)) error {
	return e.withTurn(ctx, func() error {
		giveUp := time.Now().Add(electionTime)
		var wait backoff
		for {
			drafts, err := choose()
			if err != nil || len(drafts) == 0 {
				return err
			}
			sealed, chain, err := e.seal(drafts)
			if err != nil {
				return err
			}
			// Once sent, an append is seen through, so that a clean stop leaves the head at the log's end.
			err = e.log.Append(context.WithoutCancel(ctx), sealed...)
			if err == nil {
				e.chain = chain
				return e.adopt(sealed)
			}
			if !errors.Is(err, ErrRaceLost) && !e.log.clustered() {
				if errors.As(err, new(*jetstream.APIError)) {
					err = fmt.Errorf("%w; %w", err, errHalted)
				}
				return e.unwritable(err)
			}
			if time.Now().After(giveUp) || !wait.pause(ctx) || e.Err() != nil {
				return e.unwritable(err)
			}
			if err := e.catchUp(ctx); err != nil {
				return e.unwritable(err)
			}
		}
	})
}

func (e *Engine) seal(drafts []events.Draft) ([]events.Event, *events.Chain, error) {
	chain, now := e.chain.Clone(), time.Now()
	sealed := make([]events.Event, len(drafts))
	for i, d := range drafts {
		event, err := chain.Seal(d, now, e.cfg.Keeper.Key)
		if err == nil {
			// Folding what was parsed, as after a restart, shares no memory with the caller and stores nothing unreadable.
			sealed[i], err = events.Parse(event.Bytes())
		}
		if err != nil {
			return nil, nil, fmt.Errorf("sealing %s: %w", d.Data.Type().Name(), err)
		}
	}
	return sealed, chain, nil
}

// adopt takes in events that are stored and that the chain has passed.
func (e *Engine) adopt(stored []events.Event) error {
	err := e.saveHead(stored[len(stored)-1])
	e.fold(stored...)
	if err != nil {
		return e.unwritable(err)
	}
	e.setFault(nil)
	return nil
}

func (e *Engine) saveHead(last events.Event) error {
	keeper := e.cfg.Keeper
	if keeper == nil || keeper.SaveHead == nil || events.PublicKeyOf(keeper.Key) != e.chain.Key() {
		return nil
	}
	return keeper.SaveHead(events.SignHead(last, keeper.Key))
}

func (e *Engine) fold(stored ...events.Event) {
	e.mu.Lock()
	defer e.mu.Unlock()
	timers := len(e.folded.timers)
	for _, event := range stored {
		e.folded.fold(event)
	}
	if len(e.folded.timers) != timers {
		select {
		case e.newTimer <- struct{}{}:
		default:
		}
	}
	e.announce()
}

// catchUp folds whatever the log holds beyond the chain. The caller holds the turn.
func (e *Engine) catchUp(ctx context.Context) error {
	var head *events.Head
	known := e.chain.Len()
	if known == 0 && e.cfg.Keeper != nil {
		head = e.cfg.Keeper.Head
	}
	var length uint64
	err := e.log.persist(ctx, func() (err error) {
		if length, err = e.log.Len(ctx); err == nil && length < known {
			return &DamageError{e.cfg.Party, length + 1, fmt.Errorf("the broker has lost it: the log had %d events", known)}
		}
		return err
	})
	if err != nil {
		return e.stopIfDamaged(ctx, err)
	}
	var last events.Event
	for event, err := range verifyFrom(e.chain, e.cfg.Party, e.log.Read(ctx, known+1, length), head) {
		if err != nil {
			return e.stopIfDamaged(ctx, err)
		}
		e.fold(event)
		last = event
	}
	if length == known {
		return nil
	}
	return e.saveHead(last)
}

func (e *Engine) stopIfDamaged(ctx context.Context, err error) error {
	if errors.As(err, new(*DamageError)) && ctx.Err() == nil {
		e.stop(err)
	}
	return err
}

// reach returns once the event with this number is folded.
func (e *Engine) reach(ctx context.Context, sequence uint64) error {
	if e.length() >= sequence {
		return nil
	}
	return e.withTurn(ctx, func() error {
		if e.chain.Len() >= sequence {
			return nil
		}
		if err := e.catchUp(ctx); err != nil || e.chain.Len() >= sequence {
			return err
		}
		return fmt.Errorf("the log has no event %d", sequence)
	})
}

func (e *Engine) unwritable(cause error) error {
	err := fmt.Errorf("%w: %w", ErrUnwritable, cause)
	e.setFault(err)
	return err
}

// watch notices what no consumer would tell of: a log that another process has
// appended to or that has shrunk, a cluster that has recovered, a job that was dropped.
func (e *Engine) watch() {
	ticks := time.NewTicker(sweepEvery)
	defer ticks.Stop()
	for {
		select {
		case <-ticks.C:
		case <-e.Done():
			return
		}
		length, err := e.log.Len(e.ctx)
		if err == nil && length != e.length() {
			err = e.withTurn(e.ctx, func() error { return e.catchUp(e.ctx) })
		}
		if err == nil && e.log.clustered() {
			e.setFault(nil)
		}
		if err == nil && e.cfg.Keeper != nil {
			err = e.rescueJobs(e.ctx)
		}
		if err != nil && e.Err() == nil {
			e.logger.Debug("checking the log", "error", err)
		}
	}
}
