package handover

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

func TestWhatIsOpenStaysShortOnALargeNetwork(t *testing.T) {
	now := time.Date(2031, 3, 11, 15, 0, 0, 0, time.UTC)
	view := tasks.View{Carrier: &tasks.CarrierView{}}
	for i := range 500 {
		view.Carrier.Service = append(view.Carrier.Service, tasks.DemandStatus{
			Demand: network.DemandID(fmt.Sprint("d", i)), State: tasks.DemandWaiting,
			Repairs: []network.Job{{Link: network.LinkID(fmt.Sprint("l", i))}},
		})
		contract := network.Contract{ID: network.ContractID(fmt.Sprint("k", i)), State: network.ContractAgreed}
		view.Ledger = append(view.Ledger, tasks.Entry{Contract: contract})
	}
	view.Ledger[499].Due = now.Add(-time.Hour)
	text := strings.Join(open(view, now, time.UTC), "\n")
	for _, want := range []string{"Also waiting: d10, ", "d19 and 480 more", "(k499)", "OVERDUE", "489 contracts"} {
		if !strings.Contains(text, want) {
			t.Errorf("it lacks %q", want)
		}
	}
	if len(text) > 2000 {
		t.Errorf("it takes %d bytes:\n%.3000s", len(text), text)
	}
}

func TestTwoLightpathsAlikeAreNamedOnce(t *testing.T) {
	view := tasks.View{Carrier: &tasks.CarrierView{Service: []tasks.DemandStatus{
		{Demand: "relief", State: tasks.DemandWaiting, Contracts: []network.ContractID{"k1", "k2"}},
	}}}
	for _, id := range view.Carrier.Service[0].Contracts {
		contract := network.Contract{ID: id, Seller: "west", Segment: network.Segment{A: "Aki", B: "Muroto"}}
		view.Ledger = append(view.Ledger, tasks.Entry{Contract: contract})
	}
	text := strings.Join(open(view, time.Time{}, time.UTC), "\n")
	if want := "Waiting for Aki–Muroto from west (twice): relief."; !strings.Contains(text, want) {
		t.Errorf("it lacks %q:\n%s", want, text)
	}
}
