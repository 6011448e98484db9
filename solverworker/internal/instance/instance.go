// Package instance holds one carrier's planning problem in the indexed form
// that every part of the planner works on, and the solutions to it.
package instance

import (
	"math"

	"github.com/lightpact/lightpact/network"
)

// Unlimited stands for a limit that was left out.
const Unlimited = math.MaxInt32

// None stands for no node, link, offer or supply.
const None = -1

// Instance is a model with its IDs replaced by indexes. It is never changed
// once made. Nodes keep the model's order; links that are lost, and offers and
// demands that are of no use, are left out.
type Instance struct {
	Model network.Model
	// Depth is how many levels of the score the caller will read.
	Depth       Level
	Wavelengths int
	// Capacity is the rate of one lightpath.
	Capacity int64
	// Reach is the most that the lengths of a lightpath's links may add up to.
	// Where there is no such limit, it and all the lengths are 0.
	Reach int64

	Nodes    []Node
	Links    []Link
	Offers   []Offer
	Demands  []Demand
	Supplies []Supply
	// Barred lists the damaged links that max_degree forbids to repair at all.
	Barred []Pair
	// Base is the score of a plan that does nothing but hold its purchases.
	Base Score

	nodeIndex map[network.NodeID]int
}

// Node is a switch and its router.
type Node struct {
	Border, Outside, Down bool
	Transponders          int
	// PerWavelength is nil if there is no such limit.
	PerWavelength []int
	// Repairs is how many of its links max_degree lets it have repaired.
	Repairs int
	Links   []int
}

// Limited reports whether the node could ever run out of transponders.
func (n *Node) Limited() bool { return n.Transponders != Unlimited }

// Ends returns how many lightpaths on wavelength w may end at the node.
func (n *Node) Ends(w int) int {
	if n.PerWavelength == nil {
		return n.Transponders
	}
	return min(n.PerWavelength[w], n.Transponders)
}

// Pair is the two ends of something undirected.
type Pair struct{ A, B int }

// Other returns the end that is not v.
func (p Pair) Other(v int) int { return p.A + p.B - v }

// Sorted returns the pair with its lower end first.
func (p Pair) Sorted() Pair { return Pair{min(p.A, p.B), max(p.A, p.B)} }

// Link is a fibre that works or can be repaired.
type Link struct {
	Pair
	ID      network.LinkID
	Damaged bool
	Length  int64
	// Repair is what repairing it adds to the score.
	Repair Score
	// Occupied is indexed by wavelength, from 0, and Free counts the others.
	// A link that is longer than the reach has none free.
	Occupied []bool
	Free     int
}

// Offer is a lightpath that may be bought, or is held already.
type Offer struct {
	Pair
	Source network.Offer
	Held   bool
	// Purchase is what buying it adds to the score; nothing if it is held.
	Purchase Score
}

// Demand is traffic worth serving. Its route is read from Src, which is the
// outside end if it has one.
type Demand struct {
	Src, Dst    int
	Rate, Value int64
	// Index is its place among the model's demands.
	Index int
}

// Supply is a lightpath that must be lit for a buyer.
type Supply struct {
	Pair
	Buyer network.PartyID
}

// Step reports whether a route from src to dst may step from u to v, and the
// border that doing so selects, or [None].
func (in *Instance) Step(src, dst, u, v int) (border int, ok bool) {
	from, to := &in.Nodes[u], &in.Nodes[v]
	switch {
	case v == src, u == dst, from.Outside && u != src, to.Outside && v != dst:
		return None, false
	case from.Outside:
		return v, to.Border
	case in.Nodes[src].Outside && from.Border && !to.Border && !to.Outside:
		return u, true
	}
	return None, true
}

// IsUplink reports whether a link ends at an outside node, so that a lightpath
// on it can go no further.
func (in *Instance) IsUplink(e int) bool {
	return in.Nodes[in.Links[e].A].Outside || in.Nodes[in.Links[e].B].Outside
}

// InReach reports whether one lightpath may cross all the links.
func (in *Instance) InReach(links []int) bool {
	var length int64
	for _, e := range links {
		length += in.Links[e].Length
	}
	return length <= in.Reach
}

// Price returns what it adds to the score to use an item: a link or, after all links, an offer.
func (in *Instance) Price(item int) Score {
	if item < len(in.Links) {
		return in.Links[item].Repair
	}
	return in.Offers[item-len(in.Links)].Purchase
}

// Ends returns the nodes that an item joins.
func (in *Instance) Ends(item int) Pair {
	if item < len(in.Links) {
		return in.Links[item].Pair
	}
	return in.Offers[item-len(in.Links)].Pair
}
