package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/internal/party/setup"
	"github.com/lightpact/lightpact/network"
)

// initFlags say what `init` makes.
type initFlags struct {
	in                       inputFlags
	carrier, reference, out  string
	address, rules, approval string
	options                  setup.Options
}

const recommendPooled = `
The exchange runs the coordinated rules. We recommend the pooled ones, which save far more where
repair costs or networks differ, but disclose more: see privacy.md in the manual.
If the carriers agree, set "rules: pooled" in the exchange's lightpact.yaml.
`

func initCommand() *cobra.Command {
	var f initFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "init [SCENARIO] --out DIR",
		Short: "Make keys, tokens and configuration for parties to serve",
		Long: `Init makes a folder DIR/PARTY with a party's keys, certificate, first token and
lightpact.yaml. It never overwrites one.

From a scenario it makes every party at once, for a drill on one machine. HTTP
is on 127.0.0.1: the exchange at --port, and the carriers at the ports after it.
Brokers take ports from --port + 50. The scenario's shocks are not played.

In earnest, each party makes only its own folder, with --carrier or --exchange,
and they swap public files with ` + "`lightpact trust`" + `. No secret changes hands.

We recommend --rules pooled for an exchange. Where repair costs or networks
differ they save far more, but they disclose more, so they are not the default.`,
		Example: `  lightpact init configs/tohoku.yaml --out parties --port 8080
  lightpact init --exchange reference.yaml --rules pooled --address exchange.example:7422 --out /srv/lightpact
  lightpact init --carrier network.yaml --approval manual --out /srv/lightpact`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(args); err != nil {
				return badInput(err)
			}
			parties, err := f.build(args, cmd.ErrOrStderr())
			if err != nil {
				return markRefusal(err)
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), map[string][]setup.Party{"parties": parties})
			}
			printParties(cmd.OutOrStdout(), parties)
			if f.carrier == "" && f.options.Rules == "" {
				fmt.Fprint(cmd.OutOrStdout(), recommendPooled)
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "`folder` to make the parties' folders in")
	flags.IntVar(&f.options.Port, "port", 8080, "the first party's HTTP port")
	flags.StringVar(&f.carrier, "carrier", "", "make one carrier, from the `file` of its network")
	flags.StringVar(&f.reference, "exchange", "", "make the exchange, from the `file` of the reference topology")
	flags.StringVar(&f.address, "address", "", "`host:port` at which carriers on other machines dial the exchange")
	flags.StringSliceVar(&f.options.Hosts, "host", nil, "a `name` for the HTTPS certificate, besides localhost")
	flags.StringVar(&f.rules, "rules", "",
		"the exchange's rules: "+rulesChoice+" (default: the scenario's, or else coordinated)")
	flags.StringVar(&f.approval, "approval", string(events.Automatic),
		"how carriers accept proposals: automatic or manual")
	f.in.registerReading(cmd)
	jsonFlag(cmd, &asJSON)
	return cmd
}

func (f *initFlags) check(args []string) error {
	sources := len(args)
	for _, path := range []string{f.carrier, f.reference} {
		sources += min(len(path), 1)
	}
	o := &f.options
	o.Rules = network.Rules(f.rules)
	o.Approval = events.Approval(f.approval)
	switch err := o.Address.UnmarshalText([]byte(f.address)); {
	case sources != 1:
		return errors.New("give just one of a scenario, --carrier and --exchange")
	case f.out == "":
		return errors.New("--out is missing; name the folder to make the parties' folders in")
	case err != nil:
		return fmt.Errorf("--address: %w", err)
	case o.Address != o.Address.Dialable():
		return fmt.Errorf("--address: no carrier can dial %s; give the exchange's host name", o.Address)
	case f.carrier != "" && f.address != "":
		return errors.New("--address is for the exchange; a carrier learns it from the exchange's public file")
	case o.Approval != events.Automatic && o.Approval != events.Manual:
		return fmt.Errorf("--approval is %q; use automatic or manual", f.approval)
	}
	return checkRules(f.rules)
}

func (f *initFlags) build(args []string, warnings io.Writer) ([]setup.Party, error) {
	switch {
	case f.carrier != "":
		carrier, err := config.ReadNetwork(f.carrier, f.in.options)
		if err != nil {
			return nil, badInput(err)
		}
		if !slices.ContainsFunc(carrier.Nodes, func(n network.Node) bool { return n.City != "" }) {
			fmt.Fprintf(warnings, "warning: %s: no node has a city, so %s can trade nothing; "+
				"give each site where it meets other carriers the ID of one of the exchange's cities\n",
				english.Printable(f.carrier), carrier.ID)
		}
		return setup.Carrier(carrier, f.out, f.options)
	case f.reference != "":
		reference, err := input.Reference(f.reference, f.in.options)
		if err != nil {
			return nil, badInput(err)
		}
		return setup.Exchange(reference, f.out, f.options)
	}
	scenario, err := f.in.scenario(args[0])
	if err != nil {
		return nil, err
	}
	f.options.Rules = cmp.Or(f.options.Rules, scenario.Rules)
	return setup.Scenario(scenario, f.out, f.options)
}

func printParties(w io.Writer, parties []setup.Party) {
	for _, p := range parties {
		fmt.Fprintf(w, "%s\n  start    lightpact serve --config %s\n  console  %s\n  token    %s\n  key      %s\n",
			p.ID, p.Config, p.URL, p.TokenFile, p.Fingerprint)
	}
	if len(parties) == 1 {
		p := parties[0]
		fmt.Fprintf(w, "\nSend %s to your peers, and nothing else from %s. Add each of theirs with:\n",
			p.Public, filepath.Dir(p.Config))
		fmt.Fprintf(w, "  lightpact trust FILE --config %s\n", p.Config)
	}
}
