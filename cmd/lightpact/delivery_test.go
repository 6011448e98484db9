//go:build unix

package main

import (
	"bytes"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/party/setup"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/internal/web/server"
	"github.com/lightpact/lightpact/internal/web/servertest"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// In the valley, c buys a chain of the first two, and b buys the third.
const coastToC, passToC, coastToB = "r1.a.c.s1-2", "r1.b.c.s2-3", "r1.a.b.s1-2"

func valley(t *testing.T) (folders, network.Scenario) {
	s := testkit.Scenario("testdata/rules-2/pooled/scenario.yaml")
	return folders{servertest.Init(t, s, setup.Options{}), t}, s
}

func (f folders) awaitState(party network.PartyID, id network.ContractID, state network.ContractState) {
	f.t.Helper()
	f.Await(f.t, party, "quake", func(v tasks.View) bool {
		return slices.ContainsFunc(v.Ledger, func(e tasks.Entry) bool { return e.ID == id && e.State == state })
	})
}

func TestEveryCommandHasAVerb(t *testing.T) {
	given := []events.Payload{events.ApprovalGiven{}}
	for _, verbs := range []map[string]events.Payload{sendable, contractSteps} {
		for _, command := range verbs {
			given = append(given, command)
		}
	}
	for _, entry := range events.Catalogue() {
		isIt := func(p events.Payload) bool { return p.Type() == entry.Zero.Type() }
		if entry.Origin == events.FromOperator && !slices.ContainsFunc(given, isIt) {
			t.Errorf("no verb gives %s", entry.Zero.Type())
		}
	}
}

func TestAnIncidentIsWorkedFromTheCommandLine(t *testing.T) {
	t.Parallel()
	p, _ := valley(t)
	p.Start(t, network.Exchange, "LIGHTPACT_EXCHANGE_CURRENCY=JPY")
	p.Start(t, "a")
	p.Start(t, "b")
	p.Start(t, "c", "LIGHTPACT_CARRIER_APPROVAL=manual")
	testkit.Check(t, os.WriteFile(filepath.Join(p.Dir, "c", "cut.csv"), []byte("link,state\nridge,damaged\n"), 0o600))

	p.says("a", "send damage links=coast", exitBadInput, "name one with --incident")
	p.says("a", "send damage link=coast --incident quake", exitBadInput, `did you mean "links"`)
	p.says("a", "send settle --incident quake", exitBadInput, "give it at the exchange")
	p.says("exchange", "send damage --incident quake", exitBadInput, "give it at a carrier")
	p.says("exchange", "contract lit "+coastToC+" --incident quake", exitBadInput, "give it at a carrier")
	p.says("a", "send damage coast", exitBadInput, "is not FIELD=VALUE")
	p.says("a", "send damage links=coast,pass --incident quake", exitOK, "Stored damage.reported in quake")
	p.says("b", "send damage links=coast links=pass --incident quake", exitOK)
	p.says("c", "send damage --file cut.csv --incident quake --ticket INC-7", exitOK)
	p.Await(t, "c", "quake", servertest.WaitingFor(events.ForApproval))
	p.says("c", "approve --note by-phone", exitOK, "c's demands: 0 working, 1 waiting, 0 unserved", "Approved.")
	p.Outcome(t, "quake", 1)
	p.says("c", "status", exitOK, "Demands: 0 working, 1 waiting", "at 3 JPY: agreed, for a to light",
		"has saved 33 JPY")

	p.says("c", "contract confirm "+coastToC, exitBadInput, "has not yet said")
	p.says("c", "contract light "+coastToC, exitBadInput, "the steps are confirm")
	p.says("a", "contract lit "+coastToC, exitOK)
	p.says("b", "contract lit "+passToC, exitOK)
	p.awaitState("c", coastToC, network.ContractLit)
	p.awaitState("c", passToC, network.ContractLit)
	p.says("c", "contract confirm "+coastToC+" --ticket CHG-2", exitOK)
	p.awaitState("c", coastToC, network.ContractConfirmed)
	p.says("c", "contract", exitOK, "confirmed by operator", "lit, for c to confirm", "c owes a 3 JPY")
	p.says("c", "status", exitOK, "Demands: 1 working, 0 waiting")

	p.says("c", "send damage", exitOK, "changes nothing")
	p.Outcome(t, "quake", 2)
	p.says("exchange", "send pause reason=storm", exitOK)
	p.says("exchange", "status", exitOK, "by operator: storm", "Round 2 found nothing changed")
	p.says("c", "send damage beyond_repair=ridge", exitOK)
	p.says("c", "send damage links=ridge", exitOK, "stays beyond repair")
	p.says("c", "send correct link=ridge instead.links=ridge", exitOK)
	p.says("c", "send damage estimates.link=ridge estimates.repair_cost=41.5", exitOK)
	testkit.Check(t, os.WriteFile(filepath.Join(p.Dir, "c", "cut.csv"), []byte("link,state\nrige,damaged\n"), 0o600))
	p.says("c", "send damage --file cut.csv", exitBadInput, "cut.csv:2:1: links[0]: there is no link")
	p.says("c", "send damage links=", exitBadInput, "has no value")
	p.says("c", "send demands", exitBadInput, "demands")
	p.says("c", "send network --file network.yaml deferred=true", exitOK, "changes nothing")
	p.says("c", "send demand id=relief priority=x", exitBadInput, "priority")
	p.says("c", "send demand id=relief priority=9", exitOK)
	p.says("b", "contract dispute "+coastToB+" --note dark", exitOK)
	p.awaitState("a", coastToB, network.ContractEnded)

	p.says("exchange", "send close", exitOK)
	p.Await(t, "c", "quake", func(v tasks.View) bool { return v.Closed })
	p.says("c", "status", exitOK, "The incident is closed.", coastToC)
	p.says("a", "contract paid "+coastToC, exitOK)
	p.says("exchange", "send settle", exitOK)
	p.Await(t, "c", "quake", func(v tasks.View) bool { return len(v.Contracts) == 0 && len(v.Balance) == 1 })

	story := []string{
		"UTC+09:00", "operator reported: damage to ridge.\n         Ticket: INC-7", "Note: by-phone", "Ticket: CHG-2",
		"corrected what was reported of ridge to: damage to ridge", "ridge (cost 41.5)", "Open now", "c owes b 4 JPY",
	}
	p.says("c", "handover --time-zone Asia/Tokyo", exitOK, story...)
	p.says("c", "export --config . --out logs", exitOK)
	p.says("c", "handover logs --time-zone Asia/Tokyo", exitOK, story...)
	p.says("c", "replay logs", exitOK,
		"c's demands: 0 working, 1 waiting", "Nothing had changed", "At the end:",
		"the incident is settled", "Total saving")

	p.says("c", "send damage --incident drill-1", exitOK)
	p.says("c", "send damage", exitBadInput, "name the incident with --incident")
}

func TestStatusNamesATaskThatNoWorkerRuns(t *testing.T) {
	t.Parallel()
	p, s := valley(t)
	p.Start(t, "c", "LIGHTPACT_BROKER_REMOTE_TASKS=collect")
	p.Post(t, "c", "quake", events.DamageReported{Report: s.Shocks[0].Damage["c"]})
	p.says("c", "status", exitOK, "Start one: lightpact worker --tasks collect")
	w := testkit.Must(p.Clients["c"].Status(t.Context())).Incidents[0].Waiting
	if !slices.Equal(w.From, []network.PartyID{"c"}) {
		t.Errorf("it waits for %+v", w)
	}
}

func TestAFileEditThatACommandOverridesIsSaid(t *testing.T) {
	t.Parallel()
	p, _ := valley(t)
	p.Start(t, "c")
	p.says("c", "send damage --incident quake", exitOK)
	p.says("c", "send demand id=relief priority=9", exitOK)
	p.Stop("c")
	file := filepath.Join(p.Dir, "c", "network.yaml")
	edited := strings.Replace(string(testkit.Must(os.ReadFile(file))), "relief", "rescue", 1)
	testkit.Check(t, os.WriteFile(file, []byte(edited), 0o600))

	var log bytes.Buffer
	p.Services["c"] = testkit.Must(server.Start(t.Context(), p.Config(t, "c"),
		slog.New(slog.NewTextHandler(&log, nil))))
	const want = "The change to the demands in the registered network has no effect in incident quake"
	p.says("c", "status", exitOK, want)
	p.Stop("c")
	if !strings.Contains(log.String(), want) {
		t.Errorf("the log has only:\n%s", &log)
	}
}
