package topology

import "math/bits"

// set holds nodes, or links by their place in the search's own list.
type set uint64

const setSize = 64

func only(i int) set { return 1 << i }

func (s set) has(i int) bool { return s>>i&1 != 0 }

func (s set) first() int { return bits.TrailingZeros64(uint64(s)) }

func (s set) size() int { return bits.OnesCount64(uint64(s)) }

func (s set) all(yield func(int) bool) {
	for s != 0 && yield(s.first()) {
		s &= s - 1
	}
}

// around returns the neighbours of the nodes.
func (s set) around(neighbours []set) (found set) {
	for ; s != 0; s &= s - 1 {
		found |= neighbours[s.first()]
	}
	return found
}

// closure returns the nodes and all that they lead to.
func (s set) closure(neighbours []set) set {
	for fresh := s; fresh != 0; s |= fresh {
		fresh = fresh.around(neighbours) &^ s
	}
	return s
}
