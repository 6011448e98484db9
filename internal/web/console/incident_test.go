package console

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/lightpact/lightpact/internal/present/terminal"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

// threeCarriers must all get from port to hill. a repairs the first half cheaply and b the second. c buys a chain.
func threeCarriers() network.Scenario {
	s := testkit.Scenario("testdata/rules-2/pooled/scenario.yaml")
	s.Shocks = nil
	for i := range s.Carriers {
		s.Carriers[i].Crews, s.Carriers[i].RepairHours = new(1), new(network.Hours(10*network.Unit))
	}
	return s
}

// shift is one browser that is logged in to every party of a world.
type shift struct {
	*browser
	w *world
}

func (s shift) open(party network.PartyID, page string) {
	s.t.Helper()
	s.w.settle()
	s.visit(s.w.url(party, page))
}

// choose presses a button of the open dialog, and waits until its command is stored.
func (s shift) choose(button string) {
	s.t.Helper()
	s.click("dialog button", button)
	s.await(`!document.querySelector("dialog").open`)
}

func (s shift) fill(field, text string) {
	s.t.Helper()
	s.see("dialog", "Ticket")
	run(s.browser, chromedp.SendKeys("dialog [name="+field+"]", text))
}

// approveAll answers each carrier's proposals until none waits.
func (s shift) approveAll() {
	s.t.Helper()
	for waiting := true; waiting; {
		waiting = false
		for _, party := range []network.PartyID{"a", "b", "c"} {
			s.w.settle()
			if awaitsApproval(s.w.view(party)) {
				waiting = true
				s.open(party, "")
				s.click("#to-do a", "Approve or decline")
				s.choose("Approve")
			}
		}
	}
}

func TestThreeCarriersLiveThroughAnIncident(t *testing.T) {
	w := play(t, threeCarriers())
	s := shift{newBrowser(t), w}
	for _, p := range w.Parties() {
		s.logIn(w.sites[p.ID])
	}
	for _, party := range []network.PartyID{"a", "b", "c"} {
		w.approveByHand(party)
	}
	s.visit(w.sites["exchange"].URL + "/parties/exchange")
	run(s.browser, chromedp.SendKeys("#open [name=name]", "quake"))
	s.click("#open button", "Open")
	s.see("#status", "first damage reports")

	// Each reports its damage, and c gets its own wrong.
	for _, r := range []struct {
		party network.PartyID
		state string
		links []string
	}{
		{"a", "Damaged", []string{"coast", "pass"}},
		{"b", "Damaged", []string{"coast", "pass"}},
		{"c", "Beyond repair", []string{"ridge"}},
	} {
		s.open(r.party, "/network")
		for _, id := range r.links {
			s.click("#selection label", id)
		}
		s.click("#selection button", r.state)
		s.fill("ticket", "INC-7")
		s.choose("Report")
	}
	s.approveAll()
	s.open("c", "/network")
	s.click("#selection a", "beyond repair")
	s.fill("note", "wrong row in the sheet")
	s.click("dialog summary", "Correct a mistake")
	s.choose("It can be repaired")
	s.approveAll()
	s.open("c", "")
	s.see("#status.pending", "0 working, 1 waiting, 0 unserved")
	s.see("#down", "a to light port–town")
	s.see("#down", "b to light town–hill")

	// The crew of b finds more to do than it thought.
	s.open("b", "")
	s.click("#to-do a", "Start to repair")
	s.click("dialog summary", "Report what a crew found")
	run(s.browser, chromedp.SendKeys("[name=hours]", "30"))
	s.click("dialog label", "Work has started")
	s.click("dialog button", "Review")
	s.see("dialog", "Confirm the report")
	s.choose("Report")
	s.approveAll()
	s.open("c", "/contracts")
	s.see("#rounds", "town–hill from b to c is 20 h later than promised")

	// a finishes its repair and lights its sale, and c confirms it.
	s.open("a", "")
	s.click("#to-do a", "Start to repair")
	s.choose("Report repaired")
	s.approveAll()
	s.open("a", "")
	s.click("#to-do a", "Light port–town for c")
	s.choose("Mark as lit")
	s.open("c", "")
	s.click("#to-do a", "Test and confirm port–town from a")
	s.choose("Confirm")
	s.see("#contracts", "confirmed by duty-1")

	// a gives up on b, and so has to repair the pass itself.
	s.open("a", "/contracts")
	s.click("#contracts a", "town–hill")
	s.fill("note", "no light at our end")
	s.choose("Dispute")
	s.see("#balance", "a disputes")
	s.see("#status", "a change of repairs needs approval")
	s.click("#status a", "Review")
	s.see("dialog .facts", "Start to repair")
	s.screenshot("change-of-repairs", false)
	s.approveAll()
	s.open("a", "")
	s.see("#changes", "Then take downn2–n3, bought from b")

	s.open("b", "")
	s.click("#leave a", "Pause re-planning")
	s.fill("reason", "crews are changing shift")
	s.choose("Pause")
	s.click(".tabs a", "Handover")
	s.see("#open-now", "by duty-1: crews are changing shift")
	s.see("#so-far", "INC-7")
	s.see("#so-far", "as the buyer disputes it")
	s.click("#status a", "Resume")
	s.choose("Resume")
	s.approveAll()

	s.open("exchange", "")
	s.click("#leave a", "Close this incident")
	s.choose("Close the incident")
	s.open("a", "")
	saved := eval[string](s.browser, `document.querySelector("#saved").textContent`)
	s.click("#to-do a", "as paid once c has paid")
	s.choose("Mark as paid")
	s.open("a", "")
	s.see("#contracts", "paid")
	s.see("#saved", saved)
	s.open("exchange", "/contracts")
	s.click("#status a", "Settle the incident")
	s.choose("Settle")
	s.open("c", "/contracts")
	s.see("#status", "The incident is settled")
	s.see("#balance", "c owes b")
	s.screenshot("settled", false)
	s.open("c", "")
	s.see("#when-back", "settling has ended them")

	checkTheStory(t, w)
}

func checkTheStory(t *testing.T, w *world) {
	audited := w.audit()
	var summary strings.Builder
	outcome, views := audited.State.Outcome(w.incident), audited.State.Views(w.incident)
	testkit.Check(t, terminal.Negotiation(&summary, nil, outcome, views, time.Now()))
	testkit.Check(t, audited.Story(w.incident).WriteText(&summary))
	testkit.Check(t, audited.WriteText(&summary))
	page := tags.ReplaceAllString(string(testkit.Must(os.ReadFile(w.report()))), "")
	for _, words := range []string{
		"udit passed", "approved by duty-1", "INC-7",
		"corrected what was reported of ridge to: damage to ridge", "wrong row in the sheet",
		"town–hill from b to c is 20 h later than promised",
		"marked port–town from a to c", "confirmed that port–town from a to c",
		"disputed town–hill from b to a", "no light at our end", "stands apart as disputed",
		"paused re-planning (crews are changing shift)", "resumed re-planning",
		"asked to close the incident", "as paid", "settled the incident", "c owes b", "Total saving",
	} {
		if !strings.Contains(summary.String(), words) {
			t.Errorf("the summary lacks %q:\n%s", words, &summary)
		}
		if !strings.Contains(page, words) {
			t.Errorf("the report lacks %q", words)
		}
	}
}
