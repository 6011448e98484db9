package cspt

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/bound"
	"github.com/lightpact/lightpact/solverworker/internal/cutset"
	"github.com/lightpact/lightpact/solverworker/internal/enginetest"
	"github.com/lightpact/lightpact/solverworker/internal/formulate"
	"github.com/lightpact/lightpact/solverworker/internal/generate"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the property tests")
	seeds     = flag.Uint64("seeds", 100,
		"how many seeds the tests against an engine take; the others take ten times as many")
)

func options(engine milp.Engine) Options {
	return Options{Engine: engine, TimeLimit: 5 * time.Minute, Logger: slog.New(slog.DiscardHandler)}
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
	engine := enginetest.Need(t, "cbc")
	eachSeed(t, *seeds, func(t *testing.T, seed uint64) {
		p := prove(t, generate.Tiny(seed), engine, methods)
		if !p.proof.Settled(instance.Levels) {
			t.Fatalf("%v is still open", p.proof.Open())
		}
		q := formulate.Question{Scope: instance.Scope{Demands: p.in.AllDemands()}}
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

// With one border, transponders without limit and demands of one size, the load
// relaxation is exact. That lets an engine check networks too large for the plain
// model, where the planner relies on cuts.
func TestAgreesWithTheLoadModel(t *testing.T) {
	engine := enginetest.Need(t, "cbc")
	eachSeed(t, *seeds/10, func(t *testing.T, seed uint64) {
		family := generate.Family{
			Sites: 17, Borders: 1, Wavelengths: 3 + int(seed%2)*5, Damage: 0.7,
			Demands: 11, Rates: []float64{25}, Offers: int(seed % 3 * 4),
		}
		m := network.Model{Problem: family.Problem(seed), Terms: 4}
		for i := 0; seed%4 < 2 && i < len(m.Carrier.Links); i++ {
			m.Carrier.Links[i].RepairCost = 10 * network.Unit
		}
		p := prove(t, m, nil, methods)
		if p.proof.Best.Serves(p.scope.Demands) && !p.proof.Settled(p.in.Depth) {
			t.Errorf("%v is still open", p.proof.Open())
		}
		checkFloors(t, p, engine, instance.Unserved, instance.Cost, instance.Lit)
	})
}

// checkFloors fails if the floor of a level that the proof has come to is above the load relaxation's.
func checkFloors(t *testing.T, p *planner, engine milp.Engine, levels ...instance.Level) {
	for _, level := range levels {
		program := formulate.Load(p.in, formulate.Question{Scope: p.scope, Level: level, Best: &p.proof.Best.Score})
		result, err := engine.Solve(t.Context(), &program.Model)
		if got := program.Floor(result); err != nil || level <= p.proof.Open() && got < p.proof.Floor[level] {
			t.Fatalf("the floor of %v is %d, but the engine finds %d; error %v", level, p.proof.Floor[level], got, err)
		}
	}
}

// Here supplies and several sources compete for two wavelengths, so that designs are refuted by their flow.
func TestRefutedDesignsAgreeWithTheLoadModel(t *testing.T) {
	engine := enginetest.Need(t, "cbc")
	eachSeed(t, *seeds/10, func(t *testing.T, seed uint64) {
		family := generate.Family{
			Sites: 17, Borders: 1, Wavelengths: 2, Damage: 0.6, Demands: 6, Inside: 0.5, Sources: 2,
			Rates: []float64{50}, Offers: int(seed % 3 * 4), Supplies: 3,
		}
		p := prove(t, network.Model{Problem: family.Problem(seed), Terms: 3}, nil, methods)
		if !p.proof.Settled(p.in.Depth) {
			t.Fatalf("%v is still open", p.proof.Open())
		}
		checkFloors(t, p, engine, instance.Unserved, instance.Cost)
	})
}

// checkSound fails if a proof claims anything that the known optimum contradicts.
func checkSound(t *testing.T, tested, settled *planner) {
	t.Helper()
	got := &tested.proof
	optimum := &settled.proof
	depth := tested.in.Depth
	if optimum.Infeasible || got.Infeasible {
		if got.Best != nil || !optimum.Infeasible {
			t.Fatalf("called infeasible %v, but that is %v", got.Infeasible, optimum.Infeasible)
		}
		return
	}
	for l, floor := range got.Floor[:depth] {
		if floor > optimum.Best.Score[l] {
			t.Fatalf("false proof: the floors are %v, the optimum is %v", got.Floor, optimum.Best.Score)
		}
	}
	if got.Best != nil && got.Best.Score.Compare(optimum.Best.Score, depth) < 0 {
		t.Fatalf("%v beats the proven optimum %v", got.Best.Score, optimum.Best.Score)
	}
}

// eachOptimum runs a test on the models that the built-in search settles quickly,
// which must be nearly all.
func eachOptimum(t *testing.T, count uint64, test func(*testing.T, network.Model, *planner)) {
	var open uint64
	eachSeed(t, count, func(t *testing.T, seed uint64) {
		m := generate.Tiny(seed)
		if seed%5 == 4 {
			m = generate.Ladder(seed)
		}
		if p := prove(t, m, nil, methods[:4]); p.proof.Settled(instance.Levels) {
			test(t, m, p)
		} else {
			open++
		}
	})
	if open > count/20+1 {
		t.Errorf("%d of %d models stay open", open, count)
	}
}

func TestEachEngineAloneFindsTheOptimum(t *testing.T) {
	enginetest.Each(t, func(t *testing.T, engine milp.Engine) {
		eachOptimum(t, *seeds/2, func(t *testing.T, m network.Model, optimum *planner) {
			if len(m.Carrier.Nodes) > 7 {
				m.Terms = 3
			}
			p := prove(t, m, engine, engineOnly)
			if !p.proof.Settled(p.in.Depth) {
				t.Errorf("%v is still open", p.proof.Open())
			}
			checkSound(t, p, optimum)
		})
	})
}

func TestASearchThatIsCutShortIsSound(t *testing.T) {
	eachOptimum(t, 3**seeds, func(t *testing.T, m network.Model, optimum *planner) {
		for _, steps := range []int{300, 2000, 10_000} {
			p := prove(t, m, nil, []method{
				{"search", func(p *planner, ctx context.Context, l instance.Level) { p.search.Prove(ctx, l+1, steps) }},
			})
			checkSound(t, p, optimum)
		}
	})
}

// checkAhead gives a method some levels before the search gets them. It must be sound, and close a fair number.
func checkAhead(t *testing.T, run func(*planner, context.Context, instance.Level), levels ...instance.Level) {
	closed := 0
	ahead := method{"tested", func(p *planner, ctx context.Context, l instance.Level) {
		if !slices.Contains(levels, l) {
			return
		}
		run(p, ctx, l)
		if p.proof.Settled(l + 1) {
			closed++
		}
	}}
	eachOptimum(t, 10**seeds, func(t *testing.T, m network.Model, optimum *planner) {
		checkSound(t, prove(t, m, nil, []method{ahead, methods[0]}), optimum)
	})
	if closed < int(*seeds) {
		t.Errorf("it closed only %d levels", closed)
	}
}

// Small models seldom get as far as the cuts, so here these come first.
func TestCutsAreSound(t *testing.T) {
	cut := func(p *planner, ctx context.Context, l instance.Level) { p.search.Cut(ctx, l, briefSteps) }
	checkAhead(t, cut, instance.Cost, instance.Lit)
}

// Small models are never given to the Steiner solver, so here it comes first.
func TestSteinerTreesAreSound(t *testing.T) {
	connect := func(p *planner, ctx context.Context, _ instance.Level) { p.search.Connect(ctx, treeSteps) }
	checkAhead(t, connect, instance.Cost)
}

// designOf returns the demands, borders, links and offers that the best plan has.
func designOf(p *planner) instance.Scope {
	best := p.proof.Best
	design := instance.Scope{Borders: best.Selected, Offers: best.Bought}
	for e, link := range p.in.Links {
		design.Links = append(design.Links, !link.Damaged || best.Repaired[e])
	}
	unserved := func(d int) bool { return best.Routes[d] == nil }
	design.Demands = slices.DeleteFunc(slices.Clone(p.scope.Demands), unserved)
	return design
}

func TestCutsOnListedDesignsAdmitTheOptimum(t *testing.T) {
	eachOptimum(t, 10**seeds, func(t *testing.T, _ network.Model, p *planner) {
		best := p.proof.Best
		if best == nil {
			return
		}
		design := designOf(p)
		rivals := []instance.Scope{design, design, design}
		rivals[0].Links = slices.Clone(design.Links)
		rivals[2].Offers = nil
		slices.Reverse(rivals[0].Links)
		rivals[2].Links = append(slices.Clone(design.Links[min(1, len(design.Links)):]), true)
		lit := best.Score[instance.Lit]
		q := cutset.Question{
			Level: instance.Lit, Best: best.Score, Designs: rivals, Listed: true, Supplied: int64(len(p.in.Supplies)),
		}
		q.Best[instance.Lit] += 5
		if search := cutset.New(p.in, q); search != nil {
			floor := search.Floor(t.Context(), briefSteps)
			reject := func(cutset.Candidate) cutset.Verdict { return cutset.Verdict{} }
			if _, proven := search.Exceed(t.Context(), lit, briefSteps, reject); proven || floor > lit {
				t.Errorf("the optimum %d is ruled out; the floor is %d", lit, floor)
			}
		}
	})
}

func TestTheLagrangianBoundAdmitsTheOptimum(t *testing.T) {
	positive := 0
	eachOptimum(t, 10**seeds, func(t *testing.T, _ network.Model, p *planner) {
		if p.proof.Best == nil {
			return
		}
		// The optimum needs no border, repair or purchase but its own.
		scope := designOf(p)
		scope.Demands = p.scope.Demands
		flow := bound.NewFlow(p.in, scope)
		flow.Solve(t.Context(), p.in.Base[instance.Unserved], 100_000)
		if flow.Unserved() > p.lost() {
			t.Errorf("the bound says that %d is lost, but only %d is", flow.Unserved(), p.lost())
		} else if flow.Unserved() > 0 {
			positive++
		}
	})
	if positive == 0 {
		t.Error("the bound never proved anything")
	}
}

// Any design is refuted or not; if it is, the optimum's design must make up for what it lacks.
func TestAShortfallAdmitsTheOptimum(t *testing.T) {
	refuted := 0
	eachOptimum(t, 10**seeds, func(t *testing.T, _ network.Model, p *planner) {
		if p.proof.Best == nil {
			return
		}
		optimum := designOf(p)
		random := rand.New(rand.NewPCG(uint64(len(p.in.Links)), uint64(len(p.proof.Best.Lights))))
		for range 5 {
			has := make([]bool, len(p.in.Links)+len(p.in.Offers))
			for item := range has {
				has[item] = random.IntN(4) > 0
			}
			design := optimum
			design.Links, design.Offers = has[:len(p.in.Links)], has[len(p.in.Links):]
			shortfall := bound.NewFlow(p.in, design).Refute(t.Context(), 100_000)
			if shortfall == nil {
				continue
			}
			refuted++
			lacking := shortfall.Lacking
			for item, needed := range slices.Concat(optimum.Links, optimum.Offers) {
				if needed && !has[item] {
					lacking -= shortfall.Worth[item]
				} else if has[item] && !needed {
					lacking += shortfall.Worth[item]
				}
			}
			if shortfall.Lacking <= 0 || lacking > 0 {
				t.Fatalf("the optimum still lacks %g of %g", lacking, shortfall.Lacking)
			}
		}
	})
	if refuted < int(*seeds) {
		t.Errorf("only %d designs were refuted", refuted)
	}
}

// With no search for the sets of demands, the flow alone must bound the value and the borders, and its core the cost.
func TestTheFlowsBoundsAreSound(t *testing.T) {
	cores := 0
	eachOptimum(t, 10**seeds, func(t *testing.T, m network.Model, optimum *planner) {
		p := prove(t, m, nil, []method{{"flow", func(p *planner, ctx context.Context, l instance.Level) {
			if l < instance.Cost {
				p.relax(ctx, l)
			}
			if l != instance.Cost || p.flow == nil {
				return
			}
			core := p.flow.Core(ctx, p.lost())
			if !optimum.proof.Best.Serves(core) {
				t.Errorf("the optimum does not serve the core %v", core)
			}
			cores += min(1, len(core))
		}}})
		checkSound(t, p, optimum)
	})
	if cores == 0 {
		t.Error("no model had a core")
	}
}

// With no steps to light the sets of demands, the search takes all that a flow allows.
func TestSetsThatMayNotFitGiveSoundBounds(t *testing.T) {
	used := 0
	eachOptimum(t, 10**seeds, func(t *testing.T, m network.Model, optimum *planner) {
		p := prove(t, m, nil, []method{{"flow, then search", func(p *planner, ctx context.Context, l instance.Level) {
			if l == instance.Unserved {
				p.relax(ctx, l)
				return
			}
			p.search.Prove(ctx, l+1, 0)
			p.search.Prove(ctx, l+1, briefSteps)
		}}})
		checkSound(t, p, optimum)
		if p.flow != nil && p.lost() > 0 && p.proof.Settled(instance.Cost+1) {
			used++
		}
	})
	if used == 0 {
		t.Error("no model had its cost proven from such sets")
	}
}

func TestPersistingIsSoundAndRepeatable(t *testing.T) {
	eachOptimum(t, *seeds/2, func(t *testing.T, m network.Model, optimum *planner) {
		persist := []method{{"persist", func(p *planner, ctx context.Context, l instance.Level) {
			p.Persist, p.TimeLimit = true, 5*time.Millisecond
			if l < instance.Cost {
				p.relax(ctx, l)
			}
			p.persist(ctx, l)
		}}}
		first, second := prove(t, m, nil, persist), prove(t, m, nil, persist)
		checkSound(t, first, optimum)
		if !reflect.DeepEqual(first.proof, second.proof) {
			t.Errorf("two runs gave %+v and %+v", first.proof.Best, second.proof.Best)
		}
	})
}

func TestAStartIsNeverLost(t *testing.T) {
	eachOptimum(t, 10**seeds, func(t *testing.T, m network.Model, optimum *planner) {
		if optimum.proof.Best == nil {
			return
		}
		m.Start = new(optimum.in.Plan(&optimum.proof))
		noTime, cancel := context.WithCancel(t.Context())
		cancel()
		if got := newPlanner(noTime, m, options(nil)).proof.Best; got == nil || got.Score != optimum.proof.Best.Score {
			t.Fatalf("from the optimum %v it came to %v", optimum.proof.Best.Score, got)
		}
		// Another model's plan is mostly nonsense here.
		other := generate.Tiny(uint64(len(m.Start.Lightpaths) + 7*len(m.Carrier.Links)))
		other.Start = m.Start
		prove(t, other, nil, nil)
	})
}

func TestAProvenValueLeavesNoDemandWithoutAReason(t *testing.T) {
	eachOptimum(t, 10**seeds, func(t *testing.T, _ network.Model, p *planner) {
		plan := p.in.Plan(&p.proof)
		explain(t.Context(), p.in, p.proof.Best, plan.Unserved)
		for _, u := range plan.Unserved {
			if u.Reason == network.NotPlanned {
				t.Errorf("nothing seems to stand in the way of %s", u.Demand)
			}
		}
	})
}
