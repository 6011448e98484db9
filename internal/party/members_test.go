package party_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/broker"
	"github.com/lightpact/lightpact/internal/party"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker"
	"github.com/lightpact/lightpact/tasks"
	"github.com/lightpact/lightpact/workflow"
)

func openToMembers(cfg party.Config) party.Config {
	cfg.Members = broker.Members{Listen: anyPort, Token: token}
	return cfg
}

// memberOf has only what a process in another container would: an address, a token and a public key.
func memberOf(keeper *party.Party) party.Config {
	return party.Config{ID: keeper.ID, Planner: testkit.Solver, Remote: &broker.Remote{
		URLs: []string{"tls://" + keeper.MemberAddress()}, Token: token, TLS: broker.Pinned(events.PublicKeyOf(testkit.KeyOf(keeper.ID))),
	}}
}

func work(t *testing.T, cfg party.Config) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	var worker sync.WaitGroup
	cfg.Workers = max(cfg.Workers, 1)
	worker.Go(func() {
		if err := party.Work(ctx, cfg, nil); err != nil && ctx.Err() == nil {
			t.Error(err)
		}
	})
	stop = func() {
		cancel()
		worker.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// startAll starts the exchange and both carriers, each changed by adjust.
func startAll(t *testing.T, adjust func(party.Config) party.Config) []*party.Party {
	x := start(t, adjust(config(t, exchange, anyPort)))
	return []*party.Party{x, start(t, adjust(config(t, a, x.LinkAddress()))), start(t, adjust(config(t, b, x.LinkAddress())))}
}

// outlastSweeps gives anything that would do a stopped process's work for it the time to.
func outlastSweeps() { <-time.After(1500 * time.Millisecond) }

func TestANegotiationStallsUntilItsWorkersStart(t *testing.T) {
	t.Parallel()
	parties := startAll(t, func(cfg party.Config) party.Config {
		cfg.Workers = 0
		return openToMembers(cfg)
	})
	shake(t, parties...)
	for _, carrier := range parties[1:] {
		await(t, carrier, "a model", func() bool { return carrier.Status().Models > 0 })
	}
	outlastSweeps()
	for _, carrier := range parties[1:] {
		view, _ := carrier.View(incident)
		if lag := testkit.Must(carrier.Lag(t.Context())); len(view.Rounds) > 0 || view.Waiting.For != events.ForSolver || lag["workers"] != 1 {
			t.Errorf("%s has %d rounds, waits for %s, and has the lag %v", carrier.ID, len(view.Rounds), view.Waiting.For, lag)
		}
	}
	for _, p := range parties {
		work(t, memberOf(p))
	}
	awaitAgreement(t, parties...)
}

func TestEachTaskIsADurableConsumerThatMayRunInAnotherProcess(t *testing.T) {
	t.Parallel()
	parties := startAll(t, func(cfg party.Config) party.Config {
		cfg.Tasks = nil
		return openToMembers(cfg)
	})
	shake(t, parties...)
	outlastSweeps()
	consumers := map[string]uint64{}
	for _, p := range parties {
		maps.Copy(consumers, testkit.Must(p.Lag(t.Context())))
	}
	maps.DeleteFunc(consumers, func(name string, _ uint64) bool { return !strings.HasPrefix(name, "task") })
	want := []string{"task1-collect", "task2-area", "task3-alone", "task4-quote", "task5-share", "task6-evaluate", "task7-match", "task8-decide"}
	if got := slices.Sorted(maps.Keys(consumers)); !slices.Equal(got, want) {
		t.Errorf("the brokers have the durable consumers %v", got)
	}
	if calls := stored[events.RoundCalled](t, parties[0]); len(calls) > 0 || consumers["task2-area"] != 1 {
		t.Errorf("with no task running, %d carriers were called, and the lag is %v", len(calls), consumers)
	}

	for _, p := range parties {
		// The first task runs twice over, which must store nothing twice.
		for _, task := range append(tasks.Of(p.ID), tasks.Of(p.ID)[0]) {
			cfg := memberOf(p)
			cfg.Tasks = []events.Task{task}
			member := start(t, cfg)
			if _, err := member.Submit(t.Context(), command(p.ID, incident, events.ClosureRequested{})); !errors.Is(err, workflow.ErrNotKeeper) {
				t.Errorf("a member's command: %v", err)
			}
		}
	}
	awaitAgreement(t, parties...)
	for _, p := range parties {
		stored[events.ModelBuilt](t, p)
		testkit.Eventually(t, func() error {
			if lag := testkit.Must(p.Lag(t.Context())); slices.Max(slices.Collect(maps.Values(lag))) > 0 {
				return fmt.Errorf("%s never acknowledged: %v", p.ID, lag)
			}
			return nil
		})
	}
}

// planner is the real solver, with something done before or in place of each plan.
type planner struct {
	solverworker.Planner
	plan func(context.Context, network.Model) (network.Plan, error)
}

func (p planner) Plan(ctx context.Context, m network.Model) (network.Plan, error) {
	return p.plan(ctx, m)
}

func TestAJobThatKeepsFailingEndsAsAFailedModel(t *testing.T) {
	for want, plan := range map[string]func(context.Context, network.Model) (network.Plan, error){
		"the solver crashed": func(context.Context, network.Model) (network.Plan, error) { panic("a bug") },
		"out of luck": func(context.Context, network.Model) (network.Plan, error) {
			return network.Plan{}, errors.New("out of luck")
		},
		"not a solution": func(ctx context.Context, m network.Model) (network.Plan, error) {
			plan, err := testkit.Solver.Plan(ctx, m)
			plan.Repairs = append(plan.Repairs, "nowhere")
			return plan, err
		},
	} {
		cfg := provisionalAfter(alone(t), time.Millisecond)
		cfg.Planner = planner{testkit.Solver, plan}
		p := start(t, cfg)
		submit(t, p, command(a, incident, cut()))
		awaitProvisional(t, p, incident)
		if failed := stored[events.ModelFailed](t, p); len(failed) != 1 || !strings.Contains(failed[0].Error, want) {
			t.Errorf("got %v, want one failure for %q", failed, want)
		}
	}
}

func TestALongSolveStaysWithItsWorker(t *testing.T) {
	t.Parallel()
	var solves atomic.Int32
	cfg := provisionalAfter(alone(t), time.Millisecond)
	cfg.Workers, cfg.Planner = 2, planner{testkit.Solver, func(ctx context.Context, m network.Model) (network.Plan, error) {
		solves.Add(1)
		<-time.After(8 * time.Second) // longer than the broker waits for an acknowledgement
		return testkit.Solver.Plan(ctx, m)
	}}
	p := start(t, cfg)
	submit(t, p, command(a, incident, cut()))
	awaitProvisional(t, p, incident)
	if solves.Load() != 1 {
		t.Errorf("the model was solved %d times", solves.Load())
	}
}

func TestAStoppedWorkersJobGoesToAnother(t *testing.T) {
	cfg := openToMembers(provisionalAfter(alone(t), time.Millisecond))
	cfg.Workers = 0
	p := start(t, cfg)
	submit(t, p, command(a, incident, cut()))

	stuck, began := memberOf(p), make(chan struct{})
	stuck.Planner = planner{testkit.Solver, func(ctx context.Context, _ network.Model) (network.Plan, error) {
		close(began)
		<-ctx.Done()
		return network.Plan{}, ctx.Err()
	}}
	stop := work(t, stuck)
	<-began
	stop()
	work(t, memberOf(p))
	awaitProvisional(t, p, incident)
	if solved, failed := stored[events.ModelSolved](t, p), stored[events.ModelFailed](t, p); len(solved) != 1 || len(failed) > 0 {
		t.Errorf("%d answers, and the failures %v", len(solved), failed)
	}
}
