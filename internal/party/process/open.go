package process

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/party/broker"
	"github.com/lightpact/lightpact/internal/party/store"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow"
)

const defaultReplicas = 3

// Whether a remote log is made if it is not there.
const create, existing = true, false

// openAsKeeper locks the party's folder, and starts its broker and links.
func (p *Party) openAsKeeper(ctx context.Context) (*workflow.Log, *workflow.Keeper, error) {
	cfg := p.cfg
	unlock, err := store.Lock(cfg.Dir)
	if err != nil {
		return nil, nil, err
	}
	p.onStop(unlock)
	keeper := &workflow.Keeper{
		Key: cfg.Key, OldKey: cfg.OldKey, Settings: cfg.Settings,
		Peers: map[network.PartyID]workflow.Peer{}, AttemptsFile: filepath.Join(cfg.Dir, "attempts.json"),
		SnapshotFile: filepath.Join(cfg.Dir, "snapshot"),
	}
	keeper.Preload()
	keeper.Head, err = p.prepareStore(ctx)
	if err != nil {
		return nil, nil, err
	}
	if err := p.startBroker(); err != nil {
		return nil, nil, err
	}
	for id, keys := range cfg.Peers {
		conn, err := p.broker.Edge(id)
		if err != nil {
			return nil, nil, err
		}
		keeper.Peers[id] = workflow.Peer{Keys: keys, Conn: conn}
	}
	var log *workflow.Log
	if cfg.Remote != nil {
		log, err = p.openRemote(ctx, create)
	} else {
		log, err = p.openEmbedded(ctx, keeper)
	}
	if err != nil {
		return nil, nil, err
	}
	head, err := store.OpenHead(cfg.Dir)
	if err != nil {
		return nil, nil, err
	}
	p.onStop(func() {
		if err := head.Close(); err != nil {
			cfg.Logger.Warn("syncing the log's head", "error", err)
		}
	})
	keeper.SaveHead = head.Save
	return log, keeper, nil
}

// prepareStore verifies the store before a broker can touch it, and returns the head that the log must reach.
func (p *Party) prepareStore(ctx context.Context) (*events.Head, error) {
	cfg := p.cfg
	head, err := store.ReadHead(cfg.Dir)
	switch {
	case err != nil:
		return nil, err
	case head == nil || !head.Signed():
		head = nil
	case head.Party != p.ID:
		return nil, fmt.Errorf("%s holds the log of %s, not %s; give each party a folder of its own",
			cfg.Dir, head.Party, p.ID)
	}
	if copied := p.backupHead(); copied != nil && (head == nil || copied.Sequence > head.Sequence) {
		head = copied
	}
	if cfg.Remote != nil {
		return head, store.PrepareRemote(cfg.Dir, cfg.Logger)
	}
	if err := store.Prepare(ctx, cfg.Dir, p.ID, head, cfg.Logger); err != nil {
		return nil, err
	}
	p.onStop(p.verifyStore)
	return head, nil
}

// verifyStore runs once the broker has closed, so that the next start need not hash what this run wrote.
func (p *Party) verifyStore() {
	const longest = 5 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), longest)
	defer cancel()
	if err := store.Verify(ctx, p.cfg.Dir, p.ID); errors.As(err, new(*store.DamageError)) {
		p.cfg.Logger.Error("the next start will be refused", "error", store.WithRemedy(p.cfg.Dir, err))
	}
}

func (p *Party) startBroker() (err error) {
	cfg := p.cfg
	layout := broker.Config{
		Party: p.ID, Key: cfg.Key, Peers: cfg.Peers,
		Listen: cfg.Listen, Exchange: cfg.Exchange, Members: cfg.Members, Logger: cfg.Logger,
	}
	if cfg.Remote == nil {
		layout.Dir = cfg.Dir
	}
	p.broker, err = broker.Start(layout)
	if err != nil {
		return err
	}
	p.onStop(p.broker.Close)
	return nil
}

func (p *Party) openEmbedded(ctx context.Context, keeper *workflow.Keeper) (*workflow.Log, error) {
	keeper.Broken = p.broker.Broken()
	conn, err := p.broker.Private()
	if err != nil {
		return nil, err
	}
	return workflow.CreateLog(ctx, conn, 1)
}

// openRemote waits for a cluster to form, or for the keeper to make the log.
// A keeper with no head is let in, since it may have moved to a new machine.
func (p *Party) openRemote(ctx context.Context, mayCreate bool) (*workflow.Log, error) {
	const (
		attemptTimeout = 5 * time.Second
		pause          = 200 * time.Millisecond
		timeout        = 2 * time.Minute
	)
	conn, err := p.cfg.Remote.Connect(ctx, p.cfg.Logger)
	if err != nil {
		return nil, err
	}
	p.remote = conn
	p.onStop(conn.Close)
	open := workflow.OpenLog
	if mayCreate {
		open = func(ctx context.Context, conn *nats.Conn) (*workflow.Log, error) {
			return workflow.CreateLog(ctx, conn, cmp.Or(p.cfg.Remote.Replicas, defaultReplicas))
		}
	}
	var lastLogged string
	giveUp := time.Now().Add(timeout)
	for {
		request, cancel := context.WithTimeout(ctx, attemptTimeout)
		log, err := open(request, conn)
		cancel()
		if err == nil || time.Now().After(giveUp) && !errors.Is(err, workflow.ErrNoLog) {
			return log, err
		}
		if lastLogged != err.Error() {
			lastLogged = err.Error()
			p.cfg.Logger.Info("waiting for the log", "error", err)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, err
		}
	}
}
