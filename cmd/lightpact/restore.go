package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/store"
	"github.com/lightpact/lightpact/network"
)

func init() { verbs = append(verbs, restoreCommand) }

func restoreCommand() *cobra.Command {
	var dir, only string
	var replace, asJSON bool
	cmd := &cobra.Command{
		Use:   "restore EXPORT --data DIR",
		Short: "Rebuild stores from an export",
		Long: `Restore verifies an export and builds a store for each of its logs, in
DIR/exchange and DIR/carriers/ID. If DIR is one party's store, it rebuilds that.

It refuses to touch a store that is there unless --replace is given, and then
moves the old one aside and deletes nothing. An export holds no private key: to
go on with a log, keep its signing.key in place. Restore the newest export that
there is, since peers stop taking a log that lacks messages which they hold.`,
		Example: `  lightpact restore backup --data tohoku-again
  lightpact restore backup --data tohoku --party a --replace`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if dir == "" {
				return badInput(errors.New("--data is missing; name the folder to build the stores in"))
			}
			logs, err := store.Open(args[0])
			if err != nil {
				return badInput(err)
			}
			if only != "" {
				if logs, err = logOf(network.PartyID(only), logs, args[0]); err != nil {
					return err
				}
			}
			summaries, err := store.Restore(cmd.Context(), dir, logs, replace)
			if err != nil {
				return storeError(err)
			}
			return printRestored(cmd, summaries, asJSON)
		},
	}
	cmd.Flags().StringVar(&dir, "data", "", "`folder` of a run, or of one party's store")
	cmd.Flags().StringVar(&only, "party", "", "restore only the log of the party with this `ID`")
	cmd.Flags().BoolVar(&replace, "replace", false, "move a store that is there aside")
	jsonFlag(cmd, &asJSON)
	return cmd
}

func logOf(party network.PartyID, logs []store.Log, path string) ([]store.Log, error) {
	i := slices.IndexFunc(logs, func(l store.Log) bool { return l.Party == party })
	if i < 0 {
		return nil, badInput(fmt.Errorf("%s holds no log of %q", path, party))
	}
	return logs[i : i+1], nil
}

func printRestored(cmd *cobra.Command, summaries []store.Summary, asJSON bool) error {
	for _, s := range summaries {
		if s.Replaced == nil {
			continue
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "note: the old store of %s is now in %s\n", s.Party, s.Replaced.Path)
		if s.Replaced.Events > s.Events {
			fmt.Fprintf(cmd.ErrOrStderr(), "warning: the old store of %s had reached event %d, and the export ends at %d\n", s.Party, s.Replaced.Events, s.Events)
		}
	}
	return printSummaries(cmd.OutOrStdout(), summaries, asJSON)
}
