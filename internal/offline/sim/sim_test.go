package sim_test

import (
	"flag"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lightpact/lightpact/internal/offline/sim"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/solverworker"
)

var (
	seeds = flag.Uint64("seeds", 50, "how many seeds to run")
	first = flag.Uint64("first", 1, "the first of them")
	seed  = flag.Uint64("seed", 0, "run this seed alone, and print all that happens")
)

// solver is set as for a negotiation, so it does not spend its time limit on a gap that it cannot close.
// The limits are so long that its answers do not depend on the machine's speed.
var solver = testkit.Must(solverworker.New(solverworker.Options{
	Engine: "none", TimeLimit: time.Hour, Polish: time.Hour,
}))

// mustComeUp keeps the invariants from holding only because nothing happens.
var mustComeUp = []string{
	"message lost", "message repeated", "message delayed", "gate: too early", "gate: seen before",
	"crash", "partition", "task stalled",
	"solve late", "solve failed", "solve invalid", "solve gave up", "operator declined", "operator away",
	"news in mid-round", "aftershock", "burst of reports", "incident renamed", "incident.closed", "carrier.left",
	"round agreed", "round standalone", "carrier silent", "provisional plan",
	"verdict: accept", "verdict: decline", "verdict: fail", "verdict: withdraw",
	"deadline passed: reports", "deadline passed: round", "deadline passed: readiness", "deadline passed: quotes",
	"deadline passed: requests", "deadline passed: verdicts", "deadline passed: approval", "deadline passed: solver",
	"contract failed: cannot_light", "contract failed: own_traffic_first", "contract failed: at_a_loss",
	"contract failed: not_solved", "contract failed: buyer_node_down", "contract failed: released",
	"round under paper", "round under coordinated", "round under pooled", "rules fell back", "carrier sat out",
	"deadline passed: bids", "proposal.dropped", "repair shared by three or more", "several lightpaths on a stretch",
	"patch between two sellers", "chain unconfirmed", "contract failed: chain_broken",
	"verdict: promised", "started repair", "round quiet", "carrier paused", "plan.proposed", "report.corrected",
	"contract lit", "contract confirmed", "contract suspended",
	"contract failed: disputed", "contract failed: withdrawn",
	"contract.paid", "settlement.requested", "damage inherited", "steady reports", "news while a proposal waits",
}

func TestSimulation(t *testing.T) {
	if *seed != 0 {
		if _, err := sim.Run(t.Context(), *seed, solver, os.Stdout); err != nil {
			t.Fatal(err)
		}
		return
	}

	var mu sync.Mutex
	total := sim.Tally{}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for seed := *first; seed < *first+*seeds && !t.Failed(); seed++ {
		group.Go(func() error {
			result, err := sim.Run(t.Context(), seed, solver, nil)
			if err != nil {
				t.Errorf("seed %d: %v\nreplay it with: go test ./internal/offline/sim -run TestSimulation -seed %[1]d",
					seed, err)
			}
			mu.Lock()
			defer mu.Unlock()
			for name, n := range result.Tally {
				total[name] += n
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	for _, name := range slices.Sorted(maps.Keys(total)) {
		t.Logf("%8d  %s", total[name], name)
	}
	// The first thousand seeds reach everything. Any other thousand may miss something rare.
	if *first == 1 && *seeds >= 1000 && !t.Failed() {
		for _, name := range mustComeUp {
			if total[name] == 0 {
				t.Errorf("%q never came up, so nothing was shown about it", name)
			}
		}
	}
}

func TestASeedGivesTheSameRunEveryTime(t *testing.T) {
	trace := func(seed uint64) string {
		var text strings.Builder
		if _, err := sim.Run(t.Context(), seed, solver, &text); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	previous := ""
	for seed := range uint64(5) {
		once := trace(seed + 1)
		if once != trace(seed+1) || once == previous {
			t.Errorf("seed %d does not give one run of its own", seed+1)
		}
		previous = once
	}
}

func TestSeedsThatOnceBrokeAnInvariant(t *testing.T) {
	for seed, what := range map[uint64]string{
		49325: "a payment overtakes the close of the round that lists its contract as failed",
		51430: "a dispute and then a payment each overtake a round's close",
		83688: "a seller with no news brings its promise forward",
	} {
		if _, err := sim.Run(t.Context(), seed, solver, nil); err != nil {
			t.Errorf("seed %d, in which %s: %v", seed, what, err)
		}
	}
}
