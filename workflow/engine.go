package workflow

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/fold"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// ErrStopped is the [Engine.Err] of an engine that was told to stop.
var ErrStopped = errors.New("the party has stopped")

// Config says what an [Engine] does in this process.
type Config struct {
	Party network.PartyID
	Log   *Log
	// Tasks run here. Each of the party's tasks must run in at least one process.
	Tasks []events.Task
	// Keeper is set in the process that keeps the log.
	Keeper *Keeper
	// OnStep, if set, hears how long a task took to get its decisions stored.
	OnStep func(events.Task, time.Duration)
	Logger *slog.Logger
}

// Keeper configures the process that appends to the log, fires deadlines, and
// runs the relays and gates. Whatever differs from the log's record is recorded at start.
type Keeper struct {
	Key ed25519.PrivateKey
	// OldKey hands the log over to Key, if it still signs it.
	OldKey ed25519.PrivateKey
	// Peers are all the parties that this one trusts. Any others are struck off.
	Peers map[network.PartyID]Peer
	// Settings are party-wide: terms, a policy, a network.
	Settings []events.Payload

	// Head is the last one saved, if any. A log that does not reach it is damaged.
	Head *events.Head
	// SaveHead must keep the head somewhere other than the broker's store. It is
	// called after each append, before anything acts on the new events.
	SaveHead func(events.Head) error
	// Broken, if set, is closed when the broker is known to have failed for good.
	// An append then ends at once, where it would wait for a reply that never comes.
	Broken <-chan struct{}
	// AttemptsFile, if set, keeps the count of attempts at each model through a
	// restart, so that a model which kills this process cannot do so for ever.
	AttemptsFile string
	// SnapshotFile, if set, caches the fold, so that a start verifies and folds only the events after it.
	// It is used only by the build that wrote it, with the same Key, on a log and a Head that pass through it.
	SnapshotFile string

	// preloaded is set from [Keeper.Preload] until a start takes the result.
	preloaded chan loaded
}

// Peer is another party.
type Peer struct {
	Keys []events.PublicKey
	// Conn is in an account that only this peer shares, and that has no JetStream.
	Conn *nats.Conn
}

// Engine is one process's part in running a party. It is safe for concurrent use.
type Engine struct {
	cfg     Config
	log     *Log
	logger  *slog.Logger
	ctx     context.Context // the engine's lifetime
	stop    context.CancelCauseFunc
	running sync.WaitGroup

	// turn is held to move the chain: to append, or to catch up with the log.
	turn  chan struct{}
	chain *events.Chain
	// saved is the length of the last snapshot.
	saved uint64
	// writes outlasts ctx, and ends when the broker breaks or the engine has stopped.
	writes    context.Context
	endWrites context.CancelCauseFunc
	// newTimer wakes the goroutine that fires deadlines.
	newTimer chan struct{}

	mu      sync.Mutex
	folded  *projection
	changed chan struct{}
	links   map[network.PartyID]Link
	fault   error
}

// Start verifies and folds the log, or what follows its snapshot, and then runs until [Engine.Stop].
// The context bounds only the start. A damaged log is a [*DamageError].
// If a stored decision differs from what the tasks work out, the error shows both, and nothing is written.
func Start(ctx context.Context, cfg Config) (*Engine, error) {
	for _, task := range cfg.Tasks {
		if !slices.Contains(tasks.Of(cfg.Party), task) {
			return nil, fmt.Errorf("%s has no task %s; its tasks are %v", cfg.Party, task, tasks.Of(cfg.Party))
		}
	}
	e := newEngine(ctx, cfg)
	if e.keepsSnapshots() {
		e.resume(ctx)
	}
	err := e.load(ctx)
	if e.saved > 0 && errors.As(err, new(*fold.Mismatch)) {
		// A snapshot is only a cache, so it never has the last word against a log.
		e.Stop()
		e = newEngine(ctx, cfg)
		err = e.load(ctx)
	}
	if err == nil && cfg.Keeper != nil {
		err = e.keep(ctx)
	}
	if err != nil {
		e.stop(err)
		e.Stop()
		return nil, err
	}
	for _, task := range cfg.Tasks {
		e.running.Go(func() { e.runTask(task) })
	}
	e.running.Go(e.watch)
	return e, nil
}

func newEngine(ctx context.Context, cfg Config) *Engine {
	e := &Engine{
		cfg: cfg, log: cfg.Log, logger: cmp.Or(cfg.Logger, slog.New(slog.DiscardHandler)),
		turn: make(chan struct{}, 1), chain: events.NewChain(cfg.Party), newTimer: make(chan struct{}, 1),
		folded: newProjection(cfg.Party), changed: make(chan struct{}), links: map[network.PartyID]Link{},
	}
	e.ctx, e.stop = context.WithCancelCause(context.WithoutCancel(ctx))
	e.writes, e.endWrites = context.WithCancelCause(context.Background())
	return e
}

// load folds what the log holds, and leaves the head at its end.
func (e *Engine) load(ctx context.Context) error {
	return e.withTurn(ctx, func() error {
		if err := e.catchUp(ctx); err != nil || e.saved == 0 || e.chain.Len() > e.saved {
			return err
		}
		return e.saveHead(e.folded.last)
	})
}

