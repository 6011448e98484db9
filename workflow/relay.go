package workflow

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow/internal/delta"
	"github.com/lightpact/lightpact/workflow/internal/parcel"
)

// Errors that [Link.Err] wraps when the peer answers, but waiting will not help.
var (
	ErrRefused  = errors.New("the peer refuses the next message")
	ErrDiverged = errors.New("the peer holds a message from this party that its log does not; " +
		"the log was lost, restored from an older copy, or rewritten")
)

var errNotConnected = errors.New("is not connected")

// linkTimeout is how long a relay waits for a gate on a fast link before it asks afresh.
const linkTimeout = 3 * time.Second

// relay sends one peer the events addressed to it, in order and one at a time.
// The peer's gate says how many it holds, so neither side keeps a cursor that could be wrong.
type relay struct {
	*Engine
	peer network.PartyID
	gate *parcel.Caller
	// held is how many messages the peer has stored, if placed is set.
	held   uint64
	placed bool
	// unpacks is whether the gate takes compressed messages.
	unpacks bool
	// checked is set once the peer is known to hold no message that the log lacks.
	checked *atomic.Bool
}

func (e *Engine) newRelay(peer network.PartyID, conn *nats.Conn, checked *atomic.Bool) *relay {
	gate := &parcel.Caller{Conn: conn, Subject: subjectTo(peer), Timeout: linkTimeout}
	return &relay{Engine: e, peer: peer, gate: gate, checked: checked}
}

func (e *Engine) startRelay(peer network.PartyID, conn *nats.Conn, checked *atomic.Bool) {
	r := e.newRelay(peer, conn, checked)
	r.gate.OnPart = func() {
		r.noteMoving(peer)
		r.report(nil)
	}
	r.report(errors.New("not connected yet"))
	e.running.Go(func() {
		e.follow(relayName(peer), func(upTo uint64) error {
			err := r.deliver(upTo)
			if err != nil && e.Err() == nil {
				r.placed = false
				r.report(err)
			}
			return err
		})
	})
}

func (r *relay) deliver(upTo uint64) error {
	// A sweep asks even with nothing to send, which is the link's heartbeat.
	if !r.placed || upTo == everything {
		if err := r.send(nil); err != nil {
			return err
		}
	}
	for {
		next, ok := r.message(r.held + 1)
		if !ok || next.sequence > upTo {
			r.report(nil)
			return nil
		}
		raw, err := r.pack(r.held + 1)
		if err != nil {
			return err
		}
		before := r.held
		if err := r.send(raw); err != nil {
			return err
		}
		if r.held <= before {
			return fmt.Errorf("%s held %d messages and now holds %d; sending the rest again", r.peer, before, r.held)
		}
		r.noteDelivered(r.peer, next.sequence)
		r.report(nil)
	}
}

// pack returns the n-th message as it travels: compressed against the one before it,
// and the last of its own type. The peer holds both, and neither was meant for anyone else.
func (r *relay) pack(n uint64) ([]byte, error) {
	raw, err := r.bytes(n)
	if err != nil || !r.unpacks {
		return raw, err
	}
	alike := n - 1
	r.read(func(p *projection) {
		sent := p.sent[r.peer]
		for alike > 0 && sent.nth(alike).kind != sent.nth(n).kind {
			alike--
		}
	})
	if alike == n-1 {
		return delta.Pack(raw, r.bytes, alike)
	}
	return delta.Pack(raw, r.bytes, n-1, alike)
}

// bytes reads the n-th message to the peer.
func (r *relay) bytes(n uint64) ([]byte, error) {
	m, _ := r.message(n)
	raw, err := r.log.event(r.ctx, m.sequence)
	if err != nil {
		return nil, fmt.Errorf("reading event %d: %w", m.sequence, err)
	}
	return raw, nil
}

// send returns once the gate has stored the message, and checks the gate's position against the log.
func (r *relay) send(raw []byte) error {
	reply, err := r.gate.Call(r.ctx, raw)
	switch {
	case errors.As(err, new(parcel.Refusal)):
		return fmt.Errorf("%w: %w", ErrRefused, err)
	case errors.Is(err, nats.ErrNoResponders):
		return fmt.Errorf("%s %w", r.peer, errNotConnected)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%s does not answer", r.peer)
	case err != nil:
		return fmt.Errorf("%s: %w", r.peer, err)
	}
	var at position
	if err := json.Unmarshal(reply, &at); err != nil {
		return fmt.Errorf("%s gave a malformed answer", r.peer)
	}
	held := events.Mark{Epoch: at.Epoch, Count: at.Received, Last: at.Last}
	if !r.hasSent(r.peer, held) && !r.isBehind() {
		// The log may only be ahead of what is folded.
		if err := r.withTurn(r.ctx, func() error { return r.catchUp(r.ctx) }); err != nil {
			return err
		}
	}
	if !r.hasSent(r.peer, held) {
		r.noteBehind(r.peer)
		return fmt.Errorf("message %d to %s: %w", at.Received, r.peer, ErrDiverged)
	}
	r.checked.Store(true)
	switch {
	case at.Behind:
		return fmt.Errorf("%s has lost part of its log, and decides nothing until its operator recovers it", r.peer)
	case r.isBehind():
		return r.lastFault()
	}
	r.read(func(p *projection) {
		r.held = 0
		if at.Epoch == p.Epoch() {
			r.held = at.Received
		}
	})
	r.placed = true
	r.unpacks = at.Unpacks
	return nil
}

// message finds the n-th message to the peer.
func (r *relay) message(n uint64) (m message, ok bool) {
	r.read(func(p *projection) { m = p.sent[r.peer].nth(n) })
	return m, m.sequence > 0
}

func (r *relay) report(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	was := r.links[r.peer]
	now := Link{Peer: r.peer, Up: err == nil, Since: was.Since, Err: err, Delivered: r.held}
	if now.Up != was.Up || was.Since.IsZero() {
		now.Since = time.Now()
	}
	if now.Up != was.Up {
		r.logger.Info("link changed", "peer", r.peer, "up", now.Up)
	}
	if now.Up != was.Up || now.Delivered != was.Delivered || fmt.Sprint(err) != fmt.Sprint(was.Err) {
		r.links[r.peer] = now
		r.announce()
	}
}
