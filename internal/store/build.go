package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/broker"
	"github.com/lightpact/lightpact/workflow"
)

// ErrExists is returned by [Build] for a folder that holds a store already.
var ErrExists = errors.New("a store is there already")

// FromEvents returns the log that holds the sealed events, of which head names the last.
func FromEvents(sealed []events.Event, head events.Head) Log {
	return Log{Party: head.Party, Head: &head, Raw: func(context.Context) iter.Seq2[[]byte, error] {
		return func(yield func([]byte, error) bool) {
			for _, e := range sealed {
				if !yield(e.Bytes(), nil) {
					return
				}
			}
		}
	}}
}

// Build makes dir a store that holds the log. It checks the log as it goes, and
// leaves no store if that fails. Other files in dir, such as a key, stay.
func Build(ctx context.Context, dir string, log Log) (Summary, error) {
	summary, _, err := build(ctx, dir, log, false)
	return summary, err
}

// Replace is [Build] for a folder that may hold a store. Once the new one is
// whole, the old one is moved to the folder that Replace returns, and never deleted.
func Replace(ctx context.Context, dir string, log Log) (summary Summary, aside string, err error) {
	return build(ctx, dir, log, true)
}

func build(ctx context.Context, dir string, log Log, replace bool) (summary Summary, aside string, err error) {
	unlock, err := Lock(dir)
	if err != nil {
		return summary, "", err
	}
	defer unlock()
	if Exists(dir) && !replace {
		return summary, "", fmt.Errorf("%s: %w", dir, ErrExists)
	}
	scratch := filepath.Join(dir, "store"+stagedSuffix)
	if err := os.RemoveAll(scratch); err != nil {
		return summary, "", err
	}
	defer os.RemoveAll(scratch)
	if summary, err = fill(ctx, scratch, log); err != nil {
		return summary, "", err
	}
	summary.Path = dir
	if Exists(dir) {
		if aside, err = os.MkdirTemp(dir, time.Now().UTC().Format("replaced-20060102T150405Z-")); err != nil {
			return summary, "", err
		}
		if err := move(dir, aside, brokerFolder); err != nil {
			return summary, aside, err
		}
		// The old head is copied, and stays until the new one takes its place:
		// if this stops halfway, the folder looks damaged and not new.
		if err := copyFile(filepath.Join(dir, headFile), filepath.Join(aside, headFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return summary, aside, err
		}
	}
	return summary, aside, move(scratch, dir, headFile, brokerFolder)
}

func move(from, to string, names ...string) error {
	for _, name := range names {
		if err := os.Rename(filepath.Join(from, name), filepath.Join(to, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	syncDir(to)
	return nil
}

func fill(ctx context.Context, dir string, log Log) (Summary, error) {
	summary, err := fillBroker(ctx, dir, log)
	if err == nil {
		err = SaveHead(dir, log.Head)
	}
	if err != nil {
		return summary, err
	}
	// Syncing once at the end is far quicker than after every event.
	return summary, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			syncDir(path)
			return err
		}
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(file.Sync(), file.Close())
	})
}

func fillBroker(ctx context.Context, dir string, log Log) (Summary, error) {
	b, err := broker.Start(broker.Config{Party: log.Party, Dir: dir, Unsynced: true})
	if err != nil {
		return Summary{}, err
	}
	defer b.Close()
	conn, err := b.Private()
	if err != nil {
		return Summary{}, err
	}
	target, err := workflow.CreateLog(ctx, conn, 1)
	if err != nil {
		return Summary{}, b.Explain(err)
	}
	summary, err := Copy(ctx, target, log)
	return summary, b.Explain(err)
}

// Copy appends a whole log to an empty one, checking it as it goes.
func Copy(ctx context.Context, target *workflow.Log, log Log) (Summary, error) {
	summary := Summary{Party: log.Party}
	for e, err := range log.Events(ctx) {
		if err == nil {
			err = target.Append(ctx, e)
		}
		if err != nil {
			return summary, err
		}
		summary.add(e)
	}
	return summary, nil
}

// SaveHead writes the head of the store in dir, if there is one to write.
func SaveHead(dir string, head *events.Head) error {
	if head == nil {
		return nil
	}
	file, err := OpenHead(dir)
	if err != nil {
		return err
	}
	return errors.Join(file.Save(*head), file.Close())
}
