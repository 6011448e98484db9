package network

import (
	"fmt"
	"slices"
)

// Matching is the exchange's problem, the paper's TSMT: give each common
// segment to one carrier, who repairs it and sells a lightpath to each of the
// others that need it.
type Matching struct {
	Segments []CommonSegment `json:"segments"`
	// Needs counts each carrier's needs, common or not.
	Needs map[PartyID]int `json:"needs"`
}

// CommonSegment is a segment that two or more carriers need repaired.
type CommonSegment struct {
	Segment
	Bids []Bid `json:"bids"`
}

// Bid is one carrier's need for a segment, and its price if it is the one to repair it.
type Bid struct {
	Carrier PartyID `json:"carrier"`
	Price   Money   `json:"price"`
	// Barred is set if a sale of its own on this segment has failed. It may only buy.
	Barred bool `json:"barred,omitempty"`
}

// Assignment answers a [Matching].
type Assignment struct {
	// Sellers has one carrier for each segment, in order.
	Sellers []PartyID `json:"sellers"`
	Burden  Burden    `json:"burden"`
	// Optimal is set only with a proof.
	Optimal bool `json:"optimal"`
}

// Burden is what a matching minimises, in rank.
type Burden struct {
	LargestPayment Money `json:"largest_payment"`
	TotalPayment   Money `json:"total_payment"`
	MostRepairs    int   `json:"most_repairs"`
}

// Check returns nil if a gives every segment to a carrier that may sell it,
// and reports its burden truly.
func (m Matching) Check(a Assignment) error {
	if len(a.Sellers) != len(m.Segments) {
		return fmt.Errorf("%d sellers for %d segments", len(a.Sellers), len(m.Segments))
	}
	var burden Burden
	pays, buys := map[PartyID]Money{}, map[PartyID]int{}
	for i, segment := range m.Segments {
		won := slices.IndexFunc(segment.Bids, func(b Bid) bool { return b.Carrier == a.Sellers[i] && !b.Barred })
		if won < 0 {
			return fmt.Errorf("%q may not sell %s–%s", a.Sellers[i], segment.A, segment.B)
		}
		price := segment.Bids[won].Price
		for _, bid := range segment.Bids {
			if bid.Carrier != a.Sellers[i] {
				pays[bid.Carrier] += price
				buys[bid.Carrier]++
				burden.TotalPayment += price
				burden.LargestPayment = max(burden.LargestPayment, pays[bid.Carrier])
			}
		}
	}
	for carrier, needs := range m.Needs {
		burden.MostRepairs = max(burden.MostRepairs, needs-buys[carrier])
	}
	if burden != a.Burden {
		return fmt.Errorf("reports the burden %+v, but it is %+v", a.Burden, burden)
	}
	return nil
}
