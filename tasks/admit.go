package tasks

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// Errors that [Party.Admit] wraps when a command is well formed but cannot be carried out.
var (
	// ErrConflict means that the party's state forbids it now.
	ErrConflict = errors.New("conflict")
	// ErrNoIncident means that the party does not know the incident.
	ErrNoIncident = errors.New("no such incident")
)

// Admit returns nil if a command, a setting or a peer's message may be stored
// as the log's next event. A faulty one gets [network.Faults], whose fields are
// those of the payload, or subject, type or actor.
func (p *Party) Admit(d events.Draft) error {
	if data, from := d.Content(); from != "" {
		return checkMessage(data, d.Data.(events.MessageReceived).Message.To)
	}
	if origin := d.Data.Type().Origin(); origin != events.FromOperator && origin != events.FromSetup {
		return nil
	}
	return p.side.admit(d)
}

func fault(field, format string, args ...any) error {
	return network.Faults{{Field: field, Cause: fmt.Sprintf(format, args...)}}
}

// within puts the faults of a part under the name of its field.
func within(field string, err error) error {
	faults, _ := errors.AsType[network.Faults](err)
	for i := range faults {
		faults[i].Field = field + "." + faults[i].Field
	}
	return err
}

func conflict(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrConflict, fmt.Sprintf(format, args...))
}

// admitTo checks that a command may go to the incident, opening it if it is new and opens is set.
func (r *registry[Incident]) admitTo(id network.IncidentID, opens bool, isClosed func(*Incident) bool) error {
	in := r.byID[id]
	switch {
	case id.Validate() != nil:
		return fault("subject", "%v", id.Validate())
	case in != nil && isClosed(in):
		return conflict("incident %s is closed; use a new name", id)
	case in == nil && !opens:
		return fmt.Errorf("%w: %s", ErrNoIncident, id)
	case r.blocks(id):
		return conflict("incident %s is live; report to it, close it first, or start the name with drill-", r.live)
	}
	return nil
}

func (c *carrier) admit(d events.Draft) error {
	in := c.byID[d.Incident]
	admitTo := func(opens bool) error {
		if in != nil && in.mergedInto != "" {
			return conflict("the exchange opened this incident as %s, and the reports have moved there; report to that", in.mergedInto)
		}
		return c.admitTo(d.Incident, opens, func(in *carrierIncident) bool { return in.closed })
	}
	switch data := d.Data.(type) {
	case events.LogOpened, events.KeyReplaced, events.PeerTrusted:
		return nil
	case events.PolicySet:
		return checkPolicy(data)
	case events.NetworkRegistered:
		if err := c.checkNetwork(data.Carrier); err != nil || d.Incident == "" {
			return err
		}
		return admitTo(true)
	case events.DamageReported, events.DemandsReported:
		if err := admitTo(true); err != nil {
			return err
		}
		return c.checkNews(d.Incident, data)
	case events.ContractReleased:
		if err := admitTo(false); err != nil {
			return err
		}
		if !slices.ContainsFunc(in.contracts, func(k network.Contract) bool { return k.ID == data.Contract && k.Buyer == c.id }) {
			return fault("contract", "%s is not the buyer of a contract %q that is in force", c.id, data.Contract)
		}
		return nil
	case events.ApprovalGiven:
		if in == nil {
			return admitTo(false)
		}
		return in.checkApproval(data, d.Actor)
	case events.ClosureRequested:
		return admitTo(false)
	}
	return fault("type", "%s is for the exchange, and this is the carrier %s", d.Data.Type(), c.id)
}

func (c *carrier) checkNetwork(n network.Carrier) error {
	switch {
	case n.ID != c.id:
		return fault("carrier.id", "is %q, but this is the carrier %s", n.ID, c.id)
	case n.Pricing == nil:
		return fault("carrier.pricing", "is missing; add one such as {scheme: flat, surviving: 3, repaired: 10}")
	}
	return within("carrier", n.Validate())
}

func (c *carrier) checkNews(incident network.IncidentID, news events.Payload) error {
	n := c.networkIn(incident)
	if n == nil {
		return conflict("the carrier has no network yet; register one first")
	}
	if damage, ok := news.(events.DamageReported); ok {
		return n.ValidateReport(damage.Report)
	}
	return n.ValidateDemands(news.(events.DemandsReported).Demands)
}

func (in *carrierIncident) checkApproval(given events.ApprovalGiven, operator string) error {
	pass := in.round.openPass()
	switch {
	case operator == "":
		return fault("actor", "is empty; an approval needs the operator's name")
	case pass == nil || pass.deadline == "":
		return conflict("no proposal is waiting for approval")
	case in.current(given.Round) == nil || pass.number != given.Pass:
		return conflict("the proposal that waits is that of round %d, pass %d; look at it first", in.round.called.Round, pass.number)
	}
	return nil
}

func (x *exchange) admit(d events.Draft) error {
	admitTo := func(opens bool) error {
		if x.terms == nil {
			return conflict("the exchange has no terms yet")
		}
		return x.admitTo(d.Incident, opens, func(in *exchangeIncident) bool { return in.closed || in.closing })
	}
	switch data := d.Data.(type) {
	case events.LogOpened, events.KeyReplaced, events.PeerTrusted:
		return nil
	case events.TermsSet:
		return checkTerms(data)
	case events.HazardReported:
		if err := admitTo(true); err != nil {
			return err
		}
		if data.Exercise && !d.Incident.IsDrill() {
			return fault("exercise", "a test or exercise alert counts in drills only; post it to an incident whose name starts with drill-")
		}
		return data.Validate()
	case events.AreaSet:
		if err := admitTo(true); err != nil {
			return err
		}
		return x.terms.Reference.ValidateArea(data.Cities)
	case events.RoundRequested:
		return admitTo(true)
	case events.ClosureRequested:
		return admitTo(false)
	}
	return fault("type", "%s is for a carrier, and this is the exchange, which must learn nothing private", d.Data.Type())
}
