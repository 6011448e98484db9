package workflow

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/fold"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

// histories returns the recorded logs of every release and version of the rules, and those of a drill.
func histories(t *testing.T) map[string][]events.Event {
	logs := map[string][]events.Event{}
	testkit.Check(t, filepath.WalkDir("../testdata", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".jsonl" && !strings.Contains(filepath.ToSlash(path), "/bad/") {
			for line := range bytes.Lines(testkit.Must(os.ReadFile(path))) {
				logs[path] = append(logs[path], testkit.Must(events.Parse(bytes.TrimSpace(line))))
			}
		}
		return err
	}))
	s := testkit.Case("aftershock")
	s.Name = "drill-1"
	for party, log := range testkit.Must(testkit.Play(s, network.Pooled).Sign(time.Now())) {
		logs["drill of "+string(party)] = log.Events
	}
	return logs
}

// Every field is compared, so that one which the snapshot lacks shows here.
func TestAFoldThatGoesThroughSnapshotsIsTheFoldOfTheLog(t *testing.T) {
	for name, log := range histories(t) {
		party := log[0].Source
		straight, straightChain := newProjection(party), events.NewChain(party)
		resumed, resumedChain := newProjection(party), events.NewChain(party)
		for _, e := range log {
			testkit.Check(t, errors.Join(straightChain.Verify(e), resumedChain.Verify(e)))
			testkit.Must(straight.apply(e))
			testkit.Must(resumed.apply(e))
			if resumed.Owed() > 0 {
				continue
			}
			file := testkit.Must(testkit.Must(resumed.snapshot(resumedChain)).encode())
			var err error
			resumed, resumedChain, err = testkit.Must(decodeSnapshot(file, "")).restore()
			testkit.Check(t, err)
			resumed.last = e
			want, got := reflect.ValueOf([]any{straight, straightChain}), reflect.ValueOf([]any{resumed, resumedChain})
			if path, differs := firstDifference(want, got); differs {
				t.Fatalf("%s after event %d: %s differs", name, e.Sequence, path)
			}
			for id, timer := range straight.timers {
				if straight.Tasks.Awaits(timer.passed.Incident, id) != (resumed.timers[id] != nil) {
					t.Fatalf("%s after event %d: the timer of event %d differs", name, e.Sequence, timer.sequence)
				}
			}
		}
		for _, e := range log {
			if resumed.Sequence(e.ID) != e.Sequence || resumed.holds(events.NewID(string(e.ID))) {
				t.Fatalf("%s finds event %d at %d", name, e.Sequence, resumed.Sequence(e.ID))
			}
		}
	}
}

// inAnotherForm are the fields that a snapshot does not keep as they are. They are tested by use.
var inAnotherForm = []string{"State.stored", "State.deadlines", "projection.timers", "history.unpacked"}

