package console

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/htmlparts"
	"github.com/lightpact/lightpact/internal/present/saving"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// answers are what a duty engineer asks first. They speak of the plan in force, whichever plan is on the map.
type answers struct {
	Down, Back, Saved reply
	Count             words.Service
	ToDo              []link
}

// reply is a few words in large type, and the sentences that explain them.
type reply struct {
	Short, Tone string
	Text        []string
}

func (v *visit) answers() answers {
	plan := v.planInForce()
	back := whenIsItBack(plan, v.moment())
	if isSettled(v.view) && slices.ContainsFunc(plan.Plan.Lightpaths, isBought) {
		back = reply{"No time is known", "muted", []string{
			"The plan bought lightpaths, and settling has ended them. Damage that is left needs a new incident.",
		}}
	}
	return answers{
		Down: whatIsDown(plan), Back: back, Saved: whatIsSaved(v.view),
		Count: plan.Count(), ToDo: v.toDo(plan),
	}
}

func isBought(lp network.Lightpath) bool { return lp.BoughtFrom != "" }

func whatIsDown(plan htmlparts.Plan) reply {
	down, all := len(plan.Down()), english.Count(len(plan.Network.Demands), "demand")
	r := reply{Short: fmt.Sprintf("%d of %s", down, all), Tone: "bad", Text: []string{plan.Situation()}}
	if !plan.Plan.Exists() {
		r.Short, r.Tone = "Not known yet", "muted"
	} else if down == 0 {
		r.Short, r.Tone = "No demand", "good"
	}
	return r
}

func whenIsItBack(plan htmlparts.Plan, now time.Time) reply {
	if !plan.Plan.Exists() {
		return reply{"Not known yet", "muted", []string{"No plan is in force."}}
	}
	count := plan.Count()
	r := reply{Short: "No time is known", Tone: "work"}
	due := slices.DeleteFunc(plan.Demands(), func(d htmlparts.Demand) bool { return d.RestoredIn == 0 })
	slices.SortStableFunc(due, func(a, b htmlparts.Demand) int { return cmp.Compare(a.RestoredIn, b.RestoredIn) })
	switch {
	case count.Waiting+count.Unserved == 0:
		return reply{"All is back", "good", []string{"Every demand is working."}}
	case count.Waiting == 0:
		r.Short, r.Tone = "Not under this plan", "bad"
	case len(due) > 0:
		first, last := due[0], due[len(due)-1]
		by := soon(plan.Clock.Time(last.RestoredIn), now)
		r.Short = "By " + by
		if down := count.Waiting + count.Unserved; len(due) < down {
			r.Short = fmt.Sprintf("%d of %d by %s", len(due), down, by)
		}
		verb := "is"
		if plan.Clock.Time(first.RestoredIn).Before(now) {
			verb, r.Tone = "was", "bad"
		}
		r.Text = append(r.Text,
			fmt.Sprintf("The first, %s, %s due on %s.", first.ID, verb, plan.Clock.At(first.RestoredIn)))
	}
	if untimed := count.Waiting - len(due); untimed > 0 && plan.Network.Crews == nil {
		r.Text = append(r.Text, "Your network file gives no crews, so the plan has no times.")
	} else if untimed > 0 {
		r.Text = append(r.Text, fmt.Sprintf("No time is promised for %s.", english.Count(untimed, "waiting demand")))
	}
	if unserved := plan.Unserved(); len(unserved) == 1 {
		r.Text = append(r.Text, fmt.Sprintf("The plan has no route for %s.", unserved[0].ID))
	} else if len(unserved) > 1 {
		r.Text = append(r.Text, fmt.Sprintf("The plan has no route for %d demands.", len(unserved)))
	}
	return r
}

// soon leaves out the date of a time in the next few days.
func soon(t, now time.Time) string {
	if t.After(now) && t.Before(now.AddDate(0, 0, 6)) {
		return t.Format("Mon 15:04 MST")
	}
	return words.Moment(t, t.Location())
}

func whatIsSaved(view tasks.View) reply {
	if saved := saving.Of(view.Outcome, view.Ledger); len(saved) > 0 {
		own := saved[0] // a carrier knows only its own
		amount := words.Amount(own.Saved(), view.Currency)
		r := reply{Short: amount + " so far", Tone: "good"}
		if own.Saved() <= 0 {
			r = reply{Short: "No money so far", Tone: "muted"}
		}
		r.Text = []string{fmt.Sprintf(
			"Alone, the repairs would cost %s. Together, your net cost is %s.",
			words.Amount(own.RepairsAlone, view.Currency), words.Amount(own.RepairsTogether+own.Owes, view.Currency))}
		if own.MoreServed > 0 {
			r.Text = append(r.Text, fmt.Sprintf("The plan also serves %s more in value.", own.MoreServed))
		}
		return r
	}
	last := lastPlanned(view)
	result, planned := last.Carriers[view.Party]
	if !planned {
		return reply{"Nothing yet", "muted", []string{"No round has closed."}}
	}
	comparison := htmlparts.Compare(result, nil)
	short := fmt.Sprintf("%s in round %d", words.Amount(max(0, comparison.Saving()), view.Currency), last.Number)
	return reply{short, "", []string{comparison.Verdict(), "These rules keep no total for the whole incident."}}
}
