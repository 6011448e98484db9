package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/audit"
	"github.com/lightpact/lightpact/internal/audit/report"
	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/network"
)

func reportCommand() *cobra.Command {
	var flags auditFlags
	var out, zoneName, transceiver string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write an incident's printable report, settlement, work orders and GeoJSON",
		Long: `Report audits the logs in DIR, as replay does, and writes to the folder --out:

  report.html          situation, maps, contracts, debts, rounds, handovers and the audit
  settlement.csv       every charge, credit, dispute and payment
  balance.csv          who owes whom
  work-orders-ID.csv   a carrier's repairs in order, with crews and times, and then its lightpaths
  plan.geojson         the networks, plans and contracts
  gnpy-ID.json         a carrier's lightpaths as path requests, if its network came from GNPy

It shows all that the logs hold. With --party it reads that party's log alone,
and so holds only what that party may see. If the audit fails, the report says
so and stops at the first bad event, and the exit status is 3.`,
		Example: `  lightpact report data --out report
  lightpact report data --party east --out for-east
  lightpact report exported --trust trusted.txt --party exchange`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if info, err := os.Stat(out); out == "" || err == nil && !info.IsDir() {
				return badInput(fmt.Errorf("--out: %q is not a folder; name one, which need not exist", out))
			}
			// An empty name, as from an unset variable, must not give every carrier's network away.
			if cmd.Flags().Changed("party") && flags.party == "" {
				return badInput(errors.New("--party is empty; name a carrier or the exchange"))
			}
			var zone config.Zone
			if err := zone.UnmarshalText([]byte(zoneName)); err != nil {
				return badInput(fmt.Errorf("--time-zone: %w", err))
			}
			result, incident, err := flags.audit(cmd.Context(), args[0], true)
			if err != nil {
				return err
			}
			if incident == "" && result.Passed {
				return badInput(fmt.Errorf("the logs in %s hold no incident yet", args[0]))
			}
			r := report.New(result, incident, zone.Location())
			r.Transceiver = transceiver
			paths, err := r.Write(out)
			if errors.Is(err, report.ErrMixed) {
				return badInput(err)
			} else if err != nil {
				return err
			}
			if asJSON {
				err := printJSON(cmd.OutOrStdout(), reported{incident, paths, result.Report})
				return errors.Join(err, auditFailure(result.Report))
			}
			for _, path := range paths {
				fmt.Fprintln(cmd.OutOrStdout(), path)
			}
			return auditFailure(result.Report)
		},
	}
	flags.register(cmd)
	flags.registerParty(cmd)
	cmd.Flags().StringVar(&out, "out", "report", "`folder` to write the files to")
	cmd.Flags().StringVar(&zoneName, "time-zone", "",
		"`zone` of the report's times, such as Asia/Tokyo (default: this machine's)")
	gnpyTransceiverFlag(cmd, &transceiver)
	jsonFlag(cmd, &asJSON)
	return cmd
}

// reported is what `report --json` prints.
type reported struct {
	Incident network.IncidentID `json:"incident"`
	Files    []string           `json:"files"`
	Audit    audit.Report       `json:"audit"`
}
