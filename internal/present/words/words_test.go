package words

import (
	"slices"
	"testing"
)

func TestRepeatsAreCountedWhereTheyFirstCome(t *testing.T) {
	got := Counted([]string{"b", "a", "b", "c", "c", "b"})
	if want := []string{"b (3 times)", "a", "c (twice)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
