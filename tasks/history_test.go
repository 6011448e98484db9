package tasks_test

import (
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// While c is paused, so many rounds close that the one whose plan it was asked about is among the packed.
func TestOldRoundsSurviveCopiesAndCanStillBeAnswered(t *testing.T) {
	const rounds = 110
	s := beginByHand(t, "c")
	s.approve("c")
	s.post("a", lose("coast"))
	s.post("c", events.ApprovalGiven{Round: 2, Pass: 1})
	s.post("c", events.ReplanningPaused{Reason: "change of shift"})
	copyState := func() {
		for _, id := range []network.PartyID{exchange, "a", "c"} {
			before := s.view(id)
			copied := new(tasks.Party)
			testkit.Check(t, copied.UnmarshalJSON(testkit.Must(s.Party(id).MarshalJSON())))
			view, _ := copied.View(quake)
			equal(t, "the copy's view at "+string(id), view, before)
			// The party goes on from a copy that no view has unpacked.
			testkit.Check(t, s.Party(id).UnmarshalJSON(testkit.Must(copied.MarshalJSON())))
		}
	}
	for round := 3; round <= rounds; round++ {
		s.post("b", events.DamageReported{})
		if round == 70 {
			copyState()
		}
	}
	copyState()
	s.post("c", events.ApprovalGiven{Round: 2, Accept: true})
	equal(t, "c's repairs in round 2", s.view("c").Rounds[1].Carriers["c"].Final.Repairs, []network.LinkID{"ridge"})
	for _, id := range []network.PartyID{exchange, "a", "c"} {
		closed := s.view(id).Rounds
		equal(t, "rounds at "+string(id), len(closed), rounds)
		for i, round := range closed {
			equal(t, "number", round.Number, i+1)
		}
	}
}
