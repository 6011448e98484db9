package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Errors of [Engine.Submit].
var (
	ErrIDReused  = errors.New("an event with this source and id is stored already, with other content; give this one a new id")
	ErrNotKeeper = errors.New("this process does not keep the party's log")
)

// CommandError says which command of a batch was refused. Err is
// [network.Faults], [ErrIDReused], or another error of [tasks.Party.Admit].
type CommandError struct {
	Index int
	Err   error
}

func (e *CommandError) Error() string { return e.Err.Error() }
func (e *CommandError) Unwrap() error { return e.Err }

// Submit stores up to 1,000 commands or settings, made with [events.Command],
// all or none. It passes over those that are stored already, and returns how
// many were new. A refusal is a [*CommandError]; see also [ErrUnwritable].
func (e *Engine) Submit(ctx context.Context, commands ...events.Draft) (stored int, err error) {
	if e.cfg.Keeper == nil {
		return 0, ErrNotKeeper
	}
	if len(commands) > maxBatch {
		return 0, &CommandError{maxBatch, fault("", "a batch of %d events is over the limit of %d", len(commands), maxBatch)}
	}
	err = e.append(ctx, func() (fresh []events.Draft, err error) {
		for i, command := range commands {
			earlier, repeated, err := e.earlier(ctx, command.ID, fresh)
			switch {
			case err != nil:
				return nil, err
			case repeated && !earlier.SameContent(command):
				err = ErrIDReused
			case !repeated:
				e.read(func(p *projection) { err = admit(p.state, command, fresh) })
				fresh = append(fresh, command)
			}
			if err != nil {
				return nil, &CommandError{i, err}
			}
		}
		stored = max(stored, len(fresh))
		return fresh, nil
	})
	if err != nil {
		return 0, err
	}
	return stored, nil
}

// earlier finds an ID in the batch so far, or in the log.
func (e *Engine) earlier(ctx context.Context, id events.ID, batch []events.Draft) (events.Draft, bool, error) {
	if i := slices.IndexFunc(batch, func(d events.Draft) bool { return d.ID == id }); i >= 0 {
		return batch[i], true, nil
	}
	var sequence uint64
	if e.read(func(p *projection) { sequence = p.stored[id] }); sequence == 0 {
		return events.Draft{}, false, nil
	}
	raw, err := e.log.event(ctx, sequence)
	if err != nil {
		return events.Draft{}, false, fmt.Errorf("reading event %d: %w", sequence, err)
	}
	event, err := events.Parse(raw)
	return event.Draft, true, err
}

// admit judges a command that will follow the others of its batch. The state
// does not hold those yet, so the few that bear on later ones are allowed for here.
func admit(state *tasks.Party, command events.Draft, before []events.Draft) error {
	if command.Data == nil {
		return fault("data", "is missing")
	}
	switch command.Data.(type) {
	case events.TermsSet, events.PolicySet:
	default:
		if command.Data.Type().Origin() != events.FromOperator {
			return fault("type", "%s is not a command; only the party itself writes it", command.Data.Type())
		}
	}
	var newNetwork *events.NetworkRegistered
	opened := false
	for _, earlier := range before {
		if isLive(earlier.Incident) && isLive(command.Incident) && earlier.Incident != command.Incident {
			return fmt.Errorf("%w: the batch names the live incident %s already; a party has one at a time", tasks.ErrConflict, earlier.Incident)
		}
		if earlier.Incident != "" && earlier.Incident != command.Incident {
			continue
		}
		opened = opened || earlier.Incident != ""
		switch data := earlier.Data.(type) {
		case events.NetworkRegistered:
			newNetwork = &data
		case events.ClosureRequested, events.ApprovalGiven, events.TermsSet:
			return fault("type", "nothing that %s bears on may follow it in a batch; send this afterwards", data.Type().Name())
		}
	}
	if _, closes := command.Data.(events.ClosureRequested); closes && opened {
		return nil
	}
	if newNetwork == nil || command.Incident == "" {
		return state.Admit(command)
	}
	var faults error
	switch news := command.Data.(type) {
	case events.DamageReported:
		faults = newNetwork.Carrier.ValidateReport(news.Report)
	case events.DemandsReported:
		faults = newNetwork.Carrier.ValidateDemands(news.Demands)
	default:
		return state.Admit(command)
	}
	if faults != nil {
		return faults
	}
	// News may go to whichever incident its network may.
	command.Data = *newNetwork
	return state.Admit(command)
}

func isLive(incident network.IncidentID) bool { return incident != "" && !incident.IsDrill() }

func fault(field, format string, args ...any) error {
	return network.Faults{{Field: field, Cause: fmt.Sprintf(format, args...)}}
}
