package network

import (
	"strings"
	"unicode/utf8"

	"github.com/agext/levenshtein"
)

// names is the IDs of one kind of thing, each with its position in its list.
type names[ID ~string] struct {
	kind string
	at   map[ID]int
}

func newNames[ID ~string](kind string) names[ID] { return names[ID]{kind, map[ID]int{}} }

func (n names[ID]) define(f field, id ID, position int) {
	f.text(string(id))
	if strings.TrimSpace(string(id)) == "" {
		f.fail("is empty; give the %s an ID", n.kind)
	} else if first, taken := n.at[id]; taken {
		f.fail("duplicate ID %q: %s number %d has it too; rename one", id, n.kind, first+1)
	} else {
		n.at[id] = position
	}
}

func (n names[ID]) has(id ID) bool {
	_, ok := n.at[id]
	return ok
}

func (n names[ID]) refer(f field, id ID) bool {
	if n.has(id) {
		return true
	}
	if near := n.nearest(f, id); near != "" {
		f.fail("there is no %s %q; did you mean %q?", n.kind, id, near)
	} else {
		f.fail("there is no %s %q; add it, or name one that exists", n.kind, id)
	}
	return false
}

func (n names[ID]) referEach(f field, ids []ID) {
	for i, id := range ids {
		n.refer(f.index(i), id)
	}
}

// nearest suggests a spelling. It gives up on input with very many faults,
// where the search would take long and help no one.
func (n names[ID]) nearest(f field, id ID) (best ID) {
	const maxFaults, maxEdits = 100, 2
	if len(*f.faults) > maxFaults || len(id) > 256 {
		return ""
	}
	// A link is often named after its ends, which a person may give in either order.
	for i, letter := range id {
		if letter != '-' {
			continue
		}
		if reversed := id[i+1:] + "-" + id[:i]; n.has(reversed) {
			return reversed
		}
	}
	least := min(maxEdits, utf8.RuneCountInString(string(id))/3) + 1
	for name, position := range n.at {
		edits := levenshtein.Distance(strings.ToLower(string(id)), strings.ToLower(string(name)), nil)
		if edits < least || edits == least && best != "" && position < n.at[best] {
			best, least = name, edits
		}
	}
	return best
}
