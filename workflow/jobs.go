package workflow

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/workflow/internal/parcel"
)

// Jobs is one worker's end of the consumer that all of a party's workers share.
// It needs no key and no [Engine], and is not safe for concurrent use.
type Jobs struct{ source puller }

// NewJobs returns a source of the models in a log.
func NewJobs(log *Log) *Jobs { return &Jobs{puller{log: log, name: workersName}} }

// Next waits for a model that has no answer. It outlasts any fault of the
// broker, and returns an error only when ctx ends.
func (j *Jobs) Next(ctx context.Context) (*Job, error) {
	for ctx.Err() == nil {
		msg, about := j.source.pull(ctx)
		if msg == nil {
			continue
		}
		job := &Job{log: j.source.log, msg: msg, attempt: int(about.NumDelivered)}
		if job.open(ctx) {
			return job, nil
		}
	}
	return nil, ctx.Err()
}

// Job is one model in a worker's hands. End it with [Job.Answer] or [Job.Release].
type Job struct {
	log     *Log
	msg     jetstream.Msg
	attempt int
	event   events.Event
	model   events.ModelBuilt
}

// open reads the model, and reports whether it still needs an answer.
func (j *Job) open(ctx context.Context) bool {
	raw, err := j.log.bytes(ctx, j.msg.Headers(), j.msg.Data())
	if err == nil {
		j.event, err = events.Parse(raw)
	}
	if err != nil {
		// It comes again after the ack wait, perhaps to a worker of a later release.
		return false
	}
	j.model, _ = j.event.Data.(events.ModelBuilt)
	// Only a repeat can have an answer already; and solving twice costs nothing but time.
	if j.attempt > 1 {
		if state, err := j.log.askKeeper(ctx, j.request()); err == nil && !state.Open {
			_ = j.msg.Ack()
			return false
		}
	}
	return true
}

func (j *Job) request() request { return request{After: j.event.Sequence, Model: j.event.ID} }

// Model is the problem to solve.
func (j *Job) Model() events.ModelBuilt { return j.model }

// Attempt counts the times that the job has been handed out, this one included.
func (j *Job) Attempt() int { return j.attempt }

// InProgress keeps the job from going to another worker. Call it every second or two.
func (j *Job) InProgress() { _ = j.msg.InProgress() }

// Release gives the job back, for any worker to try.
func (j *Job) Release() { _ = j.msg.Nak() }

// Answer stores an [events.ModelSolved] or an [events.ModelFailed], and ends the
// job. It waits for the log's keeper for as long as ctx lasts. It returns an
// error, and leaves the job open, if ctx ends or the keeper finds the answer invalid.
func (j *Job) Answer(ctx context.Context, answer events.Payload) error {
	r, end := j.request(), j.msg.Ack
	switch answer := answer.(type) {
	case events.ModelSolved:
		r.Solved = &answer
	case events.ModelFailed:
		r.Failed, end = &answer, j.msg.Term
	default:
		return errors.New("a model's answer is model.solved or model.failed")
	}
	for wait := backoff(0); ; {
		_, err := j.log.askKeeper(ctx, r)
		if err == nil {
			_ = end() // if this is lost, the job comes again and is found answered
			return nil
		}
		if errors.As(err, new(parcel.Refusal)) || !wait.pause(ctx) {
			return err
		}
	}
}
