package network

// Scheme is how a carrier prices the lightpaths that it sells.
type Scheme string

// Flat prices hide the extent of the damage; markup prices follow it.
const (
	Flat   Scheme = "flat"
	Markup Scheme = "markup"
)

// Pricing holds Surviving and Repaired under [Flat], or Factor and NormalPrice
// under [Markup]. A price of 0 is free mutual aid.
type Pricing struct {
	Scheme      Scheme    `json:"scheme"`
	Surviving   *Money    `json:"surviving,omitempty"` // the paper's r·H
	Repaired    *Money    `json:"repaired,omitempty"`  // the paper's H
	Factor      *Quantity `json:"factor,omitempty"`
	NormalPrice *Money    `json:"normal_price,omitempty"`
}

// Price is what valid pricing asks for a lightpath whose repairs cost
// repairCost. It is at most [MaxPrice].
func (p Pricing) Price(kind Kind, repairCost Money) Money {
	switch {
	case p.Scheme == Flat && kind == Surviving:
		return *p.Surviving
	case p.Scheme == Flat:
		return *p.Repaired
	case kind == Surviving:
		return min(p.NormalPrice.Times(*p.Factor), MaxPrice)
	default:
		return min(repairCost.Times(*p.Factor), MaxPrice)
	}
}
