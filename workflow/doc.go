// Package workflow runs one party's tasks on NATS JetStream.
//
// A party's history is a [Log]. One process keeps it: its [Engine] holds the
// signing key, appends every event, fires deadlines, and talks to the party's
// peers. Each task is a durable consumer of the log, and may run in that
// process or in another. Solver workers take their work from [Jobs].
//
// Nothing rests on a consumer's position: whatever is left to do follows from
// the log alone. docs/architecture.md has the whole picture.
package workflow
