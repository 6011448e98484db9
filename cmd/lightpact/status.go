package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/present/overview"
	"github.com/lightpact/lightpact/internal/present/terminal"
	"github.com/lightpact/lightpact/internal/web/api"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

type statusFlags struct {
	client                  clientFlags
	onlyReady, wait, asJSON bool
	timeout                 time.Duration
}

func statusCommand() *cobra.Command {
	var flags statusFlags
	cmd := &cobra.Command{
		Use:   "status [INCIDENT]",
		Short: "Say what a running party is waiting for, from whom and since when",
		Long: `Status asks a running party about its log, its links to peers and its open
incidents, or the one that is named. A closed one shows until it is settled.
It exits with 1 if the party does not answer, or cannot write its log.

With --wait it first waits until the party is up and linked, has sent all its
messages, and has finished its round or needs an operator's approval. If that
takes longer than --timeout, it says how things stand and exits with 1.`,
		Example: `  lightpact status --config east/lightpact.yaml
  lightpact status quake --wait --timeout 5m
  lightpact status tohoku --url https://east.example:8080 --token-file duty-1.token --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: flags.run,
	}
	flags.client.register(cmd)
	cmd.Flags().BoolVar(&flags.onlyReady, "ready", false,
		"print nothing, and only exit with 0 if it is ready; needs no token")
	cmd.Flags().BoolVar(&flags.wait, "wait", false,
		"wait until nothing is under way or, with --ready, until the party is ready")
	cmd.Flags().DurationVar(&flags.timeout, "timeout", 2*time.Minute, "the longest that --wait may take")
	jsonFlag(cmd, &flags.asJSON)
	return cmd
}

func (f *statusFlags) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	if f.onlyReady {
		client, _, err := f.client.locate()
		if err != nil {
			return err
		}
		f.poll(ctx, func() bool {
			err = client.Ready(ctx)
			return err == nil
		})
		return callError(client, err)
	}
	client, err := f.client.client()
	if err != nil {
		return err
	}
	var status overview.Status
	isIdle := f.poll(ctx, func() bool {
		status, err = client.Status(ctx)
		status.Incidents = shownIncidents(status.Incidents, args)
		_, isRefused := errors.AsType[*api.Problem](err)
		return isRefused || err == nil && len(args) <= len(status.Incidents) && status.IsIdle()
	})
	switch {
	case err != nil:
		return callError(client, err)
	case len(args) > len(status.Incidents):
		return badInput(fmt.Errorf("%s knows no incident %q", status.Party, args[0]))
	case f.asJSON:
		err = printJSON(cmd.OutOrStdout(), status)
	default:
		err = terminal.Status(cmd.OutOrStdout(), status, views(ctx, client, status.Incidents))
	}
	switch {
	case err != nil:
		return err
	case !status.Ready:
		return errors.New("the party is not ready")
	case f.wait && !isIdle:
		return fmt.Errorf("the party is still waiting after %s; --timeout sets a longer time", f.timeout)
	}
	return nil
}

// poll asks once or, with --wait, until the answer is yes or the time is up.
func (f *statusFlags) poll(ctx context.Context, done func() bool) bool {
	ctx, cancel := context.WithTimeout(ctx, f.timeout)
	defer cancel()
	for !done() {
		if !f.wait {
			return false
		}
		select {
		case <-ctx.Done():
			return false
		case <-time.After(200 * time.Millisecond):
		}
	}
	return true
}

func shownIncidents(all []overview.Summary, named []string) []overview.Summary {
	return slices.DeleteFunc(all, func(s overview.Summary) bool {
		if len(named) > 0 {
			return s.Incident != network.IncidentID(named[0])
		}
		return s.Closed && (len(s.InForce) == 0 || s.Incident.IsDrill())
	})
}

// views fetches the cities' names and the repairs, which a status leaves out. Where that fails, the status will do.
func views(ctx context.Context, client api.Client, incidents []overview.Summary) map[network.IncidentID]tasks.View {
	found := map[network.IncidentID]tasks.View{}
	for _, s := range incidents {
		if len(s.InForce) == 0 && s.Demands == nil {
			continue
		}
		if view, err := client.Incident(ctx, s.Incident); err == nil {
			found[s.Incident] = view
		}
	}
	return found
}
