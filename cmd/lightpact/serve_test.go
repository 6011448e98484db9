//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/party/setup"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/internal/web/servertest"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// folders runs the real program in the folders that `init` makes.
type folders struct {
	*servertest.Parties
	t *testing.T
}

func (f folders) command(party, line string, environ ...string) *exec.Cmd {
	cmd := exec.CommandContext(f.t.Context(), "lightpact", strings.Fields(line)...)
	cmd.Dir = filepath.Join(f.Dir, party)
	cmd.Env = append(os.Environ(), environ...)
	return cmd
}

func (f folders) says(party, line string, status int, phrases ...string) {
	f.t.Helper()
	cmd := f.command(party, line)
	out, _ := cmd.CombinedOutput() // the exit status is checked below
	lacking := slices.ContainsFunc(phrases, func(phrase string) bool { return !bytes.Contains(out, []byte(phrase)) })
	if got := cmd.ProcessState.ExitCode(); got != status || lacking {
		f.t.Fatalf("%s at %s: want status %d and %q, got %d and:\n%s", line, party, status, phrases, got, out)
	}
}

// TestServedProcesses has real processes negotiate under manual approval, and stops them as a supervisor would.
func TestServedProcesses(t *testing.T) {
	t.Parallel()
	scenario := testkit.Tohoku()
	p := folders{servertest.Init(t, scenario, setup.Options{Approval: events.Manual}), t}
	p.says("east", "status", exitFailure, "is lightpact serve running?")
	p.says("east", "status --ready --wait --timeout 1ms", exitFailure, "is lightpact serve running?")

	processes := []*exec.Cmd{
		p.command("east", "worker", "LIGHTPACT_LOG_LEVEL=debug"),
		p.command("west", "serve", "LIGHTPACT_LOG_FORMAT=json"),
		p.command("east", "serve", "LIGHTPACT_LOG_LEVEL=debug", "LIGHTPACT_SOLVER_WORKERS=0"),
		p.command("exchange", "serve", "LIGHTPACT_LOG_LEVEL=debug"),
	}
	for _, process := range processes {
		process.Stderr = new(bytes.Buffer)
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
	}
	p.says("exchange", "status --wait", exitOK, "Link to east: up", "Link to west: up")
	p.AwaitLinks(t)
	p.says("east", "serve", exitFailure, "another lightpact process")
	p.says("east", "approve", exitNegative, "no proposal is waiting")

	p.Report(t, "quake", scenario.Shocks[0])
	p.says("east", "status quake --wait", exitOK, "See it and answer with: lightpact approve quake")
	p.Await(t, network.Exchange, "quake", servertest.WaitingFor(events.ForApproval))
	p.says("exchange", "status --wait --timeout 1ms", exitFailure, "still waiting after 1ms", "Link to west: up")
	p.says("exchange", "status", exitOK,
		"Round 1, pass 1, is waiting for an operator's approval\n    from east, west, since 20", "Link to west: up")
	p.says("east", "status quake --json", exitOK, `"for": "approval"`, `"limit": "15m0s"`)
	p.says("east", "status quake", exitOK, "for up to 15 minutes.")
	p.says("east", "status flood", exitBadInput, "knows no incident")
	p.says("exchange", "approve", exitBadInput, "only carriers")

	p.says("east", "token issue screen --out screen.token", exitOK)
	p.says("east", "token issue duty-1 --role operator --out duty-1.token", exitOK)
	p.says("east", "approve --show --token-file screen.token", exitOK,
		"east buys from west, on a repair shared by 2 carriers", "patch 1 in Yamagata", "east is spared: ")
	p.says("east", "approve --token-file screen.token", exitBadInput, "screen is a viewer")
	p.says("east", "approve --round 1 --pass 2", exitBadInput, "round 1, pass 1")
	p.says("east", "approve quake --token-file duty-1.token", exitOK, "Approved.")
	p.says("west", "approve --json", exitOK, `"accepted": true`)
	round := p.Outcome(t, "quake", 1).Rounds[0]
	p.says("east", "status", exitOK, "The plan in force has all that it serves back by 2", "Yamagata",
		"Repairs to make: ")
	if round.Outcome != network.Agreed || round.Carriers["east"].ApprovedBy != "duty-1" {
		t.Errorf("the round ended as %s, approved by %q", round.Outcome, round.Carriers["east"].ApprovedBy)
	}

	var logs strings.Builder
	for _, process := range processes {
		if err := errors.Join(process.Process.Signal(syscall.SIGTERM), process.Wait()); err != nil {
			t.Errorf("%s: %v\n%s", process, err, process.Stderr)
		}
		fmt.Fprint(&logs, process.Stderr)
	}
	if !strings.Contains(logs.String(), `"msg":"stopped","party":"west"`) {
		t.Errorf("west's log is not JSON, or does not end:\n%s", &logs)
	}
	tokens := testkit.Must(filepath.Glob(filepath.Join(p.Dir, "*", "*.token")))
	if len(tokens) == 0 {
		t.Error("there is no token to look for in the logs")
	}
	for _, path := range tokens {
		token := testkit.Must(os.ReadFile(path))
		if strings.Contains(logs.String(), strings.TrimSpace(string(token))) {
			t.Errorf("%s was logged", path)
		}
	}
	p.says(".", "replay .", exitOK, "approved by duty-1")
	p.says(".", "replay east --trust east/public.yaml --trust exchange/public.yaml", exitOK, "  pinned")
	p.says(".", "replay east --trust west/public.yaml", exitNegative, "trust file does not hold")
}

