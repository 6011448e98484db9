package workflow

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lightpact/lightpact/events"
)

// catchUp folds whatever the log holds beyond the chain. The caller holds the turn.
func (e *Engine) catchUp(ctx context.Context) error {
	var head *events.Head
	known := e.chain.Len()
	if e.cfg.Keeper != nil {
		head = e.cfg.Keeper.Head
	}
	var length uint64
	err := e.log.retryDuringElection(ctx, func() (err error) {
		length, err = e.log.Len(ctx)
		if err == nil && length < known {
			lost := fmt.Errorf("the broker has lost it: the log had %d events", known)
			return &DamageError{e.cfg.Party, length + 1, lost}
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
		if err := e.fold(event); err != nil {
			return err
		}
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

// watch polls for what no consumer reports: a log that another process has
// appended to or that has shrunk, a cluster that has recovered, a job that was dropped.
func (e *Engine) watch() {
	for range e.sweeps {
		length, err := e.log.Len(e.ctx)
		if err == nil && length != e.length() {
			err = e.withTurn(e.ctx, func() error { return e.catchUp(e.ctx) })
		}
		if err == nil && e.log.clustered() {
			e.setFault(nil)
		}
		if err == nil && e.cfg.Keeper != nil {
			err = e.redeliverJobs(e.ctx)
		}
		if err != nil && e.Err() == nil {
			e.logger.Debug("checking the log", "error", err)
		}
	}
}

// sweeps yields at a steady pace until the engine stops.
func (e *Engine) sweeps(yield func() bool) {
	ticks := time.NewTicker(sweepEvery)
	defer ticks.Stop()
	for {
		select {
		case <-ticks.C:
			if !yield() {
				return
			}
		case <-e.Done():
			return
		}
	}
}
