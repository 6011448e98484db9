package importer

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/network"
)

func (b *builder) outside() int {
	return slices.IndexFunc(b.carrier.Nodes, func(n network.Node) bool { return n.Role == network.Outside })
}

func (b *builder) addBorders() {
	var borders []network.NodeID
	for _, names := range b.o.Borders {
		for _, i := range b.nodesOfFlag("--border", names) {
			borders = append(borders, b.carrier.Nodes[i].ID)
		}
	}
	// A table may choose them in its column of roles.
	for _, n := range b.carrier.Nodes {
		if n.Role == network.Border && b.outside() < 0 && b.native == nil {
			borders = append(borders, n.ID)
		}
	}
	if len(borders) > 0 {
		outside := JoinOutside(&b.carrier, borders)
		b.note("joined the borders to the outside node %q", outside)
	}
}

// JoinOutside makes the nodes borders, and links each to the carrier's outside
// node, which it adds if there is none. It returns that node's ID.
func JoinOutside(c *network.Carrier, borders []network.NodeID) network.NodeID {
	nodes, links := map[network.NodeID]int{}, map[network.LinkID]int{}
	var outside network.NodeID
	for i, n := range c.Nodes {
		nodes[n.ID] = 1
		if n.Role == network.Outside {
			outside = cmp.Or(outside, n.ID)
		} else if slices.Contains(borders, n.ID) {
			c.Nodes[i].Role = network.Border
		}
	}
	if outside == "" {
		outside = input.Unique(nodes, "outside")
		c.Nodes = append(c.Nodes, network.Node{ID: outside, Role: network.Outside})
	}
	joined := map[network.NodeID]bool{outside: true}
	for _, l := range c.Links {
		links[l.ID] = 1
		if l.A == outside || l.B == outside {
			joined[l.Other(outside)] = true
		}
	}
	cost := MedianRepairCost(*c)
	for _, border := range borders {
		if !joined[border] {
			joined[border] = true
			id := input.Unique(links, network.LinkID(outside+"-"+border))
			uplink := network.Link{ID: id, A: outside, B: border, RepairCost: cost}
			if c.ReachKm != nil {
				// A reach needs a length on every link, and this one should use up next to none.
				uplink.LengthKm = 0.001
			}
			c.Links = append(c.Links, uplink)
		}
	}
	return outside
}