func TestAPinnedCarrierHasTheRoundFallBack(t *testing.T) {
	t.Parallel()
	scenario := testkit.Tohoku()
	p := folders{servertest.Init(t, scenario, setup.Options{}), t}
	p.Start(t, network.Exchange)
	p.Start(t, "east")
	p.Start(t, "west", "LIGHTPACT_RULES_VERSION=1")
	p.Report(t, "quake", scenario.Shocks[0])
	p.Outcome(t, "quake", 1)

	const atExchange = "Round 1 runs the coordinated rules in place of the pooled ones, as west runs rules version 1."
	const atCarrier = "Round 1 runs the coordinated rules, as not every carrier has those that the exchange prefers."
	p.says("exchange", "status", exitOK, atExchange)
	p.says("east", "status", exitOK, atCarrier)
	p.says(".", "replay .", exitOK, "1 round under the coordinated rules", atExchange)
	p.says(".", "replay east", exitOK, atCarrier)

	p.Start(t, "west")
	p.Play(t, "quake", scenario.Shocks[1])
	p.Outcome(t, "quake", 2)
	p.says(".", "replay .", exitOK, "2 rounds under the pooled rules", "Round 1, under the coordinated rules: ")
}

// A first decline gives up the shared repairs, and a second the round.
func TestDecliningProposals(t *testing.T) {
	t.Parallel()
	scenario := testkit.Case("worked-example")
	p := folders{servertest.Init(t, scenario, setup.Options{}), t}
	p.Start(t, network.Exchange)
	p.Start(t, "a", "LIGHTPACT_CARRIER_APPROVAL=manual")
	p.Start(t, "b")
	p.Report(t, "quake", scenario.Shocks[0])
	awaitPass := func(pass int) {
		p.Await(t, "a", "quake", func(v tasks.View) bool {
			return servertest.WaitingFor(events.ForApproval)(v) && v.Carrier.Proposal.Pass == pass
		})
	}

	awaitPass(1)
	p.says("a", "approve --decline --show", exitBadInput, "decline", "show")
	p.says("a", "approve --decline", exitOK, "a buys from b", "Declined.")
	awaitPass(2)
	p.says("a", "approve --decline --round 1 --pass 1", exitBadInput,
		"lightpact: the proposal that waits is that of round 1, pass 2")
	p.says("a", "approve --decline --json", exitOK, `"accepted": false`)
	awaitPass(0)
	p.says("a", "status", exitOK, "A change of repairs, from round 1, is waiting", "a declined the proposal of pass 2")
	p.says("a", "approve --round 1 --pass 2", exitBadInput, "that of round 1, pass 0",
		"changes the repairs that a makes")
	p.says("a", "approve --round 1 --pass 0", exitOK, "Approved. The plan is in force.")
	if round := p.Outcome(t, "quake", 1).Rounds[0]; round.Outcome != network.Standalone || len(round.Contracts) > 0 {
		t.Errorf("the round ended as %s, with the contracts %+v", round.Outcome, round.Contracts)
	}
	p.says("a", "approve --decline", exitNegative, "no proposal is waiting")
}