// keep starts all that only the log's keeper does.
func (e *Engine) keep(ctx context.Context) error {
	e.haltIfBroken()
	if err := e.recordSettings(ctx); err != nil {
		return err
	}
	if err := e.placeConsumers(ctx); err != nil {
		return err
	}
	if err := e.serveMembers(); err != nil {
		return err
	}
	for id, peer := range e.cfg.Keeper.Peers {
		if peer.Conn == nil {
			continue
		}
		if err := e.serveCorrespondence(id, peer.Conn); err != nil {
			return err
		}
		checked := new(atomic.Bool)
		if err := e.openGate(id, peer.Conn, checked); err != nil {
			return err
		}
		e.startRelay(id, peer.Conn, checked)
	}
	e.running.Go(e.fireDeadlines)
	if e.keepsSnapshots() {
		e.running.Go(e.saveSnapshots)
	}
	return nil
}

// Stop ends the engine's work, and waits for an append that is under way.
func (e *Engine) Stop() {
	e.stop(ErrStopped)
	e.running.Wait()
	e.turn <- struct{}{}
	e.endWrites(ErrStopped)
	if e.keepsSnapshots() && errors.Is(e.Err(), ErrStopped) {
		e.writeSnapshot(e.takeSnapshot(1))
	}
	<-e.turn
}

// Done is closed once the engine has been stopped, or has found its log damaged.
func (e *Engine) Done() <-chan struct{} { return e.ctx.Done() }

// Err says why [Engine.Done] is closed, and is nil before.
func (e *Engine) Err() error { return context.Cause(e.ctx) }

// Inspect calls read with the tasks' state and the length of the log that it
// folds. No event is folded meanwhile, so read must be quick. It must not keep
// the state, apply events to it, or call the engine.
//
// Deprecated: Inspect lets the caller change the state behind the log's back.
// Use [Engine.View], [Engine.Incidents], [Engine.Network] and [Engine.Status].
func (e *Engine) Inspect(read func(state *tasks.Party, length uint64)) {
	e.read(func(p *projection) { read(p.Tasks, p.Len()) })
}

// View returns what the party knows of an incident. Do not write to it.
func (e *Engine) View(incident network.IncidentID) (view tasks.View, known bool) {
	e.read(func(p *projection) { view, known = p.Tasks.View(incident) })
	return view, known
}

// Notices is [tasks.Party.Notices] on the log so far.
func (e *Engine) Notices(incident network.IncidentID) (notices []string) {
	e.read(func(p *projection) { notices = p.Tasks.Notices(incident) })
	return notices
}

// Incidents lists the party's incidents, oldest first.
func (e *Engine) Incidents() (ids []network.IncidentID) {
	e.read(func(p *projection) { ids = p.Tasks.Incidents() })
	return ids
}

// Network returns the network that a carrier checks news for an incident against. Do not write to it.
func (e *Engine) Network(incident network.IncidentID) (carrier network.Carrier, registered bool) {
	e.read(func(p *projection) { carrier, registered = p.Tasks.Network(incident) })
	return carrier, registered
}

// Remarks is [tasks.Party.Remarks] on the log so far. Ask before [Engine.Submit].
func (e *Engine) Remarks(commands ...events.Draft) (remarks [][]string) {
	e.read(func(p *projection) { remarks = p.Tasks.Remarks(commands...) })
	return remarks
}

// Owing lists the tasks that have yet to store a decision on an incident.
func (e *Engine) Owing(incident network.IncidentID) (owing []events.Task) {
	e.read(func(p *projection) { owing = p.Owing(incident) })
	return owing
}

// Events yields the log from the event numbered first to its present end, and stops at the first error.
func (e *Engine) Events(ctx context.Context, first uint64) iter.Seq2[events.Event, error] {
	return func(yield func(events.Event, error) bool) {
		for raw, err := range e.log.Read(ctx, max(first, 1), e.length()) {
			var event events.Event
			if err == nil {
				event, err = events.Parse(raw)
			}
			if !yield(event, err) || err != nil {
				return
			}
		}
	}
}

// Changed returns a channel that is closed at the next change to the log or the
// [Status]. Call it before looking, so that no change is missed.
func (e *Engine) Changed() <-chan struct{} {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.changed
}

func (e *Engine) read(look func(*projection)) {
	e.mu.Lock()
	defer e.mu.Unlock()
	look(e.folded)
}

// announce wakes all who wait for a change. The caller holds mu.
func (e *Engine) announce() {
	close(e.changed)
	e.changed = make(chan struct{})
}

func (e *Engine) length() (n uint64) {
	e.read(func(p *projection) { n = p.Len() })
	return n
}

// serve keeps a subscription until the engine stops.
func (e *Engine) serve(sub *nats.Subscription, err error) error {
	if err == nil {
		e.running.Go(func() {
			<-e.Done()
			_ = sub.Unsubscribe() // the connection may be closed already
		})
	}
	return err
}
