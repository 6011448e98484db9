package network

// maxReachKm is far more than any fibre, and little enough that no sum of lengths overflows.
const maxReachKm = 1_000_000

// Reach returns how long a lightpath of the carrier's own may be, in lengths
// that [Carrier.Length] gives. Both are 0 if the carrier has no such limit.
func (c Carrier) Reach() Quantity {
	if c.ReachKm == nil {
		return 0
	}
	return *c.ReachKm
}

// Length returns how much of the carrier's reach a link uses up, in kilometres.
// Without a reach that is nothing, so that every path is within it.
func (c Carrier) Length(l Link) Quantity {
	if c.ReachKm == nil {
		return 0
	}
	// The conversion keeps the product from being fused with the sum, so that every processor rounds alike.
	return Quantity(float64(min(l.LengthKm, maxReachKm+1)*Unit) + 0.5)
}

func (c Carrier) validateReach(f field) {
	if c.ReachKm == nil {
		return
	}
	if *c.ReachKm <= 0 || *c.ReachKm > maxReachKm*Unit {
		f.key("reach_km").fail("is %s; give a length above 0 and up to %d, or leave it out for no limit",
			*c.ReachKm, maxReachKm)
	}
	for i, l := range c.Links {
		if l.LengthKm == 0 {
			f.key("links").index(i).fail("has no length_km, which reach_km needs; " +
				"give its length, or 0.001 for a link within one site")
		}
	}
}
