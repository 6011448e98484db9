package workflow

import (
	"context"
	"time"
)

// backoff spaces out retries: quickly at first, since most faults are a peer that is just starting.
type backoff time.Duration

const (
	shortestPause = backoff(2 * time.Millisecond)
	longestPause  = backoff(500 * time.Millisecond)
)

// pause waits a little longer each time, and reports whether ctx is still live.
func (b *backoff) pause(ctx context.Context) bool {
	*b = min(max(*b+*b/2, shortestPause), longestPause)
	select {
	case <-time.After(time.Duration(*b)):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// long reports whether the fault has lasted long enough to be worth a word.
func (b *backoff) long() bool { return *b == longestPause }
