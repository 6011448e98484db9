package main

import (
	"github.com/spf13/cobra"
)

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
