package service_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/service/servicetest"
	"github.com/lightpact/lightpact/internal/setup"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// The parties here are whole, as `serve` runs them: HTTP, TLS links and a sync
// for every write. They share this process and its cores.

func paperCase(name string) network.Scenario {
	return testkit.Scenario("testdata/cases/run-paper/" + name + ".json")
}

// adopted returns the moment that every carrier has a plan for each incident. It wakes on changes, and does not poll.
func adopted(t testing.TB, p *servicetest.Parties, incidents ...network.IncidentID) {
	giveUp := time.After(5 * time.Minute)
	for _, served := range p.Services {
		for waiting := slices.Clone(incidents); len(waiting) > 0; {
			changed := served.Party.Changed()
			served.Party.Inspect(func(state *tasks.Party, _ uint64) {
				waiting = slices.DeleteFunc(waiting, func(id network.IncidentID) bool { return state.RoundsFinished(id) > 0 })
			})
			if len(waiting) == 0 {
				break
			}
			select {
			case <-changed:
			case <-giveUp:
				t.Fatalf("%s has lost %v", served.Party.ID, waiting)
			}
		}
	}
}

// drills posts the first shock to so many drills at once, and returns their names once all have plans.
func drills(t testing.TB, p *servicetest.Parties, s network.Scenario, first, count int) (names []network.IncidentID) {
	var posts errgroup.Group
	for i := range count {
		name := network.IncidentID(fmt.Sprint("drill-", first+i))
		names = append(names, name)
		for _, carrier := range s.Carriers {
			posts.Go(func() error {
				_, err := p.Clients[carrier.ID].Post(t.Context(), name, events.DamageReported{Report: s.Shocks[0].Damage[carrier.ID]})
				return err
			})
		}
	}
	testkit.Check(t, posts.Wait())
	adopted(t, p, names...)
	return names
}

func noneLost(t testing.TB, p *servicetest.Parties, s network.Scenario, names []network.IncidentID) {
	want := played(s)[:1]
	for _, name := range names {
		servicetest.SameRounds(t, p.Outcome(t, name, 1).Rounds, want)
	}
}

func TestDrillsRunBesideTheLiveIncident(t *testing.T) {
	t.Parallel()
	p := servicetest.Serve(t, tohoku, setup.Options{})
	p.Report(t, "quake", tohoku.Shocks[0])
	noneLost(t, p, tohoku, append(drills(t, p, tohoku, 0, 5), "quake"))
}

// BenchmarkReportToPlans times posted reports until every carrier has adopted
// its plan. The baseline is the same negotiation in memory, with no broker or HTTP.
func BenchmarkReportToPlans(b *testing.B) {
	for _, name := range []string{"paper-5-5-1", "paper-5-10-1", "paper-10-10-1"} {
		s := paperCase(name)
		s.Shocks = s.Shocks[:1]
		b.Run(name+"/served", func(b *testing.B) {
			p := servicetest.Serve(b, s, setup.Options{})
			var names []network.IncidentID
			var slowest time.Duration
			for b.Loop() {
				began := time.Now()
				names = append(names, drills(b, p, s, len(names), 1)...)
				slowest = max(slowest, time.Since(began))
			}
			b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
			noneLost(b, p, s, names)
		})
		b.Run(name+"/in-memory", func(b *testing.B) {
			for b.Loop() {
				played(s)
			}
		})
	}
}

// BenchmarkHundredDrills fails unless every drill ends in the contracts and
// accounts that it has when played alone. The baseline plays them in memory, one by one.
func BenchmarkHundredDrills(b *testing.B) {
	const count = 100
	s := paperCase("paper-5-5-1")
	s.Shocks = s.Shocks[:1]
	b.Run("served", func(b *testing.B) {
		p := servicetest.Serve(b, s, setup.Options{})
		var names []network.IncidentID
		for b.Loop() {
			names = append(names, drills(b, p, s, len(names), count)...)
		}
		b.ReportMetric(float64(len(names))/b.Elapsed().Seconds(), "drills/s")
		noneLost(b, p, s, names)
	})
	b.Run("in-memory", func(b *testing.B) {
		for b.Loop() {
			for range count {
				played(s)
			}
		}
	})
}
