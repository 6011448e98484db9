package terminal

import (
	"strings"
	"testing"
	"time"

	"github.com/lightpact/lightpact/internal/present/overview"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

func statusOf(t *testing.T, in overview.Summary, view tasks.View) string {
	t.Helper()
	var text strings.Builder
	status := overview.Status{Incidents: []overview.Summary{in}}
	if err := Status(&text, status, map[network.IncidentID]tasks.View{in.Incident: view}); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestStatusGivesATimeOnlyWhileItHolds(t *testing.T) {
	for name, c := range map[string]struct {
		demands     words.Service
		stale, want bool
	}{
		"a demand waits":      {demands: words.Service{Waiting: 1}, want: true},
		"there has been news": {demands: words.Service{Waiting: 1}, stale: true},
		"all is back":         {demands: words.Service{Working: 1}},
	} {
		in := overview.Summary{BackBy: time.Unix(1, 0), Demands: &c.demands, Stale: c.stale}
		text := statusOf(t, in, tasks.View{})
		if strings.Contains(text, "back by") != c.want {
			t.Errorf("when %s, it reads:\n%s", name, text)
		}
	}
}

func TestStatusNamesTheRepairsThatAreLeft(t *testing.T) {
	own := tasks.CarrierView{
		Plan:   &network.Plan{Repairs: []network.LinkID{"coast", "pass", "finished"}},
		Damage: network.Damage{Links: []network.LinkID{"coast", "pass", "spared"}, Started: []network.JobID{"pass"}},
	}
	text := statusOf(t, overview.Summary{}, tasks.View{Carrier: &own})
	if want := "  Repairs under way: pass.\n  Repairs to make: coast.\n"; !strings.Contains(text, want) {
		t.Errorf("it lacks %q:\n%s", want, text)
	}
}
