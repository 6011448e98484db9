package store

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow"
)

// Prepare makes the store in dir safe for a broker to open. The caller holds its lock, and gives
// a signed head or none. If the log is damaged, the error is a [*DamageError] and nothing has changed.
// Otherwise whatever else is damaged is copied aside, reported to the logger, and rebuilt.
func Prepare(ctx context.Context, dir string, party network.PartyID, head *events.Head, logger *slog.Logger) error {
	r := newReader(dir, head)
	length, err := r.verify(ctx, party, head)
	if err != nil {
		return err
	}
	if length == 0 && !isBlank(filepath.Join(dir, headFile)) {
		return &DamageError{Party: party, Sequence: 1, Err: errors.New("the store has a head, but no events")}
	}
	if r.objects.uploads == nil {
		if err := r.objects.scan(); err != nil {
			return err
		}
	}
	m := mender{dir: dir, logger: logger}
	for _, rest := range append(r.remnants, r.objects.remnants...) {
		if err := m.cut(rest); err != nil {
			return err
		}
	}
	for _, stream := range []string{logStream, objectStream} {
		if err := m.mendStream(ctx, stream); err != nil {
			return err
		}
	}
	if err := m.dropBadConsumers(length); err != nil {
		return err
	}
	return m.clearBadHead(length > 1)
}

// PrepareRemote is [Prepare] for a folder that holds only the head, since the log is in a cluster.
func PrepareRemote(dir string, logger *slog.Logger) error {
	m := mender{dir: dir, logger: logger}
	return m.clearBadHead(false)
}

// Verify checks the log in dir as [Prepare] does, and mends nothing. The next start then has less to check.
func Verify(ctx context.Context, dir string, party network.PartyID) error {
	head, err := ReadHead(dir)
	if err == nil {
		_, err = newReader(dir, head).verify(ctx, party, head)
	}
	return err
}

// verify checks that the log's hashes lead to the head, and returns its length.
func (r *reader) verify(ctx context.Context, party network.PartyID, head *events.Head) (uint64, error) {
	r.skipped = r.readVerified()
	length, err := r.followHashes(ctx, head)
	if err != nil && r.skipped.Length > 0 {
		// The record may be at fault, and not the log.
		*r = *newReader(r.dir, head)
		length, err = r.followHashes(ctx, head)
	}
	if errors.Is(err, workflow.ErrMissing) {
		return 0, &DamageError{Party: party, Sequence: length + 1, Err: err}
	} else if !errors.Is(err, errUnlinked) {
		return length, err
	}
	// The full check says which event is at fault.
	*r = *newReader(r.dir, head)
	length = 0
	for _, err := range workflow.Verify(party, r.raw(ctx), head) {
		if err != nil {
			return 0, err
		}
		length++
	}
	return length, nil
}

var errUnlinked = errors.New("the hashes do not lead to the head")

// followHashes follows them from the skipped blocks, and returns how far it came.
// If they lead to the head, it records the blocks that end before the head as verified.
func (r *reader) followHashes(ctx context.Context, head *events.Head) (length uint64, err error) {
	known := r.skipped
	chain := links{known.Length, known.Last}
	r.oversized = known.Oversized
	r.afterBlock = func(b *block) {
		if chain.length < r.promised && len(r.remnants) == 0 {
			known = verified{append(known.Blocks, b.sum()), chain.length, chain.last, r.oversized}
		}
	}
	for raw, err := range r.raw(ctx) {
		if err != nil {
			return chain.length, err
		}
		if !chain.add(raw) || chain.length == r.promised && chain.last != head.Hash {
			return 0, errUnlinked
		}
	}
	if chain.length < r.promised {
		return 0, errUnlinked
	}
	if len(known.Blocks) > len(r.skipped.Blocks) {
		_ = known.write(r.dir) // without it, the next check is only slower
	}
	return chain.length, nil
}

// isBlank reports whether a file is missing or has never been written to.
func isBlank(path string) bool {
	data, err := os.ReadFile(path)
	return errors.Is(err, fs.ErrNotExist) || err == nil && len(bytes.Trim(data, "\x00")) == 0
}
