package workflow

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"os"
	"slices"

	"github.com/lightpact/lightpact/internal/base/wholefile"
)

// A snapshot's file is a signature, then the snapshot as a gob, and then its tables. Those are
// most of its bytes, and stand apart so that they can be used where they were read to.

// tables lists the fields that grow with the log.
func (s *snapshot) tables() []*[]byte {
	tables := []*[]byte{&s.Fold.Tasks, &s.Fold.Places}
	for _, peers := range [][]peerMessages{s.Sent, s.Received} {
		for i := range peers {
			tables = append(tables, &peers[i].Table)
		}
	}
	return tables
}

// encode takes the tables out of the snapshot.
func (s *snapshot) encode() ([]byte, error) {
	var tables []byte
	for _, table := range s.tables() {
		s.TableSizes = append(s.TableSizes, len(*table))
		tables = append(tables, *table...)
		*table = nil
	}
	var head bytes.Buffer
	err := gob.NewEncoder(&head).Encode(s)
	return append(head.Bytes(), tables...), err
}

// decodeSnapshot trusts the data, if the build that wrote it is this one.
func decodeSnapshot(data []byte, build string) (*snapshot, error) {
	s, rest := new(snapshot), bytes.NewBuffer(data)
	if gob.NewDecoder(rest).Decode(s) != nil || s.Build != build {
		return nil, errors.New("another build of the program made it")
	}
	for i, table := range s.tables() {
		*table = slices.Clip(rest.Next(s.TableSizes[i]))
	}
	return s, nil
}

func snapshotStatement(data []byte) []byte {
	sum := sha256.Sum256(data)
	return append([]byte("lightpact snapshot v1\n"), sum[:]...)
}

func (s *snapshot) write(path string, key ed25519.PrivateKey) (err error) {
	s.Build, err = thisBuild()
	if err != nil {
		return err
	}
	data, err := s.encode()
	if err != nil {
		return err
	}
	return wholefile.Write(path, slices.Concat(ed25519.Sign(key, snapshotStatement(data)), data))
}

func readSnapshot(path string, key ed25519.PrivateKey) (*snapshot, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	split := min(len(data), ed25519.SignatureSize)
	signature, data := data[:split], data[split:]
	if !ed25519.Verify(key.Public().(ed25519.PublicKey), snapshotStatement(data), signature) {
		return nil, errors.New("it is damaged, or was not signed with this key")
	}
	build, err := thisBuild()
	if err != nil {
		return nil, err
	}
	return decodeSnapshot(data, build)
}
