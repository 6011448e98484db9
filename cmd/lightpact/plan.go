package main

import (
	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/network"
)

func init() { verbs = append(verbs, planCommand) }

func planCommand() *cobra.Command {
	var flags solverFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use: "plan FILE", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			problem, err := input.Problem(args[0], input.Options{})
			if err != nil {
				return badInput(err)
			}
			solver, err := flags.solver(0, nil)
			if err != nil {
				return err
			}
			plan, err := solver.Plan(cmd.Context(), network.Model{Problem: problem})
			if err != nil {
				return err
			}
			return printJSON(cmd.OutOrStdout(), plan)
		},
	}
	flags.register(cmd)
	jsonFlag(cmd, &asJSON)
	return cmd
}
