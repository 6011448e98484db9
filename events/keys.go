package events

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"

	"github.com/lightpact/lightpact/network"
)

// PublicKey is a party's Ed25519 key. As text it is base64.
type PublicKey [ed25519.PublicKeySize]byte

// PublicKeyOf returns the public half of a signing key.
func PublicKeyOf(key ed25519.PrivateKey) PublicKey {
	return PublicKey(key[ed25519.SeedSize:])
}

func (k PublicKey) String() string { return base64.StdEncoding.EncodeToString(k[:]) }

// Fingerprint is the key's SHA-256, for people to compare.
func (k PublicKey) Fingerprint() string {
	sum := sha256.Sum256(k[:])
	return "SHA256:" + base64.RawStdEncoding.EncodeToString(sum[:])
}

// MarshalText writes the key in base64.
func (k PublicKey) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText reads a key in base64.
func (k *PublicKey) UnmarshalText(text []byte) error {
	decoded, err := base64.StdEncoding.DecodeString(string(text))
	if err != nil || len(decoded) != len(k) {
		return errors.New("expected an Ed25519 public key: 32 bytes in base64")
	}
	*k = PublicKey(decoded)
	return nil
}

func (k PublicKey) verify(message, signature []byte) bool {
	return ed25519.Verify(k[:], message, signature)
}

// ReplaceKey returns the payload that hands a party's log from one key to the
// next. Seal it, and all that follows, with the next key.
func ReplaceKey(party network.PartyID, old ed25519.PrivateKey, next PublicKey) KeyReplaced {
	return KeyReplaced{Key: next, Endorsement: ed25519.Sign(old, endorsement(party, next))}
}

func endorsement(party network.PartyID, next PublicKey) []byte {
	return fmt.Appendf(nil, "lightpact key v1\n%s\n%s", party, next)
}
