package construct

import "github.com/lightpact/lightpact/solverworker/internal/instance"

// This is the part of the path search that follows new light through switches.

func (b *Builder) leaveSwitch(r *request, i int32) {
	l := b.labels[i]
	v := int(l.node)
	waves := l.waves & b.open[v*b.banks+int(l.bank)]
	if spare := b.spareEnds(v); waves != 0 && spare >= r.width && (b.done[v]>>atRouterLit&1 == 0) {
		if step, ok := b.stepCost(r, b.origin(i), v); ok {
			b.arrive(l.ended(i, waves, step+b.endCost(v, spare)))
		}
	}
	if !b.in.IsUplink(int(l.link)) {
		l.cost += b.prices.pass
		b.followLinks(r, i, l)
	}
}

// origin returns the router at which a label's light starts.
func (b *Builder) origin(i int32) int {
	for b.labels[i].place == inSwitch {
		i = b.labels[i].prev
	}
	return int(b.labels[i].node)
}

// followLinks sends light on from a node, and reports whether light of another bank could still do better.
func (b *Builder) followLinks(r *request, prev int32, from label) (more bool) {
	u := int(from.node)
	repairs := b.spareRepairs(u)
	if arrival := b.arrival(prev); arrival != none && b.needsRepair(arrival) {
		repairs--
	}
	for _, e := range b.in.Nodes[u].Links {
		link := &b.in.Links[e]
		v := link.Other(u)
		cost := from.cost + b.prices.link[e]
		if cost >= b.least[v] && b.grooms(r, v) || !b.mayLight(r, &from, e) {
			continue
		}
		if b.needsRepair(e) {
			if repairs < 1 || b.spareRepairs(v) < 1 {
				continue
			}
			cost += b.prices.repair[e]
		}
		next := label{node: int32(v), prev: prev, link: int32(e), bank: from.bank, length: from.length + link.Length}
		seen := b.seenWithin(v*b.banks+int(from.bank), next.length)
		next.waves = from.waves & b.free[e*b.banks+int(from.bank)] &^ seen
		next.cost = cost + b.prices.congestion/float64(link.Free-b.lit[e])
		switch {
		case next.waves == 0:
			more = true
		case !b.grooms(r, v) || !b.groom(r, next):
			more = true
			b.push(next)
		}
	}
	return more
}

func (b *Builder) mayLight(r *request, from *label, e int) bool {
	link := &b.in.Links[e]
	return b.lit[e]+r.width <= link.Free && from.length+link.Length <= b.in.Reach &&
		e != int(from.link) && link.Other(int(from.node)) != r.src && (from.link == none || !b.in.IsUplink(e)) &&
		instance.Allows(b.scope.Links, e) && instance.Allows(r.corridor, e)
}

// groom ends light at the node that it has just reached, and reports whether that selects no new border.
func (b *Builder) groom(r *request, l label) bool {
	step, ok := b.stepCost(r, b.origin(l.prev), int(l.node))
	if !ok || step > b.prices.hop {
		return false
	}
	if l.cost+step < b.least[l.node] {
		b.labels = append(b.labels, l)
		b.arrive(l.ended(int32(len(b.labels)-1), l.waves, step))
	}
	return true
}

// arrival returns the link by which new light reached a label's node, or none.
func (b *Builder) arrival(i int32) int {
	if b.labels[i].place == atRouterLit {
		i = b.labels[i].prev
	}
	return int(b.labels[i].link)
}

// grooms reports whether light had better end at a node than pass it. Where it can start
// afresh at a lower price, the search need not follow it into the switch at all.
func (b *Builder) grooms(r *request, v int) bool {
	node := &b.in.Nodes[v]
	return b.prices.pass > b.prices.hop && !r.direct && r.barred == nil && !node.Limited() && !node.Border
}

// seenWithin returns the wavelengths that have reached a switch from no further away.
// Light that cost more but has come less far may still reach where they cannot.
func (f *finder) seenWithin(at int, length int64) uint64 {
	if length < f.seenLength[at] {
		return 0
	}
	return f.seen[at]
}

func (f *finder) see(at int, l *label) {
	seen := f.seenWithin(at, l.length)
	if seen == 0 {
		f.seenLength[at] = l.length
	}
	f.seen[at] = seen | l.waves
}
