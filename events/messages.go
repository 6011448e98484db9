package events

import (
	"errors"

	"github.com/lightpact/lightpact/network"
)

// MessageReceived holds a peer's event. Its JSON is that event, byte for byte,
// so that the peer's signature can be checked from this log alone.
type MessageReceived struct {
	Message Event
}

// Type implements [Payload].
func (MessageReceived) Type() Type { return "lightpact.message.received.v1" }

// MarshalJSON returns the message's signed bytes.
func (m MessageReceived) MarshalJSON() ([]byte, error) {
	if m.Message.raw == nil {
		return nil, errors.New("the message was never sealed")
	}
	return m.Message.raw, nil
}

// UnmarshalJSON parses the message, which must be of a type that crosses.
func (m *MessageReceived) UnmarshalJSON(data []byte) (err error) {
	m.Message, err = ParseMessage(data)
	return err
}

// MessageRefused records a peer's event that the gate turned away.
type MessageRefused struct {
	From network.PartyID `json:"from"`
	// Hash is the SHA-256 of the refused bytes.
	Hash   Hash   `json:"hash"`
	Reason string `json:"reason"`
}

// Type implements [Payload].
func (MessageRefused) Type() Type { return "lightpact.message.refused.v1" }
