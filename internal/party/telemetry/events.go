package telemetry

import (
	"context"
	"log/slog"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/party/process"
)

// LogEvents logs the party's events that follow the sequence number after, until the party
// stops: commands and results at info, trouble at warn, and the rest at debug.
func LogEvents(p *process.Party, after uint64, logger *slog.Logger) {
	// The pause lets a busy party's events be read in batches.
	const pause = 100 * time.Millisecond
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		<-p.Done()
		cancel()
	}()
	for {
		changed := p.Changed()
		for e, err := range p.Events(ctx, after+1) {
			if err != nil {
				break // the engine reports a log that cannot be read
			}
			after = e.Sequence
			logEvent(ctx, logger, e)
		}
		select {
		case <-changed:
			time.Sleep(pause)
		case <-ctx.Done():
			return
		}
	}
}

// LogNotices warns of what an operator may not expect in the open incidents,
// such as an edit to the network's file that a stored command overrides.
func LogNotices(p *process.Party, logger *slog.Logger) {
	for _, id := range p.Incidents() {
		for _, notice := range p.Notices(id) {
			logger.Warn("notice", "incident", id, "text", notice)
		}
	}
}

// logEvent leaves out most of an event's data: a carrier's network is private, and process logs are often shared.
func logEvent(ctx context.Context, logger *slog.Logger, e events.Event) {
	data, from := e.Content()
	level := slog.LevelInfo
	attrs := []slog.Attr{slog.Uint64("sequence", e.Sequence)}
	add := func(key, value string) {
		if value != "" {
			attrs = append(attrs, slog.String(key, value))
		}
	}
	add("incident", string(e.Incident))
	add("actor", e.Actor)
	add("from", string(from))
	add("to", string(e.To))
	switch data := data.(type) {
	case events.RoundSettled:
		attrs = append(attrs, slog.Int("round", data.Round), slog.Int("contracts", len(data.Contracts)))
		add("outcome", string(data.Outcome))
	case events.PlanAdopted:
		attrs = append(attrs, slog.Int("round", data.Round))
	case events.PlanProposed:
		attrs = append(attrs, slog.Int("round", data.Round))
	case events.ContractChanged:
		add("contract", string(data.Contract.ID))
		add("state", string(data.Contract.State))
	case events.ApprovalRequested:
		attrs = append(attrs, slog.Int("round", data.Round), slog.Int("pass", data.Pass))
	case events.RoundOpened:
		level = slog.LevelDebug
		if data.Notice != "" {
			level = slog.LevelWarn
		}
		add("notice", string(data.Notice))
	case events.IncidentClosed:
	case events.DeadlinePassed:
		level = slog.LevelWarn
		add("for", string(data.For))
	case events.MessageRefused:
		level = slog.LevelWarn
		add("from", string(data.From))
		add("reason", data.Reason)
	case events.ModelFailed:
		level = slog.LevelWarn
	default:
		if e.Actor == "" {
			level = slog.LevelDebug
		}
	}
	logger.LogAttrs(ctx, level, data.Type().Name(), attrs...)
}
