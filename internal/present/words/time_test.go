package words

import (
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
)

func TestATimeLimitIsSpeltOut(t *testing.T) {
	for limit, want := range map[time.Duration]string{
		time.Hour: "1 hour", 90 * time.Minute: "1 hour 30 minutes", 61 * time.Second: "1 minute 1 second",
		48 * time.Hour: "48 hours", 1500 * time.Millisecond: "1.5s",
	} {
		if got := Duration(events.Duration(limit)); got != want {
			t.Errorf("%s reads %q, want %q", limit, got, want)
		}
	}
}

func TestAnAgeIsInPlainWords(t *testing.T) {
	for age, want := range map[time.Duration]string{
		-time.Minute: "just now", 900 * time.Millisecond: "just now", 1500 * time.Millisecond: "1 second ago",
		65 * time.Second: "1 minute ago", 26*time.Hour + 150*time.Second: "26 hours 2 minutes ago",
		75 * time.Hour: "3 days ago",
	} {
		if got := Age(age); got != want {
			t.Errorf("%s reads %q, want %q", age, got, want)
		}
	}
}
