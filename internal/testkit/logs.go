package testkit

import (
	"crypto/ed25519"
	"crypto/sha256"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// KeyOf derives a key from a name. The recorded histories are signed with these, so it must not change.
func KeyOf(party network.PartyID) ed25519.PrivateKey {
	seed := sha256.Sum256([]byte(party))
	return ed25519.NewKeyFromSeed(seed[:])
}

// IndexOf finds the first event that is a P, or the receipt of one. It returns -1 if there is none.
func IndexOf[P events.Payload](log []events.Event) int {
	return slices.IndexFunc(log, func(e events.Event) bool {
		data, _ := e.Content()
		_, ok := data.(P)
		return ok
	})
}