// firstDifference takes empty for nil. There are too many states to compare for go-cmp.
func firstDifference(x, y reflect.Value) (path string, differs bool) {
	if !x.IsValid() || !y.IsValid() || x.Type() != y.Type() {
		return "", x.IsValid() || y.IsValid()
	}
	switch x.Kind() {
	case reflect.Pointer, reflect.Interface:
		return firstDifference(x.Elem(), y.Elem())
	case reflect.Struct:
		for i := range x.NumField() {
			path, differs := firstDifference(x.Field(i), y.Field(i))
			if differs && !slices.Contains(inAnotherForm, x.Type().Name()+"."+x.Type().Field(i).Name) {
				return "." + x.Type().Field(i).Name + path, true
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range min(x.Len(), y.Len()) {
			if path, differs := firstDifference(x.Index(i), y.Index(i)); differs {
				return fmt.Sprintf("[%d]%s", i, path), true
			}
		}
		return "", x.Len() != y.Len()
	case reflect.Map:
		for key, value := range x.Seq2() {
			if path, differs := firstDifference(value, y.MapIndex(key)); differs {
				return fmt.Sprintf("[%v]%s", key, path), true
			}
		}
		return "", x.Len() != y.Len()
	default:
		return "", !x.Equal(y)
	}
	return "", false
}

// keeperOfLongLog returns the settings of a stopped carrier that has left a snapshot.
func keeperOfLongLog(t *testing.T) Config {
	broker := testkit.Must(server.NewServer(&server.Options{JetStream: true, StoreDir: t.TempDir(), DontListen: true}))
	broker.Start()
	t.Cleanup(broker.Shutdown)
	conn := testkit.Must(nats.Connect("", nats.InProcessServer(broker)))
	t.Cleanup(conn.Close)
	keeper := &Keeper{Key: testkit.KeyOf("a"), SnapshotFile: filepath.Join(t.TempDir(), "snapshot")}
	keeper.Settings = []events.Payload{events.NetworkRegistered{Carrier: testkit.Case("worked-example").Carriers[0]}}
	cfg := Config{Party: "a", Log: testkit.Must(CreateLog(t.Context(), conn, 1)), Keeper: keeper}
	e := testkit.Must(Start(t.Context(), cfg))
	var batch []events.Draft
	for i := range shortestSaved {
		deferred := events.DamageReported{Deferral: events.Deferral{Deferred: true}}
		batch = append(batch, events.Command("a", "test", fmt.Sprint(i), "quake", deferred))
	}
	testkit.Must(e.Submit(t.Context(), batch...))
	e.Stop()
	keeper.Head = new(events.SignHead(e.folded.last, keeper.Key))
	return cfg
}

func TestASnapshotIsUsedOnlyWhereItFits(t *testing.T) {
	for why, change := range map[string]func(*testing.T, *Keeper){
		"": func(*testing.T, *Keeper) {},
		"another build": func(t *testing.T, _ *Keeper) {
			original := thisBuild
			t.Cleanup(func() { thisBuild = original })
			thisBuild = func() (string, error) { return "another", nil }
		},
		"damaged": func(t *testing.T, k *Keeper) {
			changed := bytes.Replace(testkit.Must(os.ReadFile(k.SnapshotFile)), []byte("quake"), []byte("quack"), 1)
			testkit.Check(t, os.WriteFile(k.SnapshotFile, changed, 0o600))
		},
		"another log": func(t *testing.T, k *Keeper) {
			k.SnapshotFile = keeperOfLongLog(t).Keeper.SnapshotFile
		},
		"head does not reach": func(_ *testing.T, k *Keeper) { k.Head = nil },
	} {
		t.Run(why, func(t *testing.T) {
			cfg := keeperOfLongLog(t)
			change(t, cfg.Keeper)
			var said strings.Builder
			cfg.Logger = slog.New(slog.NewTextHandler(&said, nil))
			e := testkit.Must(Start(t.Context(), cfg))
			used := testkit.Must(resumedAt(t, e)) > 0
			repeat := events.DamageReported{Deferral: events.Deferral{Deferred: true}}
			stored := testkit.Must(e.Submit(t.Context(), events.Command("a", "test", "7", "quake", repeat)))
			e.Stop()
			if used != (why == "") || stored != 0 || !strings.Contains(said.String(), why) {
				t.Errorf("used: %v; a repeat stored %d events; the engine said:\n%s", used, stored, &said)
			}
		})
	}
}

func resumedAt(t *testing.T, e *Engine) (length uint64, err error) {
	err = e.withTurn(t.Context(), func() error {
		length = e.saved
		return nil
	})
	return length, err
}

func TestAWrongDecisionAfterASnapshotStopsTheStart(t *testing.T) {
	cfg := keeperOfLongLog(t)
	unsaved := *cfg.Keeper
	unsaved.SnapshotFile = ""
	e := testkit.Must(Start(t.Context(), Config{Party: cfg.Party, Log: cfg.Log, Keeper: &unsaved}))
	deferred := events.DamageReported{Deferral: events.Deferral{Deferred: true}}
	testkit.Must(e.Submit(t.Context(), events.Command("a", "test", "later", "quake", deferred)))
	e.Stop()
	cfg.Keeper.Head = new(events.SignHead(e.folded.last, unsaved.Key))
	wrong := events.Command("a", "test", "wrong", "quake", events.ReplanRequested{Request: 7})
	wrong.Task, wrong.To = events.Collect, network.Exchange
	testkit.Check(t, cfg.Log.append(t.Context(), testkit.Must(e.chain.Seal(wrong, time.Now(), cfg.Keeper.Key))))
	// A start that fails must leave no snapshot that would take the next one past the fault.
	for range 2 {
		if _, err := Start(t.Context(), cfg); !errors.As(err, new(*fold.Mismatch)) {
			t.Errorf("the start ends with: %v", err)
		}
	}
}
