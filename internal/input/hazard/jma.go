package hazard

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

// bulletin reads a report in the Japan Meteorological Agency's XML. Only its
// hypocentres have coordinates: intensities and coasts are given by name and code.
func (r *reader) bulletin(report *document.Element) error {
	control, head, body := report.Child("Control"), report.Child("Head"), report.Child("Body")
	h := network.Hazard{Revision: revisionAt(cmp.Or(control.Child("DateTime").Text(),
		head.Child("ReportDateTime").Text()))}
	if event := head.Child("EventID").Text(); event != "" {
		h.ID = "jma," + event
		// Withdrawing a tsunami warning does not withdraw its earthquake.
		if strings.Contains(control.Child("Title").Text(), "津波") {
			h.ID += ",tsunami"
		}
	}
	switch status := control.Child("Status").Text(); status {
	case "通常":
	case "訓練", "試験":
		h.Exercise = true
	default:
		return report.Errorf("the status is %s, so it cannot be told from a test; use 通常, 訓練 or 試験",
			english.Quote(status))
	}
	if head.Child("InfoType").Text() == "取消" {
		r.cancel(report.Place, h, h.ID)
		return nil
	}
	for quake := range body.Each("Earthquake") {
		if err := r.hypocentre(quake, &h); err != nil {
			return err
		}
	}
	if !h.HasShape() {
		return report.Errorf("the bulletin %s has no usable shape, since it has no hypocentre; "+
			"give one that has, such as 震源・震度に関する情報", english.Quote(head.Child("Title").Text()))
	}
	if intensity := body.Child("Intensity"); intensity != nil {
		r.Notef(intensity.Place, "left out the intensities, which name places but give no coordinates")
	}
	if tsunami := body.Child("Tsunami"); tsunami != nil {
		var coasts []string
		for _, area := range tsunami.Child("Forecast").Find("Area") {
			coasts = append(coasts, area.Child("Name").Text())
		}
		r.Warnf(tsunami.Place,
			"the hazard is only the earthquake: left out the tsunami's coasts, which have no shape: %s",
			cmp.Or(english.Some(coasts), "all"))
	}
	r.add(report.Place, h)
	return nil
}

func (r *reader) hypocentre(quake *document.Element, h *network.Hazard) error {
	area := quake.Child("Hypocenter").Child("Area")
	var lat, lon float64
	placed := false
	// A revised hypocentre comes twice, the second time in degrees and minutes.
	for coordinate := range area.Each("Coordinate") {
		if coordinate.Text() == "" {
			continue
		}
		lat, lon, placed = parseISO6709(coordinate.Text())
		if !placed {
			return coordinate.Errorf("%s is no position; write it like +37.6+141.6-50000/",
				english.Quote(coordinate.Text()))
		}
	}
	if !placed {
		return quake.Errorf("the earthquake has no usable shape, since its hypocentre is unknown; " +
			"give a later bulletin")
	}
	given := quake.Child("Magnitude")
	name, magnitude := area.Child("Name").Text(), 0.0
	switch n, _ := numbers(given.Text()); {
	case len(n) == 1:
		magnitude = n[0]
		name = fmt.Sprintf("M %v - %s", magnitude, name)
	case r.RadiusKm > 0:
	case strings.Contains(given.Attr("description"), "巨大"):
		// The agency's first figure saturates for the greatest earthquakes, so it gives none.
		magnitude = 9
		r.Warnf(given.Place, "the magnitude is only said to be over 8; took %v", magnitude)
	default:
		return quake.Errorf("the earthquake has no usable shape, since its magnitude is unknown; " +
			"--radius-km gives it a radius")
	}
	h.Name = cmp.Or(h.Name, name)
	h.Circles = append(h.Circles, r.quake(quake.Place, lat, lon, magnitude))
	return nil
}

var iso6709 = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([+-])(\d{1,4})(\.\d+)?([+-])(\d{1,5})(\.\d+)?(?:[+-][\d.]+)?/?$`)
})

// parseISO6709 reads ±DD.D±DDD.D or ±DDMM.M±DDDMM.M, and ignores a depth.
func parseISO6709(text string) (lat, lon float64, ok bool) {
	m := iso6709().FindStringSubmatch(text)
	if m == nil {
		return 0, 0, false
	}
	return angle(m[1], m[2], m[3], 2), angle(m[4], m[5], m[6], 3), true
}

// angle takes any digits after the first width for minutes.
func angle(sign, digits, fraction string, width int) float64 {
	number := func(text string) float64 {
		n, _ := strconv.ParseFloat(sign+text, 64) // the pattern admits only numbers
		return n
	}
	if len(digits) <= width {
		return number(digits + fraction)
	}
	minutes := len(digits) - 2
	return number(digits[:minutes]) + number(digits[minutes:]+fraction)/60
}
