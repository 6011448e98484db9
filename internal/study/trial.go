package study

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/memory"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Trial is one case, negotiated at one price under one set of rules.
type Trial struct {
	Alone, Together, OneOwner Burden
	Carriers                  []Share
	Ending                    Ending
	Passes                    int
	// Doubled is the cost of repairs between cities that another carrier's fibre joins too.
	Doubled network.Money
}

// Share is one carrier's part in a trial.
type Share struct {
	RepairsAlone, RepairsTogether int
	ProfitAlone, ProfitTogether   network.Money
}

// Ending says what became of the exchange's first proposals.
type Ending string

// A trial with both a failed sale and a decline counts as SaleFailed.
const (
	Accepted   Ending = "accepted"
	Declined   Ending = "declined"
	SaleFailed Ending = "sale_failed"
)

// negotiate plays the case's one round through the real tasks.
func negotiate(ctx context.Context, solver *caseSolver, s network.Scenario, rules network.Rules) (Trial, error) {
	world, err := memory.Play(ctx, solver, s, rules)
	if err := cmp.Or(err, solver.err); err != nil {
		return Trial{}, err
	}
	rounds := world.Outcome(s.Incident()).Rounds
	if len(rounds) != 1 || len(rounds[0].Carriers) != len(s.Carriers) {
		return Trial{}, errors.New("the round did not close")
	}
	round := rounds[0]
	t := Trial{Ending: ending(round, world.Events()), Passes: round.Passes, Doubled: doubled(s.Carriers, round)}
	for _, c := range s.Carriers {
		result := round.Carriers[c.ID]
		t.Alone.add(c, result.Standalone)
		t.Together.add(c, result.Final)
		t.Carriers = append(t.Carriers, Share{
			RepairsAlone: len(result.Standalone.Repairs), RepairsTogether: len(result.Final.Repairs),
			ProfitAlone: result.Account.StandaloneProfit, ProfitTogether: result.Account.Profit,
		})
	}
	return t, nil
}

func (b *Burden) add(c network.Carrier, plan network.Plan) {
	b.Repairs += len(plan.Repairs)
	b.Served += plan.Objective.ServedValue
	for _, l := range c.Links {
		if slices.Contains(plan.Repairs, l.ID) {
			b.Cost += l.RepairCost
		}
	}
}

func ending(round tasks.Round, log []events.Event) Ending {
	if len(round.Failed) > 0 {
		return SaleFailed
	}
	for _, e := range log {
		if failed, ok := e.Data.(events.PassFailed); ok && len(failed.Declined) > 0 {
			return Declined
		}
	}
	return Accepted
}

// doubled sums, for each pair of cities, all repairs if a link between them
// survives, and else all but the cheapest.
func doubled(carriers []network.Carrier, round tasks.Round) (total network.Money) {
	spent := map[network.Segment][]network.Money{}
	for _, c := range carriers {
		result, span := round.Carriers[c.ID], spans(c)
		state := result.Damage.States(c.Links)
		for _, l := range c.Links {
			switch segment, joinsCities := span[l.ID]; {
			case !joinsCities:
			case state[l.ID] == network.Working:
				spent[segment] = append(spent[segment], 0)
			case slices.Contains(result.Final.Repairs, l.ID):
				spent[segment] = append(spent[segment], l.RepairCost)
			}
		}
	}
	for _, costs := range spent {
		for _, cost := range costs {
			total += cost
		}
		total -= slices.Min(costs)
	}
	return total
}
