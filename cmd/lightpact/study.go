package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lightpact/lightpact/internal/study"
	"github.com/lightpact/lightpact/internal/study/present"
	"github.com/lightpact/lightpact/network"
)

func init() { verbs = append(verbs, studyCommand) }

func studyCommand() *cobra.Command {
	var (
		flags   studyFlags
		solving solverFlags
		out     string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "study",
		Short: "Measure what cooperation is worth, and at what price",
		Long: `Study draws disasters at random and negotiates each at several prices, under both
sets of rules. It compares the repairs with those of each carrier alone, and with
the best that one owner of all the networks could do. With no flags it repeats
the paper's experiment, on a stand-in for its topology, and checks its claims.

A lightpath on surviving fibre costs r times one on repaired fibre. The same seed
gives the same numbers on any number of cores.`,
		Example: `  lightpact study --out results
  lightpact study --cases 500 --r 0.3 --rules coordinated
  lightpact study --carriers 3 --cost-spread 0.5 --markup 1.25 --shared-cities 7
  lightpact study --scenario configs/tohoku.yaml --sweep west --r 0.2,0.4,0.6,0.8,1`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			design, err := flags.design(cmd)
			if err != nil {
				return badInput(err)
			}
			// The built-in networks are small enough to prove every term, however busy the machine.
			var polish time.Duration
			if flags.scenario != "" {
				polish = negotiationPolish
			}
			solver, err := solving.solver(polish, nil)
			if err != nil {
				return err
			}
			if out != "" {
				if err := os.MkdirAll(out, 0o777); err != nil {
					return badInput(fmt.Errorf("--out: %w", err))
				}
			}
			stderr := cmd.ErrOrStderr()
			result, err := study.Runner{Solver: solver, Workers: runtime.GOMAXPROCS(0), Progress: studyProgress(stderr)}.Run(cmd.Context(), design)
			if err != nil {
				return err
			}
			if asJSON {
				for _, warning := range present.Warnings(result) {
					fmt.Fprintln(stderr, "warning:", warning)
				}
				err = printJSON(cmd.OutOrStdout(), result)
			} else {
				err = present.Text(cmd.OutOrStdout(), result)
			}
			if err != nil {
				return err
			}
			if out == "" {
				fmt.Fprintln(stderr, "Add --out DIR for CSV, JSON and figures.")
			} else if err = present.Files(out, result); err == nil {
				fmt.Fprintf(stderr, "Wrote CSV, JSON and Figures 4 to 7 to %s.\n", out)
			}
			return err
		},
	}
	flags.register(cmd)
	solving.register(cmd)
	cmd.Flags().StringVar(&out, "out", "", "`folder` for study.json, cells.csv, cases.csv and the figures")
	jsonFlag(cmd, &asJSON)
	return cmd
}

// studyFlags amend the paper's design.
type studyFlags struct {
	study.Design
	r, rules, surviving    []string
	markup, scenario       string
	carriers, sharedCities int
	input                  inputFlags
}

func (f *studyFlags) register(cmd *cobra.Command) {
	f.Design = study.Paper()
	flags := cmd.Flags()
	flags.IntVar(&f.Cases, "cases", f.Cases, "disasters to draw for each situation")
	flags.Uint64Var(&f.Seed, "seed", f.Seed, "seed of all that is drawn")
	flags.StringSliceVar(&f.r, "r", texts(f.R), "`list` of price coefficients")
	flags.StringSliceVar(&f.rules, "rules", texts(f.Rules), "`list` of sets of rules")
	flags.StringSliceVar(&f.surviving, "surviving", texts(f.Situations),
		"`list` of situations: each carrier's surviving links, as in 5:10 or 30%:60%, or shocks for the scenario's own damage")
	flags.Float64Var(&f.Correlation, "correlation", f.Correlation, "`chance` that a link which survives for the worst-hit carrier survives for another")
	flags.Float64Var(&f.CostSpread, "cost-spread", 0, "vary each repair cost at random by up to this `fraction`, such as 0.5")
	flags.StringVar(&f.markup, "markup", "", "use markup pricing with this `factor`, such as 1.25")
	flags.IntVar(&f.carriers, "carriers", len(f.Scenario.Carriers), "number of carriers on the built-in topology, 2 to 5")
	flags.IntVar(&f.sharedCities, "shared-cities", 0, "let carriers meet in only this many cities, drawn for each case (default all)")
	flags.StringVar(&f.scenario, "scenario", "", "scenario `file` whose networks replace the built-in ones; 30% and 60% of links then survive by default")
	flags.StringVar((*string)(&f.Sweep), "sweep", "", "change only this `carrier`'s price; the others keep theirs")
	f.input.registerReading(cmd)
	f.input.registerRadius(cmd)
	cmd.MarkFlagsMutuallyExclusive("scenario", "carriers")
}

func (f *studyFlags) design(cmd *cobra.Command) (d study.Design, err error) {
	d, given := f.Design, cmd.Flags().Changed
	d.Rules, d.Situations, d.R = named[network.Rules](f.rules), named[study.Situation](f.surviving), nil
	for _, text := range named[string](f.r) {
		r, err := network.ParseQuantity(text)
		if err != nil {
			return d, fmt.Errorf("--r: %w", err)
		}
		d.R = append(d.R, r)
	}
	if given("markup") {
		factor, err := network.ParseQuantity(f.markup)
		if err != nil {
			return d, fmt.Errorf("--markup: %w", err)
		}
		d.Markup = &factor
	}
	if given("shared-cities") {
		d.SharedCities = &f.sharedCities
	}
	if given("scenario") {
		d.Scenario, err = f.input.scenario(f.scenario)
		if !given("surviving") {
			d.Situations = study.Shares()
		}
	} else {
		d.Scenario, err = study.StandIn(f.carriers)
	}
	if err != nil {
		return d, err
	}
	return d, d.Validate()
}

func texts[T any](values []T) (list []string) {
	for _, v := range values {
		list = append(list, fmt.Sprint(v))
	}
	return list
}

func named[T ~string](list []string) (values []T) {
	for _, text := range list {
		values = append(values, T(strings.TrimSpace(text)))
	}
	return values
}

// studyProgress rewrites one line on a terminal, and elsewhere adds a line at every tenth.
func studyProgress(w io.Writer) func(done, total int) {
	file, isFile := w.(*os.File)
	live, start := isFile && term.IsTerminal(int(file.Fd())), time.Now()
	return func(done, total int) {
		elapsed := time.Since(start)
		line := fmt.Sprintf("%d of %d cases, about %v left", done, total, (elapsed / time.Duration(done) * time.Duration(total-done)).Round(time.Second))
		if done == total {
			line = fmt.Sprintf("%d of %[1]d cases in %v", total, elapsed.Round(100*time.Millisecond))
		}
		switch {
		case live && done < total:
			fmt.Fprintf(w, "%-50s\r", line)
		case live:
			fmt.Fprintf(w, "%-50s\n", line)
		case 10*done/total > 10*(done-1)/total:
			fmt.Fprintln(w, line)
		}
	}
}
