package console

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

func TestTheTimelineHoldsEveryEventInItsRound(t *testing.T) {
	w := play(t, testkit.Tohoku())
	replay := w.replay()
	c := newClient(t).as(replay, replay.viewer)
	for _, party := range []network.PartyID{"exchange", "east"} {
		now, _, _ := replay.journalOf(party).read(t.Context(), "")
		round := 0
		for _, e := range w.log(party) {
			data, _ := e.Content()
			placed := now.entries[e.Sequence-1]
			page := c.get(fmt.Sprintf("%s%s/timeline?event=%d", replay.URL, incidentPath(party, w.incident), e.Sequence)).is(200, string(e.ID), "✓ Valid")
			if !strings.Contains(page.body, `aria-current="step">`+data.Type().Name()) {
				t.Errorf("event %d of %s, %s, is in no task", e.Sequence, party, data.Type().Name())
			}
			// A played scenario's rounds do not overlap.
			if placed.Round < round || placed.Round > 2 {
				t.Errorf("event %d of %s, %s, is in round %d after one in round %d", e.Sequence, party, data.Type().Name(), placed.Round, round)
			}
			round = placed.Round
			for _, private := range []string{"tokyo", "sendai-relief", "fukushima-sendai"} {
				if party == network.Exchange && strings.Contains(page.body, private) {
					t.Errorf("the exchange shows %q at event %d", private, e.Sequence)
				}
			}
		}
	}
}

func TestAChangedEventIsNeverCalledValid(t *testing.T) {
	w := play(t, testkit.Tohoku())
	log := w.log("east")
	i := testkit.IndexOf[events.DamageReported](log)
	log[i] = testkit.Must(events.Parse(bytes.Replace(log[i].Bytes(), []byte("morioka-akita"), []byte("akita-aomori"), 1)))
	s := newSite(t, Recorded("east", log))
	newClient(t).get(s.URL+s.LoginPath(s.viewer)).is(500, fmt.Sprintf("event %d of the log of east", i+1), "changed or forged")
}
