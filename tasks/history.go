package tasks

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/klauspost/compress/s2"
)

// roundsInPack is how many old rounds are compressed together.
const roundsInPack = 32

// history is an incident's closed rounds, oldest first. They are most of the state, and tasks
// seldom read any but the last. So the old ones are packed, which keeps a copy of the state quick.
type history struct {
	// Packs hold the old rounds as compressed JSON.
	Packs  [][]byte
	Recent []Round
	// unpacked has the rounds of the first packs. A copy of the state starts without it.
	unpacked []Round
}

func historyOf(rounds []Round) (h history) {
	for _, round := range rounds {
		h.add(round)
	}
	return h
}

func (h *history) len() int { return len(h.Packs)*roundsInPack + len(h.Recent) }

func (h *history) add(round Round) {
	h.Recent = append(h.Recent, round)
	for len(h.Recent) >= 2*roundsInPack {
		old := h.Recent[:roundsInPack]
		if len(h.unpacked) == len(h.Packs)*roundsInPack {
			h.unpacked = append(h.unpacked, old...)
		}
		h.Packs = append(h.Packs, pack(old))
		h.Recent = slices.Clone(h.Recent[roundsInPack:])
	}
}

// all returns a new list of the rounds.
func (h *history) all() []Round {
	for _, packed := range h.Packs[len(h.unpacked)/roundsInPack:] {
		h.unpacked = append(h.unpacked, unpack(packed)...)
	}
	return slices.Concat(h.unpacked, h.Recent)
}

// numbered returns a round that has closed, for the caller to change at once.
func (h *history) numbered(number int) *Round {
	if h.indexInRecent(number) < 0 {
		*h = history{Recent: h.all()}
	}
	return &h.Recent[h.indexInRecent(number)]
}

// from returns a history that has at least this round and those after it.
func (h *history) from(number int) history {
	if i := h.indexInRecent(number); i >= 0 {
		return history{Recent: h.Recent[i:]}
	}
	return *h
}

func (h *history) indexInRecent(number int) int {
	i := len(h.Recent) - 1
	for i >= 0 && h.Recent[i].Number != number {
		i--
	}
	return i
}

func pack(rounds []Round) []byte {
	text, _ := json.Marshal(rounds) // the state is plain data
	return slices.Clone(s2.EncodeBetter(nil, text))
}

func unpack(packed []byte) (rounds []Round) {
	text, err := s2.Decode(nil, packed)
	if err == nil {
		err = json.Unmarshal(text, &rounds)
	}
	if err != nil {
		panic(fmt.Sprint("tasks: the state has rounds that this build did not pack: ", err))
	}
	return rounds
}
