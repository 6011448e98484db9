package hazard

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// InForce returns the alerts that no other updates or cancels, by the exchange's
// own rule, and says which it left out.
func InForce(alerts []Alert, o source.Options) (standing []Alert) {
	var rule network.Alerts
	for i, a := range alerts {
		a.Name = fmt.Sprint(i) // marks the copy, to find it among those in force
		rule.Add(a.Hazard)
	}
	stands := map[string]bool{}
	for _, h := range rule.InForce {
		stands[h.Name] = true
	}
	for i, a := range alerts {
		if stands[fmt.Sprint(i)] {
			standing = append(standing, a)
		} else if a.HasShape() {
			o.Notef(a.Place, "left out the alert %s, which another updates or cancels",
				english.Quote(cmp.Or(a.Name, a.ID)))
		}
	}
	return standing
}

// Merge returns one hazard that covers what the alerts in force do, and replaces
// all that any of the alerts does. It refuses a mix of real and exercise alerts.
func Merge(alerts []Alert, o source.Options) (network.Hazard, error) {
	merged := network.Hazard{Exercise: alerts[0].Exercise}
	if slices.ContainsFunc(alerts, func(a Alert) bool { return a.Exercise != merged.Exercise }) {
		return merged, errors.New("the hazard mixes real alerts with test or exercise alerts; give them apart")
	}
	if len(alerts) == 1 {
		return alerts[0].Hazard, nil
	}
	standing := InForce(alerts, o)
	for _, a := range standing {
		merged.Circles = append(merged.Circles, a.Circles...)
		merged.Polygons = append(merged.Polygons, a.Polygons...)
	}
	if len(standing) == 1 {
		merged = standing[0].Hazard
	} else if len(standing) > 1 {
		merged.Name = strings.TrimSpace(fmt.Sprintf("%s and %d more", standing[0].Name, len(standing)-1))
	}
	var replaces []string
	for _, a := range alerts {
		replaces = append(replaces, a.Replaces...)
	}
	slices.Sort(replaces)
	merged.Replaces = slices.Compact(replaces)
	return merged, nil
}
