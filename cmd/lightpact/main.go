// Command lightpact plans the recovery of optical networks after a disaster,
// and negotiates it between rival carriers.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Once the first signal is heard, a second one kills at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// verbs holds a constructor for each command. Each verb's file adds its own.
var verbs []func() *cobra.Command

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	started := false
	root := &cobra.Command{
		Use:   "lightpact",
		Short: "Plan and negotiate the recovery of optical networks between rival carriers",
		Long: `lightpact plans each carrier's recovery after a disaster, and negotiates which
lightpaths carriers sell each other and who repairs what. No carrier shows its
network to another.

Exit status: 0 success, 1 a failure while running, 2 bad usage or input,
3 a negative answer (an infeasible problem, or an audit that fails).`,
		Example:       "  lightpact demo",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, verb := range verbs {
		cmd := verb()
		run := cmd.RunE
		// Whatever fails before a verb starts is a fault of usage.
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started = true
			return run(cmd, args)
		}
		root.AddCommand(cmd)
	}
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitOK
	case !started:
		fmt.Fprintf(stderr, "lightpact: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitBadInput
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "lightpact: interrupted")
		return exitFailure
	default:
		fmt.Fprintf(stderr, "lightpact: %v\n", err)
		return exitStatus(err)
	}
}
