package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lightpact/lightpact/internal/local"
	"github.com/lightpact/lightpact/internal/render"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/workflow"
)

func init() { verbs = append(verbs, runCommand) }

func runCommand() *cobra.Command {
	var in inputFlags
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Negotiate a scenario, one round for each shock",
		Long: `Run plays a scenario with every party in this process, each on its own broker
with its own signed log, and tells who repairs what and who buys from whom.

With --data the logs are kept, in DIR/exchange and DIR/carriers/ID. The same
command then goes on from wherever it stopped, however it stopped, and plays
only shocks that are new. A different scenario is refused.`,
		Example: `  lightpact run configs/tohoku.yaml
  lightpact run configs/tohoku.yaml --rules paper --json
  lightpact run configs/tohoku.yaml --data tohoku && lightpact replay tohoku`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			scenario, err := in.scenario(args[0])
			if err != nil {
				return err
			}
			return flags.play(cmd, scenario, nil)
		},
	}
	flags.register(cmd)
	in.registerScenario(cmd)
	return cmd
}

// runFlags are the flags of the verbs that play a scenario.
type runFlags struct {
	solverFlags
	dir, rules      string
	asJSON, verbose bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dir, "data", "", "`folder` to keep the parties' logs in, and to resume from; without it nothing is kept")
	cmd.Flags().StringVar(&f.rules, "rules", string(network.Coordinated), "rules of the negotiation: coordinated or paper")
	cmd.Flags().BoolVarP(&f.verbose, "verbose", "v", false, "log what the brokers and solvers do")
	f.solverFlags.register(cmd)
	jsonFlag(cmd, &f.asJSON)
}

// play plays the scenario and prints the outcome. It then calls after, if that is set, with the parties still running.
func (f *runFlags) play(cmd *cobra.Command, scenario network.Scenario, after func(*local.Run) error) error {
	rules := network.Rules(f.rules)
	if !rules.Known() {
		return badInput(fmt.Errorf("--rules is %q; give %s or %s", f.rules, network.Coordinated, network.Paper))
	}
	if info, err := os.Stat(f.dir); err == nil && !info.IsDir() {
		return badInput(fmt.Errorf("--data: %s is a file; name a folder", f.dir))
	}
	// A party's warnings are about faults that it mends by itself, but a solver's may mean a poorer plan.
	var parties *slog.Logger
	solvers := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	if f.verbose {
		parties = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelDebug}))
		solvers = parties
	}
	solver, err := f.solver(negotiationPolish, solvers)
	if err != nil {
		return err
	}
	run, err := local.Open(cmd.Context(), scenario, rules, local.Options{Dir: f.dir, Planner: solver, Logger: parties})
	if errors.Is(err, local.ErrDifferent) {
		return badInput(err)
	} else if err != nil {
		return err
	}
	defer run.Close()

	hide := showRounds(cmd.Context(), cmd.ErrOrStderr(), run)
	outcome, err := run.Play(cmd.Context())
	hide()
	switch {
	case errors.As(err, new(*workflow.CommandError)):
		return badInput(err)
	case err != nil:
		return err
	case f.asJSON:
		err = printJSON(cmd.OutOrStdout(), outcome)
	default:
		err = render.Negotiation(cmd.OutOrStdout(), &scenario, outcome)
	}
	if err != nil || after == nil {
		return err
	}
	return after(run)
}

// showRounds keeps one line of a terminal saying what the run is waiting for, until hide is called.
func showRounds(ctx context.Context, w io.Writer, run *local.Run) (hide func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	hidden := make(chan struct{})
	go func() {
		defer close(hidden)
		spinner := progressbar.NewOptions(-1, progressbar.OptionSetWriter(w), progressbar.OptionSpinnerType(14),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionUseANSICodes(true))
		defer spinner.Clear() //nolint:errcheck // progress is a courtesy
		for ticks := time.Tick(150 * time.Millisecond); ; {
			select {
			case <-ticks:
				spinner.Describe(describeRound(run.Progress()))
				_ = spinner.Add(1)
			case <-ctx.Done():
				return
			}
		}
	}()
	return func() {
		cancel()
		<-hidden
	}
}

func describeRound(at local.Progress) string {
	text := fmt.Sprintf("Round %d of %d", min(at.Finished+1, at.Rounds), at.Rounds)
	if at.Pass > 1 {
		text += fmt.Sprintf(", pass %d", at.Pass)
	}
	if at.For != "" {
		text += ": waiting for " + render.Wait(at.For)
	}
	return text
}
