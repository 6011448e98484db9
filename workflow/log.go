package workflow

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/synadia-io/orbit.go/jetstreamext"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/workflow/internal/parcel"
)

const (
	// maxInline is the largest event that goes into the stream itself. It is
	// half of a NATS server's default limit on a message.
	maxInline = 512 << 10

	// A lone server answers, however slow its disk. A cluster drops requests
	// while it changes leader, so those are given up sooner and made again.
	loneTimeout    = time.Minute
	clusterTimeout = 3 * time.Second
	// electionTime bounds how long a cluster may take to settle on a leader.
	electionTime = 30 * time.Second
)

// ErrNoLog is returned by [OpenLog] if the broker holds no log.
var ErrNoLog = errors.New("the broker holds no log")

// ErrRaceLost is returned by an append if the log does not end where the
// events begin. Another writer came first, or an earlier attempt was stored after all.
var ErrRaceLost = errors.New("the log has moved on")

// Log is one party's events in a JetStream stream, where the n-th message is
// the n-th event. It moves bytes; [Verify] judges them. It is safe for concurrent use.
type Log struct {
	js       jetstream.JetStream
	replicas int
	// keeper is the way to the process that appends, and keeperIsCurrent what its last receipt said.
	keeper          *parcel.Caller
	keeperIsCurrent atomic.Bool
}

// OpenLog returns the log in the connection's account, or [ErrNoLog].
func OpenLog(ctx context.Context, conn *nats.Conn) (*Log, error) {
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(loneTimeout))
	if err != nil {
		return nil, err
	}
	stream, err := js.Stream(ctx, streamName)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, ErrNoLog
	} else if err != nil {
		return nil, fmt.Errorf("opening the log: %w", err)
	}
	keeper := &parcel.Caller{Conn: conn, Subject: appenderSubject, Timeout: keeperTimeout}
	return &Log{js: js, replicas: stream.CachedInfo().Config.Replicas, keeper: keeper}, nil
}

// CreateLog is [OpenLog], but first makes an empty log if there is none. The
// servers must be set to sync every write.
func CreateLog(ctx context.Context, conn *nats.Conn, replicas int) (*Log, error) {
	log, err := OpenLog(ctx, conn)
	if !errors.Is(err, ErrNoLog) {
		return log, err
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(loneTimeout))
	if err != nil {
		return nil, err
	}
	_, err = js.CreateStream(ctx, jetstream.StreamConfig{
		Name: streamName, Description: "The signed events of one lightpact party",
		Subjects: []string{logSubjects}, Storage: jetstream.FileStorage, Replicas: replicas,
		Discard: jetstream.DiscardNew, DenyDelete: true, DenyPurge: true,
		AllowDirect: true, AllowAtomicPublish: true,
		// The fold finds duplicates. A server would read back all that is within this time as it starts.
		Duplicates: time.Second,
	})
	if err != nil {
		return nil, fmt.Errorf("creating the log: %w", err)
	}
	return OpenLog(ctx, conn)
}

// Len returns the number of events in the log.
func (l *Log) Len(ctx context.Context) (uint64, error) {
	ctx, cancel := l.request(ctx)
	defer cancel()
	stream, err := l.js.Stream(ctx, streamName)
	if err != nil {
		return 0, err
	}
	info := stream.CachedInfo()
	if l.clustered() && (info.Cluster == nil || info.Cluster.Leader == "") {
		return 0, errors.New("the log's stream has no leader")
	}
	return info.State.LastSeq, nil
}

// Append stores up to 1,000 consecutive sealed events, all or none, if the
// first is the log's next. After any error they may be stored all the same: read the log to learn.
//
// Deprecated: Append stores events that no task has decided and nothing has
// admitted, and a party does not start on such a log. Use [Engine.Submit].
func (l *Log) Append(ctx context.Context, batch ...events.Event) error {
	return l.append(ctx, batch...)
}

func (l *Log) append(ctx context.Context, batch ...events.Event) error {
	if len(batch) == 0 {
		return nil
	}
	msgs := make([]*nats.Msg, len(batch))
	for i, e := range batch {
		var err error
		msgs[i], err = l.message(ctx, e)
		if err != nil {
			return err
		}
	}
	msgs[0].Header.Set(jetstream.ExpectedLastSeqHeader, fmt.Sprint(batch[0].Sequence-1))

	ctx, cancel := l.request(ctx)
	defer cancel()
	var err error
	if len(msgs) == 1 {
		_, err = l.js.PublishMsg(ctx, msgs[0])
	} else {
		_, err = jetstreamext.PublishMsgBatch(ctx, l.js, msgs, jetstreamext.BatchFlowControl{})
	}
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch refusal.ErrorCode {
		case jetstream.JSErrCodeStreamWrongLastSequence, jetstream.JSErrCodeStreamWrongLastSequenceConstant:
			return ErrRaceLost
		}
	}
	return err
}

// message puts an oversized event in the object store, under its hash, and
// leaves only that hash for the stream.
func (l *Log) message(ctx context.Context, e events.Event) (*nats.Msg, error) {
	msg := nats.NewMsg(subjectOf(e.Draft))
	if len(e.Bytes()) <= maxInline {
		msg.Data = e.Bytes()
		return msg, nil
	}
	ctx, cancel := context.WithTimeout(ctx, loneTimeout)
	defer cancel()
	bucket, err := l.js.ObjectStore(ctx, bucketName)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		bucket, err = l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: bucketName, Replicas: l.replicas})
	}
	if err == nil {
		_, err = bucket.PutBytes(ctx, string(e.Hash()), e.Bytes())
	}
	if err != nil {
		return nil, fmt.Errorf("storing an event of %d bytes: %w", len(e.Bytes()), err)
	}
	msg.Header.Set(objectHeader, string(e.Hash()))
	return msg, nil
}

func (l *Log) clustered() bool { return l.replicas > 1 }

func (l *Log) request(ctx context.Context) (context.Context, context.CancelFunc) {
	if l.clustered() {
		return context.WithTimeout(ctx, clusterTimeout)
	}
	return context.WithTimeout(ctx, loneTimeout)
}

// retryDuringElection calls try until it succeeds, for as long as an election may take.
// A lone server holds no elections, so its first answer stands.
func (l *Log) retryDuringElection(ctx context.Context, try func() error) error {
	giveUp := time.Now().Add(electionTime)
	var wait backoff
	for {
		err := try()
		if err == nil || !l.clustered() || time.Now().After(giveUp) || !wait.pause(ctx) {
			return err
		}
	}
}
