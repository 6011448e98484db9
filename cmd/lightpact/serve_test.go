//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/service/servicetest"
	"github.com/lightpact/lightpact/internal/setup"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

// TestServedProcesses has real processes negotiate under manual approval, and stops them as a supervisor would.
func TestServedProcesses(t *testing.T) {
	t.Parallel()
	scenario := testkit.Tohoku()
	p := servicetest.Init(t, scenario, setup.Options{Approval: events.Manual})
	command := func(party, line string, environ ...string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "lightpact", strings.Fields(line)...)
		cmd.Dir, cmd.Env = filepath.Join(p.Dir, party), append(os.Environ(), environ...)
		return cmd
	}
	says := func(party, line string, status int, phrases ...string) {
		t.Helper()
		cmd := command(party, line)
		out, _ := cmd.CombinedOutput()
		for _, phrase := range phrases {
			if got := cmd.ProcessState.ExitCode(); got != status || !bytes.Contains(out, []byte(phrase)) {
				t.Fatalf("%s at %s: want status %d and %q, got %d and:\n%s", line, party, status, phrase, got, out)
			}
		}
	}
	says("east", "status", exitFailure, "is lightpact serve running?")

	processes := []*exec.Cmd{
		command("east", "worker", "LIGHTPACT_LOG_LEVEL=debug"), command("west", "serve", "LIGHTPACT_LOG_FORMAT=json"),
		command("east", "serve", "LIGHTPACT_LOG_LEVEL=debug", "LIGHTPACT_SOLVER_WORKERS=0"), command("exchange", "serve", "LIGHTPACT_LOG_LEVEL=debug"),
	}
	for _, process := range processes {
		process.Stderr = new(bytes.Buffer)
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
	}
	p.AwaitLinks(t)
	says("east", "serve", exitFailure, "another lightpact process")
	says("east", "approve", exitNegative, "no proposal is waiting")

	p.Report(t, "quake", scenario.Shocks[0])
	p.Await(t, network.Exchange, "quake", servicetest.WaitingFor(events.ForApproval))
	says("exchange", "status", exitOK, "Round 1, pass 1, is waiting for an operator's approval\n    from east, west, since 20", "Link to west: up")
	says("east", "status quake --json", exitOK, `"for": "approval"`, `"limit": "15m0s"`)
	says("east", "status flood", exitBadInput, "knows no incident")
	says("exchange", "approve", exitBadInput, "only carriers")

	says("east", "token issue screen --out screen.token", exitOK, "")
	says("east", "token issue duty-1 --role operator --out duty-1.token", exitOK, "")
	says("east", "approve --show --token-file screen.token", exitOK, "east buys from west")
	says("east", "approve --token-file screen.token", exitBadInput, "screen is a viewer")
	says("east", "approve --round 1 --pass 2", exitBadInput, "round 1, pass 1")
	says("east", "approve quake --token-file duty-1.token", exitOK, "Approved.")
	says("west", "approve --json", exitOK, `"accepted": true`)
	if round := p.Outcome(t, "quake", 1).Rounds[0]; round.Outcome != network.Agreed || round.Carriers["east"].ApprovedBy != "duty-1" {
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
	tokens, _ := filepath.Glob(filepath.Join(p.Dir, "*", "*.token"))
	for _, path := range tokens {
		if token, _ := os.ReadFile(path); strings.Contains(logs.String(), strings.TrimSpace(string(token))) {
			t.Errorf("%s was logged", path)
		}
	}
	says(".", "replay .", exitOK, "approved by duty-1")
}
