package workflow

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/time/rate"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow/internal/delta"
	"github.com/lightpact/lightpact/workflow/internal/parcel"
)

// maxMessage bounds a peer's event. It is the limit on an input file, since a
// reference topology crosses whole.
const maxMessage = 64 << 20

// position is a gate's answer: how many of the peer's messages the log holds, and the hash of the last.
type position struct {
	Received uint64      `json:"received"`
	Last     events.Hash `json:"last,omitempty"`
	// Epoch is the peer's, of those messages.
	Epoch uint64 `json:"epoch,omitempty"`
	// Behind says that the gate's own party has lost messages, and takes none until it is recovered.
	Behind bool `json:"behind,omitempty"`
	// Unpacks says that the gate takes compressed messages, which that of the first release does not.
	Unpacks bool `json:"unpacks,omitempty"`
}

// errNoBase means that a message is compressed against one that the gate does not hold.
var errNoBase = errors.New("an earlier message is missing")

// gate takes one peer's messages into the log. An empty request only asks for the position.
type gate struct {
	*Engine
	peer network.PartyID
	// refusals keeps a peer from filling the log with records of its own faults.
	refusals *rate.Limiter
	// check asks the peer how far it holds this party's messages.
	check *relay
}

// subjectTo is where a party's gate listens.
func subjectTo(party network.PartyID) string {
	if party == network.Exchange {
		return toExchange
	}
	return toCarrier
}

func (e *Engine) openGate(peer network.PartyID, conn *nats.Conn, checked *atomic.Bool) error {
	const burst = 20
	g := gate{e, peer, rate.NewLimiter(rate.Every(time.Minute), burst), e.newRelay(peer, conn, checked)}
	server := parcel.Server{MaxBytes: maxMessage, Transfers: 1, Handle: g.answer, OnPart: func() { e.noteMoving(peer) }}
	return e.serve(server.Serve(conn, subjectTo(e.cfg.Party)))
}

func (g gate) answer(raw []byte) ([]byte, error) {
	if len(raw) > 0 && !g.check.checked.Load() {
		// A party that has lost its log would answer the peer's old messages a second time, and differently.
		err := g.check.send(nil)
		if err != nil && !errors.Is(err, errNotConnected) && !g.isBehind() {
			return nil, errors.New("it has yet to hear how far its own messages have come")
		}
	}
	if len(raw) > 0 && !g.isBehind() {
		err := g.unpack(raw)
		if refusal, ok := errors.AsType[parcel.Refusal](err); ok {
			g.record(raw, refusal)
			return nil, refusal
		} else if err != nil {
			// Why is this party's own business.
			return nil, errors.New("it cannot store messages just now")
		}
	}
	at := position{Unpacks: true, Behind: g.isBehind()}
	g.read(func(p *projection) {
		at.Received = p.received[g.peer].len()
		last := p.received[g.peer].nth(at.Received)
		at.Last, at.Epoch = last.hash, last.epoch
	})
	return json.Marshal(at)
}

// unpack receives a message that may be compressed. One that rests on a missing message is early.
func (g gate) unpack(packed []byte) error {
	raw, err := delta.Unpack(packed, g.bytes, maxMessage)
	switch {
	case errors.Is(err, errNoBase):
		return nil
	case errors.Is(err, delta.ErrMalformed):
		return refuse(err)
	case err != nil:
		return err
	}
	return g.receive(raw)
}

// bytes reads the n-th message from the peer, as it was signed.
func (g gate) bytes(n uint64) ([]byte, error) {
	var wanted message
	g.read(func(p *projection) { wanted = p.received[g.peer].nth(n) })
	if wanted.sequence == 0 {
		return nil, errNoBase
	}
	raw, err := g.log.event(g.ctx, wanted.sequence)
	if err != nil {
		return nil, err
	}
	receipt, err := events.Parse(raw)
	recovered, _ := receipt.Data.(events.LogRecovered)
	for _, c := range recovered.Peers {
		if i := slices.IndexFunc(c.Messages, func(m []byte) bool { return hashOf(m) == wanted.hash }); i >= 0 {
			return c.Messages[i], nil
		}
	}
	received, _ := receipt.Data.(events.MessageReceived)
	return received.Message.Bytes(), err
}

// receive stores the message if it is the peer's next. One that is early or
// repeated is no fault: the position tells the relay where to go on.
func (g gate) receive(raw []byte) error {
	m, err := events.ParseMessage(raw)
	if err != nil {
		return refuse(err)
	}
	if m.Source != g.peer {
		return refuse(fmt.Errorf("the message claims to be from %s, but came over the link of %s", m.Source, g.peer))
	}
	receipt := m.Receipt()
	return g.append(g.ctx, func() (drafts []events.Draft, err error) {
		placed := g.chain.CheckMessage(m)
		g.read(func(p *projection) {
			switch {
			case p.received[g.peer].nth(m.PeerSequence).hash == m.Hash(), errors.Is(placed, events.ErrEarly):
			case errors.Is(placed, events.ErrRepeated):
				err = fmt.Errorf("message %d from %s is stored already, with other content", m.PeerSequence, g.peer)
			case placed != nil:
				err = placed
			case p.holds(receipt.ID):
				err = fmt.Errorf("the ID %s is stored already, with other content", m.ID)
			default:
				drafts = []events.Draft{receipt}
				err = g.admit(p, receipt)
			}
		})
		if err != nil {
			return nil, refuse(err)
		}
		if len(drafts) > 0 {
			g.noteReceived(g.peer)
		}
		return drafts, nil
	})
}

func (g gate) admit(p *projection, receipt events.Draft) error {
	if err := p.Tasks.Admit(receipt); err != nil || g.peer == network.Exchange {
		return err
	}
	_, err := p.drills.admit(gateDrillsAtOnce, receipt)
	return err
}

func refuse(why error) parcel.Refusal { return parcel.Refusal{Reason: fmt.Sprintf("%.500s", why)} }

// record notes a refusal in the log, once for the same bytes.
func (g gate) record(raw []byte, refusal parcel.Refusal) {
	hash := hashOf(raw)
	id := events.NewID("refusal", string(g.peer), string(hash))
	err := g.append(g.ctx, func() (drafts []events.Draft, _ error) {
		g.read(func(p *projection) {
			if !p.holds(id) && g.refusals.Allow() {
				data := events.MessageRefused{From: g.peer, Hash: hash, Reason: refusal.Reason}
				drafts = []events.Draft{{ID: id, Correlation: id, Data: data}}
				g.logger.Warn("refused a message", "peer", g.peer, "reason", refusal.Reason)
			}
		})
		return drafts, nil
	})
	if err != nil {
		g.logger.Warn("recording a refusal", "peer", g.peer, "error", err)
	}
}
