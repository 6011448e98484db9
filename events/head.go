package events

import (
	"crypto/ed25519"
	"fmt"

	"github.com/lightpact/lightpact/network"
)

// Head is a party's signed word on how long its log is. A chain cannot show
// that its tail was cut off; a head that is kept elsewhere can.
type Head struct {
	Party     network.PartyID `json:"party"`
	Sequence  uint64          `json:"sequence"`
	Hash      Hash            `json:"hash"`
	Key       PublicKey       `json:"key"`
	Signature []byte          `json:"signature"`
}

// SignHead returns the head of a log whose last event is e.
func SignHead(e Event, key ed25519.PrivateKey) Head {
	head := Head{Party: e.Source, Sequence: e.Sequence, Hash: e.Hash(), Key: PublicKeyOf(key)}
	head.Signature = ed25519.Sign(key, head.statement())
	return head
}

// Signed reports whether the head carries a valid signature of its own Key.
// Whether that is the log's key is for the caller to check.
func (h Head) Signed() bool { return h.Key.verify(h.statement(), h.Signature) }

func (h Head) statement() []byte {
	return fmt.Appendf(nil, "lightpact head v1\n%s\n%d\n%s", h.Party, h.Sequence, h.Hash)
}
