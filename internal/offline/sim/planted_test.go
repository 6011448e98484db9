package sim_test

import (
	"flag"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/lightpact/lightpact/internal/offline/sim"
	"github.com/lightpact/lightpact/internal/testkit"
)

var planted = flag.Bool("planted", false, "plant bugs in the tasks, and demand that the simulation catches each")

func edit(file, right, wrong string) []testkit.Edit {
	return []testkit.Edit{{File: "tasks/" + file, Old: right, New: wrong}}
}

var bugs = []struct {
	name   string
	edits  []testkit.Edit
	breaks sim.Invariant
}{
	{
		"an operator's silence counts as a yes",
		edit("exchange_7_match.go", "case given.Verdict == events.Accept && !p.Tentative:",
			"case given.Verdict == events.Accept, given.Verdict == events.Withdraw:"),
		sim.SidesAgree,
	},
	{
		"a request in mid-round is dropped",
		edit("exchange_2_area.go", "case request.Missed == 0:", "case request.Missed == 0 && in.Round == nil:"),
		sim.NewsIsPlanned,
	},
	{
		"a carrier adopts what it accepted, though the round closed without it",
		edit("carrier_8_adopt.go", " && slices.Equal(p.Proposal, asProposed(r.Closed.Contracts))", ""),
		sim.PlansAreValid,
	},
	{
		"a chain's other legs stand when one fails, and its buyer does not object",
		slices.Concat(edit("exchange_2_area.go", "r.breakChains(in.Contracts)", ""),
			edit("wellformed.go", "cmp.Or(err, checkChains(contracts, carrier))", "err")),
		sim.ChainsAreWhole,
	},
	{
		"a buyer pays its share for each of its lightpaths",
		edit("exchange_7_match_pooled.go", "s.PriceEach(sharers, lightpaths)", "s.PriceEach(sharers, 1)"),
		sim.SharesFit,
	},
	{
		"news cancels a proposal that an operator is reading",
		edit("exchange_7_match.go", "in.hasNews() && !r.Edition.tracksContracts()", "in.hasNews()"),
		sim.ApprovalsFinish,
	},
}

// TestPlantedBugsAreCaught compiles the simulation against changed copies of files. The checkout stays as it is.
func TestPlantedBugsAreCaught(t *testing.T) {
	if !*planted {
		t.Skip("builds the simulation once for each bug; run with -planted")
	}
	for _, bug := range bugs {
		t.Run(bug.name, func(t *testing.T) {
			overlay := testkit.Overlay(t, bug.edits...)
			args := []string{"test", "-vet=off", "-overlay", overlay, "-run", "TestSimulation", ".", "-seeds", "1000"}
			output, _ := exec.CommandContext(t.Context(), "go", args...).CombinedOutput() // it is meant to fail
			caught := regexp.MustCompile(`seed \d+: ` + regexp.QuoteMeta(string(bug.breaks)) + `: .*`).Find(output)
			if caught == nil {
				t.Fatalf("no seed broke %q:\n%s", bug.breaks, output)
			}
			t.Logf("%.200s", caught)
		})
	}
}
