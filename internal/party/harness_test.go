package party_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/memory"
	"github.com/lightpact/lightpact/internal/party"
	"github.com/lightpact/lightpact/internal/script"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker"
	"github.com/lightpact/lightpact/tasks"
)

const (
	exchange = network.Exchange
	token    = "a token for the tests only"
	anyPort  = "127.0.0.1:0"
)

var (
	scenario = must(input.Scenario("../../testdata/cases/run-small/worked-example.json", input.Options{}))
	incident = scenario.Incident()
	solver   = must(solverworker.New(solverworker.Options{Engine: "none", TimeLimit: time.Minute}))
	// a and b are the scenario's carriers.
	a, b = scenario.Carriers[0].ID, scenario.Carriers[1].ID
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func keyOf(id network.PartyID) ed25519.PrivateKey {
	seed := sha256.Sum256([]byte(id))
	return ed25519.NewKeyFromSeed(seed[:])
}

func trust(ids ...network.PartyID) map[network.PartyID][]events.PublicKey {
	peers := map[network.PartyID][]events.PublicKey{}
	for _, id := range ids {
		peers[id] = []events.PublicKey{events.PublicKeyOf(keyOf(id))}
	}
	return peers
}

// config is a whole party of the scenario. A carrier dials the address, if there is one.
func config(t testing.TB, id network.PartyID, address string) party.Config {
	cfg := party.Config{ID: id, Key: keyOf(id), Dir: t.TempDir(), Tasks: tasks.Of(id), Workers: 1, Planner: solver}
	if id == exchange {
		cfg.Peers, cfg.Listen = trust(a, b), address
	} else {
		cfg.Peers, cfg.Exchange = trust(exchange), address
	}
	for _, c := range script.Setup(scenario, network.Coordinated) {
		if c.Party == id {
			cfg.Settings = append(cfg.Settings, c.Data)
		}
	}
	return cfg
}

func start(t testing.TB, cfg party.Config) *party.Party {
	t.Helper()
	p, err := party.Start(t.Context(), cfg)
	check(t, err)
	t.Cleanup(p.Stop)
	return p
}

func command(id network.PartyID, incident network.IncidentID, data events.Payload) events.Draft {
	return events.Command(id, "test", rand.Text(), incident, data)
}

func submit(t testing.TB, p *party.Party, commands ...events.Draft) {
	t.Helper()
	_, err := p.Submit(t.Context(), commands...)
	check(t, err)
}

// shake gives each party its commands of the scenario's first shock.
func shake(t testing.TB, parties ...*party.Party) {
	t.Helper()
	for _, c := range script.Shock(scenario, 0) {
		for _, p := range parties {
			if p.ID == c.Party {
				submit(t, p, c.Draft)
			}
		}
	}
}

// await waits for a condition that only a change to the party can bring about.
func await(t testing.TB, p *party.Party, what string, done func() bool) {
	t.Helper()
	timeout := time.NewTimer(2 * time.Minute)
	defer timeout.Stop()
	for {
		changed := p.Changed()
		if done() {
			return
		}
		select {
		case <-changed:
		case <-p.Done():
			t.Fatalf("%s stopped before %s: %v", p.ID, what, p.Err())
		case <-timeout.C:
			t.Fatalf("%s: gave up waiting for %s; its status is %+v", p.ID, what, p.Status())
		}
	}
}

func awaitIdle(t testing.TB, p *party.Party) {
	t.Helper()
	await(t, p, "it is idle", func() bool { return p.Status().Idle() })
}

// awaitAgreement waits for the first round, which must end as it does on in-memory logs.
func awaitAgreement(t testing.TB, parties ...*party.Party) {
	t.Helper()
	views := make([]tasks.View, len(parties))
	for i, p := range parties {
		await(t, p, "the round's end", func() bool {
			views[i], _ = p.View(incident)
			return len(views[i].Rounds) > 0 && p.Status().Idle()
		})
	}
	want := must(memory.Play(t.Context(), solver, scenario, network.Coordinated)).Outcome(incident).Rounds[0]
	got := tasks.Combine(views...).Rounds[0]
	if got, want := string(must(json.Marshal(got))), string(must(json.Marshal(want))); got != want {
		t.Errorf("the round ended as\n%s\nwant\n%s", got, want)
	}
}

// stored returns the party's events of one type, from a log that must verify and hold no ID twice.
func stored[P events.Payload](t testing.TB, p *party.Party) (found []P) {
	t.Helper()
	seen := map[events.ID]bool{}
	for e, err := range must(p.Log()).Events(t.Context()) {
		check(t, err)
		if seen[e.ID] {
			t.Errorf("%s stored %s twice", p.ID, e.ID)
		}
		seen[e.ID] = true
		if data, ok := e.Data.(P); ok {
			found = append(found, data)
		}
	}
	return found
}
