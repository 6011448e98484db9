package store

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"path/filepath"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow"
)

// openStore returns [ErrNotFound] for a store that was begun but holds nothing.
func openStore(dir string) (Log, error) {
	// The head is read first, so that a store in use cannot seem shorter than it.
	head, err := ReadHead(dir)
	if err != nil {
		return Log{}, err
	}
	log := Log{Path: dir, Head: head, Raw: func(ctx context.Context) iter.Seq2[[]byte, error] {
		return newReader(dir, head).raw(ctx)
	}}
	if head != nil && head.Signed() {
		log.Party = head.Party
		return log, nil
	}
	for raw, err := range log.Raw(context.Background()) {
		first, parseErr := events.Parse(raw)
		log.Party = first.Source
		if err != nil || parseErr != nil {
			log.Party = network.PartyID(filepath.Base(dir))
		}
		return log, nil
	}
	if !isBlank(filepath.Join(dir, headFile)) {
		log.Party = network.PartyID(filepath.Base(dir))
		return log, nil
	}
	return Log{}, ErrNotFound
}

// reader reads a store's events from its files, once, and changes nothing.
type reader struct {
	dir string
	// promised is the length that a signed head gives, or 0.
	promised uint64
	objects  objects
	// remnants hold no event that the log is known to have had.
	remnants []remnant
	// skipped are the blocks to start after.
	skipped verified
	// oversized names the events so far that came from the object store.
	oversized []events.Hash
	// afterBlock, if set, is called once all of a block has been yielded.
	afterBlock func(*block)
}

func newReader(dir string, head *events.Head) *reader {
	r := &reader{dir: dir, objects: objects{dir: dir}}
	if head != nil && head.Signed() {
		r.promised = head.Sequence
	}
	return r
}

func (r *reader) raw(ctx context.Context) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for message, err := range r.committed() {
			raw := message.body
			if name := message.field(objectHeader); name != "" {
				raw, err = r.objects.get(events.Hash(name))
				r.oversized = append(r.oversized, events.Hash(name))
			}
			if err == nil {
				err = ctx.Err()
			}
			if err != nil && !errors.Is(err, workflow.ErrMissing) {
				err = fmt.Errorf("reading %s: %w", r.dir, err)
			}
			if !yield(raw, err) || err != nil {
				return
			}
		}
	}
}

// committed leaves out an atomic batch that the files end in the middle of. The broker finishes that.
func (r *reader) committed() iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		var held []record
		for message, err := range r.messages {
			uncommitted := message.field("Nats-Batch-Id") != "" && message.field("Nats-Batch-Commit") == ""
			if uncommitted && message.sequence > r.promised {
				held = append(held, message)
				continue
			}
			for _, earlier := range held {
				if !yield(earlier, nil) {
					return
				}
			}
			held = nil
			if !yield(message, err) {
				return
			}
		}
	}
}

// messages yields those of the log's stream, and ends with [workflow.ErrMissing] where it would skip one.
func (r *reader) messages(yield func(record, error) bool) {
	length := r.skipped.Length
	missing := func(place remnant) {
		yield(record{}, fmt.Errorf("%w (%s, from byte %d)", workflow.ErrMissing, place.path, place.at))
	}
	for b, err := range blocks(r.dir, logStream, len(r.skipped.Blocks)) {
		if err != nil {
			yield(record{}, err)
			return
		}
		for message := range b.records {
			if message.sequence != length+1 {
				missing(append(r.remnants, remnant{b.path, b.good})[0])
				return
			}
			if !yield(message, nil) {
				return
			}
			length++
		}
		if rest, found := b.remnant(); found && b.hasRecordInRemnant() {
			missing(rest)
			return
		} else if found {
			r.remnants = append(r.remnants, rest)
		}
		if r.afterBlock != nil {
			r.afterBlock(b)
		}
	}
	// Only a head can show that what cannot be read was never confirmed.
	if len(r.remnants) > 0 && (length < r.promised || r.promised == 0 && length > 0) {
		missing(r.remnants[len(r.remnants)-1])
	}
}
