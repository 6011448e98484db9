package instance

import "github.com/lightpact/lightpact/network"

// Needed returns how many lightpaths it takes to carry the rate.
func (in *Instance) Needed(rate int64) int {
	if rate <= 0 {
		return 0
	}
	return int(min((rate-1)/in.Capacity+1, Unlimited))
}

// Carries returns the rate that n lightpaths carry, capped at all that any
// carrier can demand.
func (in *Instance) Carries(n int) int64 {
	if n > 0 && in.Capacity > network.MaxTotal/int64(n) {
		return network.MaxTotal
	}
	return int64(n) * in.Capacity
}

// GCD returns the greatest common divisor of two amounts, either of which may be 0.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Unit returns the amounts' greatest common divisor or, if the largest amount
// would be more than most such units, a coarser unit. A program that is written in it
// must round the way that relaxes it; its bounds then hold, though they may not be reached.
func Unit(amounts []int64, most int64) int64 {
	var unit, largest int64
	for _, amount := range amounts {
		unit = GCD(unit, amount)
		largest = max(largest, amount)
	}
	unit = max(unit, 1)
	if largest/unit <= most {
		return unit
	}
	return largest/most + 1
}
