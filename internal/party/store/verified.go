package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/wholefile"
)

const verifiedFile = "verified.json"

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// verified records the first blocks of a log, once their hashes have been followed to a head. The broker
// writes only to the last block, so a checksum shows that the others are as they were, ten times as quickly.
// It is only a cache: if anything does not fit, the whole log is verified.
type verified struct {
	Blocks []blockSum `json:"blocks"`
	// Length and Last are those of the log at the end of the blocks.
	Length uint64      `json:"length"`
	Last   events.Hash `json:"last"`
	// Oversized names their events that are kept in the object store.
	Oversized []events.Hash `json:"oversized,omitempty"`
}

type blockSum struct {
	Number   int    `json:"number"`
	Size     int64  `json:"size"`
	Checksum uint32 `json:"crc32c"`
}

func (b *block) sum() blockSum {
	return blockSum{b.number, int64(len(b.data)), crc32.Checksum(b.data, castagnoli)}
}

// readVerified returns no blocks unless all that were recorded are unchanged.
func (r *reader) readVerified() (v verified) {
	data, _ := os.ReadFile(filepath.Join(r.dir, verifiedFile)) // a missing file does not decode
	strict := json.NewDecoder(bytes.NewReader(data))
	strict.DisallowUnknownFields()
	if strict.Decode(&v) != nil || v.Length >= r.promised || r.checkUnchanged(v) != nil {
		return verified{}
	}
	return v
}

var errChanged = errors.New("the blocks have changed")

func (r *reader) checkUnchanged(v verified) error {
	numbers, err := blockNumbers(r.dir, logStream)
	first := numbers[:min(len(numbers), len(v.Blocks))]
	if err != nil || !slices.EqualFunc(first, v.Blocks, func(n int, b blockSum) bool { return n == b.Number }) {
		return errChanged
	}
	for _, name := range v.Oversized {
		if _, err := r.objects.get(name); err != nil {
			return err
		}
	}
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	for _, b := range v.Blocks {
		checks.Go(func() error { return b.check(blockPath(r.dir, logStream, b.Number)) })
	}
	return checks.Wait()
}

func (b blockSum) check(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	checksum := crc32.New(castagnoli)
	size, err := io.CopyBuffer(checksum, io.LimitReader(file, b.Size+1), make([]byte, 128<<10))
	if err == nil && (size != b.Size || checksum.Sum32() != b.Checksum) {
		return errChanged
	}
	return err
}

func (v verified) write(dir string) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return wholefile.Write(filepath.Join(dir, verifiedFile), data)
}
