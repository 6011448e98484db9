package input

import (
	"fmt"
)

// Unique returns name, or name with a number after it if taken has it, and adds the result to taken.
func Unique[S ~string](taken map[S]int, name S) S {
	unique := name
	for taken[unique] > 0 {
		taken[name]++
		unique = S(fmt.Sprintf("%s (%d)", name, taken[name]))
	}
	taken[unique] = 1
	return unique
}
