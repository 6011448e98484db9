package tasks

import (
	"cmp"
	"encoding/json"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// AdmitBatch judges commands and settings that are about to be stored together,
// each as [Party.Admit] would once those before it are folded. It returns the
// index and the fault of the first that is refused, and changes nothing.
func (p *Party) AdmitBatch(batch ...events.Draft) (refused int, err error) {
	trial := p
	if len(batch) > 1 {
		trial, err = p.copyFor(batch)
		if err != nil {
			return 0, err
		}
	}
	for i, d := range batch {
		if err := checkCommand(d); err != nil {
			return i, err
		}
		if err := trial.Admit(d); err != nil {
			return i, err
		}
		if trial != p {
			trial.Apply(events.Event{Draft: d})
		}
	}
	return 0, nil
}

// checkCommand is the place for a check that stored events need not pass.
// Replay rests on the verdicts of Admit, so those may never become stricter.
func checkCommand(d events.Draft) error {
	switch d.Data.(type) {
	case nil:
		return fault("data", "is missing")
	case events.TermsSet, events.PolicySet:
		return nil
	}
	if d.Data.Type().Origin() != events.FromOperator {
		return fault("type", "%s is not a command; only the party itself writes it", d.Data.Type())
	}
	memo := events.MemoOf(d.Data)
	return cmp.Or(checkText("note", memo.Note, maxNote), checkText("ticket", memo.Ticket, maxTicket))
}

// copyFor copies the state, less the incidents that have no bearing on the batch.
func (p *Party) copyFor(batch []events.Draft) (*Party, error) {
	named := map[network.IncidentID]bool{}
	for _, d := range batch {
		named[d.Incident] = true
	}
	var part state
	if p.state.Carrier != nil {
		c := *p.state.Carrier
		if last := c.predecessor(); last != nil {
			named[last.ID] = true
		}
		c.registry = c.only(named)
		for id, in := range c.ByID {
			c.ByID[id] = in.withoutOldRounds()
		}
		part.Carrier = &c
	} else {
		x := *p.state.Exchange
		x.registry = x.only(named)
		part.Exchange = &x
	}
	data, err := json.Marshal(part)
	if err != nil {
		return nil, err
	}
	copied := new(Party)
	return copied, copied.UnmarshalJSON(data)
}

// withoutOldRounds leaves out the rounds before the latest plan's. No command reads them.
func (in *carrierIncident) withoutOldRounds() *carrierIncident {
	if in == nil || in.Latest == nil {
		return in
	}
	short := *in
	short.History = in.History.from(in.Latest.Round)
	return &short
}
