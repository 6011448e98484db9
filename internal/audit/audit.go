// Package audit proves that logs are what their parties signed, and that every
// decision in them follows from the rules. It needs no solver and no private
// key. docs/audit.md says what a pass does and does not show.
package audit

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/store"
	"github.com/lightpact/lightpact/network"
)

// Options configure an audit. The zero value works.
type Options struct {
	// Trust pins the parties' keys. If it is nil, each log's own key is taken on its word.
	Trust *Trust
	// KeepHistory keeps every event in memory, for [Audit.History].
	KeepHistory bool
}

// Audit is the result of checking some logs.
type Audit struct {
	Report
	// State is the fold of each log, up to its first bad event.
	State State
	// History holds those events, if the options asked for it. Each has a valid
	// signature and place, and so has any message inside it.
	History History
}

// Report says what was checked and what was found.
type Report struct {
	Passed bool `json:"passed"`
	// Pinned is set if the keys were checked against a trust file.
	Pinned bool  `json:"pinned"`
	Logs   []Log `json:"logs"`
	// Absent lists the peers whose logs are not in hand.
	Absent []Signer `json:"absent,omitempty"`
	// Messages counts those that were found alike in their sender's log and their addressee's.
	Messages int       `json:"messages"`
	Findings []Finding `json:"findings"`
}

// Signer is a party and the keys that its events were signed with, oldest first.
type Signer struct {
	Party network.PartyID `json:"party"`
	Keys  []Key           `json:"keys"`
}

// Key is a public key that the audit relied on.
type Key struct {
	Key         events.PublicKey `json:"key"`
	Fingerprint string           `json:"fingerprint"`
	// Pinned is set if the trust file holds it.
	Pinned bool `json:"pinned"`
}

// Log sums up one party's log, as far as it is good.
type Log struct {
	Signer
	Path      string `json:"path"`
	Events    uint64 `json:"events"`
	Decisions int    `json:"decisions"`
	Solutions int    `json:"solutions"`
	// Owed counts decisions that are due but not stored yet, as after a crash.
	Owed int `json:"owed,omitempty"`
	// Simulation is set if the log is a fork, and binds no one.
	Simulation *events.Simulation `json:"simulation,omitempty"`
}

// Check names what a finding is a breach of.
type Check string

// The checks of an audit.
const (
	Integrity Check = "integrity" // the chain, the signatures and the head
	Identity  Check = "identity"  // the keys, against the trust file
	Decision  Check = "decision"  // a stored decision, against what the tasks decide
	Input     Check = "input"     // a command, message or answer, against the party's state
	Solution  Check = "solution"  // a solver's answer, against its model
	Agreement Check = "agreement" // one log, against a peer's
)

// Finding names a bad event.
type Finding struct {
	Party    network.PartyID `json:"party"`
	Sequence uint64          `json:"event"`
	Check    Check           `json:"check"`
	Problem  string          `json:"problem"`
	// Differences show expected beside actual, where there are two things to compare.
	Differences []Difference `json:"differences,omitempty"`
}

func (f *Finding) Error() string {
	return fmt.Sprintf("the log of %s fails at event %d: %s", f.Party, f.Sequence, f.Problem)
}

// Run audits the logs, reading each once. What is wrong with them is in the
// report; an error means that they could not be read.
func Run(ctx context.Context, logs []store.Log, o Options) (*Audit, error) {
	readings := make([]*reading, len(logs))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(2 * runtime.GOMAXPROCS(0))
	for i, log := range logs {
		readings[i] = newReading(log)
		group.Go(func() error { return readings[i].read(ctx, log, o.KeepHistory) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	a := &Audit{Report: Report{Pinned: o.Trust != nil, Findings: []Finding{}}}
	a.Absent = checkKeys(readings, o.Trust)
	a.Messages = crossCheck(readings)
	for _, r := range readings {
		a.Logs = append(a.Logs, r.Log)
		a.State = append(a.State, Party{r.Party, r.replayer.party})
		if o.KeepHistory {
			a.History = append(a.History, Record{r.Party, r.events})
		}
		slices.SortStableFunc(r.findings, func(a, b Finding) int { return int(a.Sequence) - int(b.Sequence) })
		a.Findings = append(a.Findings, r.findings...)
	}
	a.Passed = len(a.Findings) == 0
	return a, nil
}

// reading is what one pass over a log leaves behind.
type reading struct {
	Log
	replayer *replayer
	events   []events.Event
	findings []Finding
	// whole is set if the log was good to its end.
	whole bool
	post  post
}

func newReading(log store.Log) *reading {
	return &reading{
		Log:      Log{Signer: Signer{log.Party, []Key{}}, Path: log.Path},
		replayer: newReplayer(log.Party), post: newPost(),
	}
}

func (r *reading) read(ctx context.Context, log store.Log, keep bool) error {
	for e, err := range log.Events(ctx) {
		if damage, ok := errors.AsType[*store.DamageError](err); ok {
			r.fail(damage.Sequence, Integrity, "%v", damage.Err)
			return nil
		} else if err != nil {
			return err
		}
		finding, folded := r.replayer.next(e)
		if finding != nil {
			r.findings = append(r.findings, *finding)
		}
		if !folded {
			return nil
		}
		r.note(e)
		if keep {
			r.events = append(r.events, e)
		}
	}
	switch {
	case r.Events == 0:
		r.fail(1, Integrity, "the log is empty")
	case log.Head == nil:
		r.fail(r.Events+1, Integrity, "the log's signed head is missing or unreadable, so nothing shows that its tail is whole")
	default:
		r.whole, r.Owed = true, r.replayer.countOwed()
	}
	return ctx.Err()
}

func (r *reading) note(e events.Event) {
	r.Events++
	r.post.note(e)
	switch data := e.Data.(type) {
	case events.LogOpened:
		r.Keys, r.Simulation = append(r.Keys, keyOf(data.Key)), data.Simulation
	case events.KeyReplaced:
		r.Keys = append(r.Keys, keyOf(data.Key))
	case events.ModelSolved:
		r.Solutions++
	}
	if e.Data.Type().Origin() == events.FromTask {
		r.Decisions++
	}
}

func (r *reading) fail(sequence uint64, check Check, format string, args ...any) {
	r.findings = append(r.findings, Finding{Party: r.Party, Sequence: sequence, Check: check, Problem: fmt.Sprintf(format, args...)})
}

func keyOf(key events.PublicKey) Key { return Key{Key: key, Fingerprint: key.Fingerprint()} }
