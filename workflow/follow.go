package workflow

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// puller takes one message at a time from a durable consumer. Each pull stands
// alone, so a restart or a change of leader costs one at most, and no message
// times out in a buffer.
type puller struct {
	log      *Log
	name     string
	consumer jetstream.Consumer
	wait     backoff
}

// pull returns nil if nothing comes within sweepEvery, for whatever reason.
func (p *puller) pull(ctx context.Context) (jetstream.Msg, *jetstream.MsgMetadata) {
	request, cancel := context.WithTimeout(ctx, sweepEvery)
	defer cancel()
	var msg jetstream.Msg
	var err error
	if p.consumer == nil {
		p.consumer, err = p.log.consumer(request, p.name)
	}
	if err == nil {
		msg, err = p.consumer.Next(jetstream.FetchContext(request))
	}
	if err != nil && !errors.Is(err, nats.ErrTimeout) {
		p.wait.pause(request)
		return nil, nil
	}
	if p.wait = 0; msg == nil {
		return nil, nil
	}
	about, err := msg.Metadata()
	if err != nil {
		return nil, nil
	}
	return msg, about
}

// follow calls work for each message of a consumer until it succeeds, and then
// acknowledges. At first, and whenever the consumer is silent, it calls work for everything.
func (e *Engine) follow(name string, work func(upTo uint64) error) {
	source := puller{log: e.log, name: name}
	var msg jetstream.Msg
	for upTo := uint64(everything); e.Err() == nil; {
		if !e.insist(name, msg, upTo, work) {
			return
		}
		var about *jetstream.MsgMetadata
		if msg, about = source.pull(e.ctx); msg != nil {
			upTo = about.Sequence.Stream
		} else {
			upTo = everything
		}
	}
}

// insist reports false if the engine stopped before the work was done.
func (e *Engine) insist(name string, msg jetstream.Msg, upTo uint64, work func(upTo uint64) error) bool {
	var wait backoff
	for said := ""; ; {
		var err error
		if msg != nil {
			err = e.reach(e.ctx, upTo)
		}
		if err == nil {
			err = work(upTo)
		}
		if err == nil {
			break
		}
		if !wait.pause(e.ctx) {
			return false
		}
		if wait.long() && said != err.Error() {
			said = err.Error()
			e.logger.Warn("retrying", "consumer", name, "error", err)
		}
		if msg != nil {
			_ = msg.InProgress()
		}
	}
	if msg != nil {
		_ = msg.Ack() // if this is lost, the message comes again and finds nothing to do
	}
	return true
}
