package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/web/api"
	"github.com/lightpact/lightpact/network"
)

// commandFlags are the flags of a verb that gives a running party a command.
type commandFlags struct {
	clientFlags
	incident string
	memo     events.Memo
	asJSON   bool
}

func (f *commandFlags) register(cmd *cobra.Command) {
	f.clientFlags.register(cmd)
	cmd.Flags().StringVar(&f.incident, "incident", "",
		"the incident's `NAME` (default: the only one that is open, or else the last; never a drill)")
	memoFlags(cmd, &f.memo)
	jsonFlag(cmd, &f.asJSON)
}

func memoFlags(cmd *cobra.Command, memo *events.Memo) {
	cmd.Flags().StringVar(&memo.Note, "note", "", "your own `words`, for the handover; they stay with your party")
	cmd.Flags().StringVar(&memo.Ticket, "ticket", "", "the `number` of your own ticket")
}

// connect returns a client, and the incident that is meant.
func (f commandFlags) connect(ctx context.Context) (api.Client, network.IncidentID, error) {
	client, err := f.client()
	if err != nil || f.incident != "" {
		return client, network.IncidentID(f.incident), err
	}
	incident, err := currentIncident(ctx, client)
	return client, incident, err
}

// currentIncident does not guess while a drill is open, lest real news go to the drill, or the drill's
// to a real incident.
func currentIncident(ctx context.Context, client api.Client) (last network.IncidentID, err error) {
	status, err := client.Status(ctx)
	if err != nil {
		return "", callError(client, err)
	}
	var open []network.IncidentID
	for _, s := range status.Incidents {
		if s.MergedInto == "" && !s.Closed {
			open = append(open, s.Incident)
		}
		if s.MergedInto == "" && !s.Incident.IsDrill() {
			last = s.Incident
		}
	}
	switch {
	case len(open) == 1 && !open[0].IsDrill():
		return open[0], nil
	case len(open) > 0:
		return "", badInput(fmt.Errorf("name the incident with --incident; %s has %s open",
			status.Party, english.List(open)))
	case last == "":
		return "", badInput(errors.New("no incident is open; name one with --incident"))
	}
	return last, nil
}

// give sends a command to the incident that is meant. File is where its data came from, if anywhere.
func (f commandFlags) give(cmd *cobra.Command, command api.Command, file string) error {
	client, incident, err := f.connect(cmd.Context())
	if err != nil {
		return err
	}
	command.Incident, command.Memo = incident, f.memo
	receipt, err := client.Send(cmd.Context(), command)
	switch refused, ok := errors.AsType[*api.Problem](err); {
	case ok && len(refused.Errors) > 0 && refused.Errors[0].Field == "type":
		return wrongPartyError(command.Type)
	case ok && len(refused.Errors) > 0 && command.ContentType != "":
		// Only a file that went as it is has the lines that the party names.
		return refusalError(refused.Errors, file)
	case err != nil:
		return callError(client, err)
	}
	return f.printReceipt(cmd.OutOrStdout(), command.Type, incident, receipt)
}

// printReceipt says what was stored, and passes on what the party has to say of it.
func (f commandFlags) printReceipt(w io.Writer, t events.Type, incident network.IncidentID, r api.Receipt) error {
	if f.asJSON {
		return printJSON(w, r)
	}
	text := fmt.Sprintf("Stored %s in %s, as %s.\n", t.Name(), incident, english.List(r.IDs))
	for _, remark := range slices.Concat(r.Notes, r.Remarks) {
		text += english.Printable(remark) + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}
