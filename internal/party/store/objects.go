package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/workflow"
)

// objects finds oversized events in the blocks of the object store.
type objects struct {
	dir string
	// uploads names the last upload of each event, and chunks lists the parts of each upload.
	uploads  map[events.Hash]string
	chunks   map[string][]chunk
	remnants []remnant
}

type chunk struct {
	path       string
	at, length int
}

func (o *objects) scan() error {
	*o = objects{dir: o.dir, uploads: map[events.Hash]string{}, chunks: map[string][]chunk{}}
	for b, err := range blocks(o.dir, objectStream, 0) {
		if err != nil {
			return err
		}
		for r := range b.records {
			o.add(b.path, r)
		}
		if rest, found := b.remnant(); found {
			o.remnants = append(o.remnants, rest)
		}
	}
	return nil
}

func (o *objects) add(path string, r record) {
	switch upload, isChunk := bytes.CutPrefix(r.subject, []byte(chunkPrefix)); {
	case r.isDeletion():
	case isChunk:
		o.chunks[string(upload)] = append(o.chunks[string(upload)], chunk{path, r.bodyAt, len(r.body)})
	default:
		about := describedBy(r.body)
		o.uploads[about.Name] = about.Upload
	}
}

// description is the message that follows an object's chunks.
type description struct {
	Name   events.Hash `json:"name"`
	Upload string      `json:"nuid"`
}

func describedBy(body []byte) (about description) {
	_ = json.Unmarshal(body, &about) // one that cannot be read describes no object
	return about
}

// get returns the event with this hash, or [workflow.ErrMissing].
func (o *objects) get(name events.Hash) ([]byte, error) {
	if raw, err := o.join(name); err == nil && hashOf(raw) == name {
		return raw, nil
	}
	// This is the first one asked for, or a running party has stored it since the last scan.
	if err := o.scan(); err != nil {
		return nil, err
	}
	raw, err := o.join(name)
	if err == nil && hashOf(raw) != name {
		err = fmt.Errorf("%w (it is oversized, and kept in %s)", workflow.ErrMissing, streamDir(o.dir, objectStream))
	}
	return raw, err
}

func (o *objects) join(name events.Hash) (raw []byte, err error) {
	for _, c := range o.chunks[o.uploads[name]] {
		file, err := os.Open(c.path)
		if err != nil {
			return nil, err
		}
		raw = append(raw, make([]byte, c.length)...)
		_, err = file.ReadAt(raw[len(raw)-c.length:], int64(c.at))
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, err
		}
	}
	return raw, nil
}
