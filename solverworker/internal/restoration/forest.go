package restoration

import (
	"cmp"

	"github.com/lightpact/lightpact/internal/schedule"
	"github.com/lightpact/lightpact/network"
)

// forest is union-find without path compression, so that it can tell when two vertices were joined.
type forest struct {
	parent, size []int
	joinedAt     []network.Hours
}

func newForest(n int) *forest {
	f := &forest{make([]int, n), make([]int, n), make([]network.Hours, n)}
	f.reset()
	return f
}

func (f *forest) reset() {
	for v := range f.parent {
		f.parent[v], f.size[v], f.joinedAt[v] = v, 1, schedule.Never
	}
}

func (f *forest) root(v int) int {
	for f.parent[v] != v {
		v = f.parent[v]
	}
	return v
}

// join must be called in the order of time. It reports whether the two were apart.
func (f *forest) join(a, b int, at network.Hours) bool {
	a, b = f.root(a), f.root(b)
	if a == b {
		return false
	}
	if f.size[a] > f.size[b] {
		a, b = b, a
	}
	f.parent[a], f.joinedAt[a] = b, at
	f.size[b] += f.size[a]
	return true
}

// connectedAt returns when two vertices were first connected, or Never.
func (f *forest) connectedAt(a, b int) (at network.Hours) {
	for a != b && at != schedule.Never {
		if cmp.Or(cmp.Compare(f.joinedAt[a], f.joinedAt[b]), cmp.Compare(f.size[a], f.size[b])) > 0 {
			a, b = b, a
		}
		at, a = f.joinedAt[a], f.parent[a]
	}
	return at
}
