package cspt

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"testing"
	"time"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/formulate"
	"github.com/lightpact/lightpact/solverworker/internal/generate"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/milp"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the property tests")
	seeds     = flag.Uint64("seeds", 120, "how many seeds the property tests take")
)

func options(engine milp.Engine) Options {
	return Options{Engine: engine, TimeLimit: 5 * time.Minute, Logger: slog.New(slog.DiscardHandler)}
}

func need(t testing.TB, find func() (milp.Engine, error)) milp.Engine {
	t.Helper()
	engine, err := find()
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return engine
}

func eachSeed(t *testing.T, count uint64, test func(t *testing.T, seed uint64)) {
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, seed) })
	}
}

// prove runs the planner and returns its proof, with the plan checked.
func prove(t testing.TB, m network.Model, engine milp.Engine, methods []method) *planner {
	t.Helper()
	if err := m.Validate(); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	p := newPlanner(ctx, m, options(engine))
	p.closeLevels(ctx, methods)
	if err := m.Check(p.in.Plan(&p.proof)); err != nil {
		t.Fatalf("the plan %v", err)
	}
	return p
}

// The plain exact model has no short cut in it. It is asked whether anything
// beats the planner on any level, the levels before it being equal.
func TestAgreesWithThePlainModel(t *testing.T) {
	engine := need(t, milp.CBC)
	eachSeed(t, *seeds, func(t *testing.T, seed uint64) {
		p := prove(t, generate.Tiny(seed), engine, methods)
		if !p.proof.Settled(instance.Levels) {
			t.Fatalf("%v is still open", p.proof.Open())
		}
		var q formulate.Question
		for d := range p.in.Demands {
			q.Demands = append(q.Demands, d)
		}
		floor := func() int64 {
			program := formulate.Plain(p.in, q)
			result, err := engine.Solve(t.Context(), &program.Model)
			if err != nil || result.Status != milp.Optimal {
				t.Fatalf("the plain model of %v: status %v, error %v", q.Level, result.Status, err)
			}
			return program.Floor(result)
		}
		if p.proof.Infeasible {
			if floor() == 0 {
				t.Fatal("called infeasible, but the plain model has a plan")
			}
			return
		}
		q.Best = &p.proof.Best.Score
		for q.Level = range instance.Levels {
			if q.Best[q.Level] == 0 {
				continue
			}
			if least := floor(); least != q.Best[q.Level] {
				t.Fatalf("false proof: %v is %d in %v, but can be %d", q.Level, q.Best[q.Level], *q.Best, least)
			}
		}
	})
}
