package network_test

import (
	"testing"

	"github.com/lightpact/lightpact/network"
)

func TestPartyIDsAreSafeInFoldersAndSubjects(t *testing.T) {
	for _, id := range []network.PartyID{"", "a.b", "a b", "a/b", "*", ">", "..", "-x", "Exchange", "NUL", "é", "a\n"} {
		if id.ValidateCarrier() == nil {
			t.Errorf("%q passes", id)
		}
	}
	for _, id := range []network.PartyID{"a", "7", "East_Net-2"} {
		if err := id.ValidateCarrier(); err != nil {
			t.Error(err)
		}
	}
}

func TestTheExchangeIsAPartyButNoCarrier(t *testing.T) {
	if err := network.Exchange.Validate(); err != nil || network.Exchange.ValidateCarrier() == nil {
		t.Errorf("as a party: %v; as a carrier: %v", err, network.Exchange.ValidateCarrier())
	}
	for _, id := range []network.PartyID{"", "Exchange", "../exchange"} {
		if id.Validate() == nil {
			t.Errorf("%q passes for a party", id)
		}
	}
}
