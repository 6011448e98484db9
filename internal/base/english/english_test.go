package english

import "testing"

func TestCount(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "city"): "1 city", Count(2, "city"): "2 cities",
		Count(3, "day"): "3 days", Count(0, "link"): "0 links",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
