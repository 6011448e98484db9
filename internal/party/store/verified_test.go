package store_test

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/party/store"
	"github.com/lightpact/lightpact/internal/testkit"
)

// storeOfThreeBlocks has an oversized event in its first block.
func storeOfThreeBlocks(t *testing.T, filler string) string {
	key := testkit.KeyOf("a")
	chain := events.NewChain("a")
	sealed := make([]events.Event, 45)
	for i := range sealed {
		var data events.Payload = events.MessageRefused{From: "x", Reason: strings.Repeat(filler, 400_000)}
		switch i {
		case 0:
			data = events.LogOpened{Format: events.Format, Key: events.PublicKey(key.Public().(ed25519.PublicKey))}
		case 2:
			data = events.MessageRefused{From: "x", Reason: strings.Repeat("oversized ", 60_000)}
		}
		sealed[i] = testkit.Must(chain.Seal(events.Command("a", "test", fmt.Sprint(i), "", data), time.Now(), key))
	}
	dir := t.TempDir()
	testkit.Must(store.Build(t.Context(), dir, store.FromEvents(sealed, events.SignHead(sealed[len(sealed)-1], key))))
	testkit.Check(t, store.Verify(t.Context(), dir, "a"))
	return dir
}

func TestBlocksThatWereVerifiedBeforeAreStillChecked(t *testing.T) {
	const streams, record = "jetstream/PRIVATE/streams/", "verified.json"
	good := storeOfThreeBlocks(t, "x")
	recorded := testkit.Must(os.ReadFile(filepath.Join(good, record)))
	if n := bytes.Count(recorded, []byte("crc32c")); n != 2 {
		t.Fatalf("%d blocks are recorded, want all but the last: %s", n, recorded)
	}
	ofAnotherLog := testkit.Must(os.ReadFile(filepath.Join(storeOfThreeBlocks(t, "y"), record)))
	flip := func(data []byte) []byte {
		data[len(data)/2] ^= 1
		return data
	}
	replace := func(old, with string) func([]byte) []byte {
		return func(data []byte) []byte { return bytes.Replace(data, []byte(old), []byte(with), 1) }
	}
	for _, c := range []struct {
		name, file string
		spoil      func([]byte) []byte
		refused    bool
	}{
		{"an old block flipped", streams + "LOG/msgs/1.blk", flip, true},
		{"an old block cut", streams + "LOG/msgs/2.blk", func(data []byte) []byte { return data[:len(data)/2] }, true},
		{"an old block emptied", streams + "LOG/msgs/1.blk", func([]byte) []byte { return nil }, true},
		{"the last block flipped", streams + "LOG/msgs/3.blk", flip, true},
		{"an old block's oversized event flipped", streams + "OBJ_OVERSIZED/msgs/1.blk", flip, true},
		{"the record emptied", record, func([]byte) []byte { return nil }, false},
		{"the record of another log", record, func([]byte) []byte { return ofAnotherLog }, false},
		{"the record with a wrong hash", record, replace(`"last":"`, `"last":"0`), false},
		{"the record with a wrong name", record, replace(`"oversized"`, `"overs1zed"`), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			testkit.Check(t, os.CopyFS(dir, os.DirFS(good)))
			path := filepath.Join(dir, c.file)
			testkit.Check(t, os.WriteFile(path, c.spoil(testkit.Must(os.ReadFile(path))), 0o600))
			head := testkit.Must(store.ReadHead(dir))
			err := store.Prepare(t.Context(), dir, "a", head, slog.New(slog.DiscardHandler))
			if c.refused != errors.As(err, new(*store.DamageError)) || !c.refused && err != nil {
				t.Errorf("the check ends with: %v", err)
			}
			if now := testkit.Must(os.ReadFile(filepath.Join(dir, record))); !bytes.Equal(now, recorded) {
				t.Errorf("the record is %s, want %s", now, recorded)
			}
		})
	}
}
