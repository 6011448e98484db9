package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/importer"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

func init() { verbs = append(verbs, importCommand) }

func importCommand() *cobra.Command {
	var networks networkFlags
	var out outputFlags
	var id string
	var demandFiles []string
	cmd := &cobra.Command{
		Use:   "import FILE... --id ID",
		Short: "Make a carrier from another tool's files",
		Long: `Import prints a carrier made from CSV or Excel tables of nodes, links and demands,
GNPy topology JSON, the Open Fibre Data Standard (JSON or GeoJSON), GraphML,
NetworkX node-link JSON or SNDlib's native text. It recognises each file by what
it holds, and says on standard error what it assumed, merged or left out.

To plan with the result, choose borders and demands.`,
		Example: `  lightpact import configs/nodes.csv configs/links.csv --id east > east.yaml
  lightpact import backbone.graphml --id east --cost-per-km 0.1 --border Tokyo --demand all
  lightpact import nodes.geojson spans.geojson --id east --border Tokyo --demand Sendai=40:10`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := network.PartyID(id).ValidateCarrier(); err != nil {
				return badInput(fmt.Errorf("--id: %w", err))
			}
			drafts, err := importer.Read(append(paths, demandFiles...), networks.read())
			if err != nil {
				return badInput(err)
			}
			if len(drafts) > 1 {
				return badInput(fmt.Errorf("%s and %s are two networks; import each by itself", drafts[0].File, drafts[1].File))
			}
			carrier, err := drafts[0].Carrier(network.PartyID(id), networks.read())
			if err != nil {
				return badInput(err)
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "imported %s: %s\n", carrier.ID, sizeOfCarrier(carrier))
			return writeDocument(cmd.OutOrStdout(), out, carrier)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&id, "id", "", "the carrier's `ID`: letters, digits, - and _")
	cobra.CheckErr(cmd.MarkFlagRequired("id"))
	flags.StringArrayVar(&networks.options.Borders, "border", nil, "`node` to join to a new outside node; repeat it, or part names by commas")
	flags.StringArrayVar(&networks.options.Demands, "demand", nil, "traffic from outside, as `NODE[=GBPS[:PRIORITY]]` (10 and 10 if left out); all is every inside node")
	flags.StringArrayVar(&demandFiles, "demands", nil, "CSV or Excel `file` of demands to add")
	networks.register(cmd)
	out.register(cmd)
	return cmd
}

// networkFlags are the flags of a verb that reads other tools' networks.
type networkFlags struct {
	inputFlags
	options importer.Options
}

func (n *networkFlags) register(cmd *cobra.Command) {
	n.registerReading(cmd)
	flags, o := cmd.Flags(), &n.options
	flags.IntVar(&o.Wavelengths, "wavelengths", 0, fmt.Sprintf("wavelengths on each link (default %d)", importer.DefaultWavelengths))
	flags.Func("lightpath-gbps", fmt.Sprintf("`rate` of a lightpath (default %s)", importer.DefaultLightpathGbps), func(text string) (err error) {
		o.LightpathGbps, err = network.ParseQuantity(text)
		return err
	})
	flags.Func("repair-cost", fmt.Sprintf("flat `cost` of repairing a link that has no other (default %s)", importer.DefaultRepairCost), moneyFlag(&o.RepairCost))
	flags.Func("cost-per-km", "`cost` of repair for each kilometre of a link that has no cost of its own", moneyFlag(&o.CostPerKm))
	flags.StringVar(&o.Network, "network", "", "`name` or ID of the network to read, if a file holds several")
	flags.BoolVar(&o.KeepIDs, "keep-ids", false, "keep serial numbers and UUIDs as IDs, in place of names")
	flags.BoolVar(&o.MergeDirections, "merge-directions", false, "take two links in opposite directions for one fibre")
	flags.BoolVar(&o.Unbuilt, "unbuilt", false, "keep spans that are planned, under construction or decommissioned")
}

func (n *networkFlags) read() importer.Options {
	n.options.Options = n.inputFlags.options
	return n.options
}

func moneyFlag(to **network.Money) func(string) error {
	return func(text string) error {
		amount, err := network.ParseMoney(text)
		if err == nil && amount < 0 {
			err = errors.New("it is negative; give 0 or more")
		}
		*to = &amount
		return err
	}
}

// outputFlags are the flags of a verb whose result is a file for other verbs.
type outputFlags struct {
	asJSON bool
	path   string
}

func (out *outputFlags) register(cmd *cobra.Command) {
	jsonFlag(cmd, &out.asJSON)
	cmd.Flags().StringVarP(&out.path, "out", "o", "", "`file` to write, in place of standard output")
}

// writeDocument writes YAML, or JSON if the flag or the file's name asks for it.
func writeDocument[T any](stdout io.Writer, out outputFlags, value T) error {
	var text bytes.Buffer
	if out.asJSON || strings.EqualFold(filepath.Ext(out.path), ".json") {
		if err := printJSON(&text, value); err != nil {
			return err
		}
	} else if err := document.WriteYAML(&text, value); err != nil {
		return err
	}
	if out.path != "" {
		return os.WriteFile(out.path, text.Bytes(), 0o644)
	}
	_, err := text.WriteTo(stdout)
	return err
}
