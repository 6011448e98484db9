package workflow

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// hasSent reports whether the log knows of the last message that a peer holds.
func (e *Engine) hasSent(peer network.PartyID, held events.Mark) (known bool) {
	e.read(func(p *projection) {
		sent, given := p.sent[peer], p.givenBack[peer]
		switch {
		case held.Count == 0:
			known = true
		case held.Epoch == p.Epoch():
			known = held.Count <= sent.len() && sent.nth(held.Count).hash == held.Last
		default:
			known = held == given || held.Compare(given) < 0
		}
	})
	return known
}

// noteBehind stops the party from storing anything more, once it is proven that its log lacks a message that it sent.
// Without proof, any carrier could halt the exchange by claiming to hold one.
func (e *Engine) noteBehind(peer network.PartyID) {
	proven := e.cfg.Party != network.Exchange
	if !proven && !e.isBehind() {
		c, err := e.fetchCorrespondence(e.ctx, peer)
		proven = err == nil && !e.hasSent(peer, c.Held) && slices.ContainsFunc(c.Events(), func(m events.Event) bool {
			return m.Mark() == c.Held && m.Source == e.cfg.Party && e.mayHaveSigned(m)
		})
	}
	if proven {
		e.setFault(fmt.Errorf("%w: %w; it decides nothing until you stop it and run lightpact recover",
			ErrUnwritable, ErrDiverged))
	}
}

func (e *Engine) isBehind() bool { return errors.Is(e.lastFault(), ErrDiverged) }
