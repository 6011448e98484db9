package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/minio/highwayhash"
)

// This file reads a NATS server's block files. The server itself will not do for that: it
// cuts a block off at the first record that it cannot read, and so destroys those after it.

// The streams of a store, and the names in a stream's folder.
const (
	logStream    = "LOG"
	objectStream = "OBJ_" + objectBucket
	objectBucket = "OVERSIZED"
	objectHeader = "Lightpact-Object"
	chunkPrefix  = "$O." + objectBucket + ".C."

	blockFolder = "msgs"
	indexFile   = "index.db"
)

func streamDir(dir, stream string) string {
	return filepath.Join(dir, brokerFolder, "PRIVATE", "streams", stream)
}

// record is one stored message.
type record struct {
	sequence              uint64
	subject, header, body []byte
	// bodyAt and end are places in the block.
	bodyAt, end int
}

// isDeletion reports whether the record only marks a message as gone.
func (r record) isDeletion() bool { return r.sequence == 0 || r.sequence>>62 != 0 }

// field returns the value of one of the message's headers, or "".
func (r record) field(name string) string {
	_, rest, _ := bytes.Cut(r.header, []byte("\r\n"+name+":"))
	value, _, _ := bytes.Cut(rest, []byte("\r\n"))
	return string(bytes.TrimSpace(value))
}

// block is one file of records.
type block struct {
	number   int
	path     string
	data     []byte
	checksum *highwayhash.Digest64
	// good counts the bytes that [block.records] has read.
	good int
}

// blocks yields a stream's blocks in order, but for so many of the first. A stream that is not there has none.
func blocks(dir, stream string, skip int) iter.Seq2[*block, error] {
	return func(yield func(*block, error) bool) {
		numbers, err := blockNumbers(dir, stream)
		if err != nil {
			yield(nil, err)
			return
		}
		for _, n := range numbers[min(skip, len(numbers)):] {
			b := &block{number: n, path: blockPath(dir, stream, n)}
			b.checksum = checksumFor(fmt.Sprint(stream, "-", n))
			b.data, err = os.ReadFile(b.path)
			if !yield(b, err) || err != nil {
				return
			}
		}
	}
}

func blockPath(dir, stream string, number int) string {
	return filepath.Join(streamDir(dir, stream), blockFolder, fmt.Sprint(number, ".blk"))
}

func blockNumbers(dir, stream string) (numbers []int, err error) {
	entries, err := os.ReadDir(filepath.Join(streamDir(dir, stream), blockFolder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		digits, isBlock := strings.CutSuffix(entry.Name(), ".blk")
		if n, err := strconv.Atoi(digits); isBlock && err == nil {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

// checksumFor returns the hash that the server uses for the file of this name.
func checksumFor(name string) *highwayhash.Digest64 {
	key := sha256.Sum256([]byte(name))
	checksum, _ := highwayhash.NewDigest64(key[:]) // it fails only for a key of another length
	return checksum
}

// records yields the block's records, up to the first that cannot be read.
func (b *block) records(yield func(record) bool) {
	for {
		r, ok := b.recordAt(b.good)
		if !ok || !yield(r) {
			return
		}
		b.good = r.end
	}
}

// recordAt reads length (4 bytes), sequence (8), time (8), the subject's length (2) and the subject,
// the header's length (4) and the header if the length's top bit is set, the body, and a checksum (8).
func (b *block) recordAt(at int) (r record, ok bool) {
	const prefix, suffix, hasHeader = 22, 8, 1 << 31
	number := binary.LittleEndian
	data := b.data[at:]
	if len(data) < prefix+suffix {
		return r, false
	}
	length, subject := int(number.Uint32(data)&^hasHeader), int(number.Uint16(data[20:]))
	if length > len(data) || length < prefix+subject+suffix {
		return r, false
	}
	r.sequence = number.Uint64(data[4:])
	r.subject = data[prefix : prefix+subject]
	r.body = data[prefix+subject : length-suffix : length-suffix]
	if number.Uint32(data)&hasHeader != 0 {
		if len(r.body) < 4 || uint64(number.Uint32(r.body)) > uint64(len(r.body)-4) {
			return r, false
		}
		end := 4 + int(number.Uint32(r.body))
		r.header, r.body = r.body[4:end], r.body[end:]
		// The checksum does not cover the header's length.
		if !r.isDeletion() && !bytes.HasSuffix(r.header, []byte("\r\n\r\n")) {
			return r, false
		}
	}
	r.end = at + length
	r.bodyAt = r.end - suffix - len(r.body)
	b.checksum.Reset()
	for _, part := range [][]byte{data[4:20], r.subject, r.header, r.body} {
		_, _ = b.checksum.Write(part) // a hash takes all
	}
	return r, b.checksum.Sum64() == number.Uint64(data[length-suffix:])
}

// remnant is the end of a block, from the first byte that cannot be read.
type remnant struct {
	path string
	at   int
}

func (b *block) remnant() (remnant, bool) { return remnant{b.path, b.good}, b.good < len(b.data) }

// hasRecordInRemnant tells damage from a write that a crash cut short, which nothing follows.
func (b *block) hasRecordInRemnant() bool {
	for at := b.good + 1; at < len(b.data); at++ {
		if _, ok := b.recordAt(at); ok {
			return true
		}
	}
	return false
}
