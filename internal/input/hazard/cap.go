package hazard

import (
	"cmp"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// capID makes an ID of an identifier, which is unique only to its sender.
func capID(sender, identifier string) string { return sender + "," + identifier }

// alert reads an alert of CAP 1.1 or 1.2. It returns an error if the alert sets no area.
func (r *reader) alert(alert *document.Element) error {
	status := alert.Child("status").Text()
	h := network.Hazard{
		ID: capID(alert.Child("sender").Text(), alert.Child("identifier").Text()), Exercise: isExercise(status),
	}
	if !h.Exercise && !strings.EqualFold(status, "actual") {
		return alert.Errorf("the status is %s, so it cannot be told from a test; "+
			"use Actual, Exercise, System, Test or Draft", english.Quote(status))
	}
	switch kind := alert.Child("msgType").Text(); strings.ToLower(kind) {
	case "alert":
	case "update":
		h.Replaces = references(alert)
		r.warnOfBareUpdate(alert.Place, kind, h)
	case "cancel":
		h.Replaces = references(alert)
		if len(h.Replaces) == 0 {
			return alert.Errorf("the cancellation names no alert; give <references> as sender,identifier,sent")
		}
		h.Name = alert.Child("info").Child("headline").Text()
		r.add(alert.Place, h)
		return nil
	default:
		return alert.Errorf("a message of type %s sets no area; give an Alert, Update or Cancel", english.Quote(kind))
	}
	// An update replaces what it names even if the sender's clock is wrong, so it gets no revision.
	if len(h.Replaces) == 0 {
		h.Revision = revisionAt(alert.Child("sent").Text())
	}
	before := len(r.faults)
	shapeless := r.areas(alert, &h)
	switch {
	case len(r.faults) > before:
	case !h.HasShape():
		hint := ""
		if len(shapeless) > 0 {
			hint = cmp.Or(shapeless[0].hint, " (it only describes "+shapeless[0].name+")")
		}
		return alert.Errorf("the alert has no usable shape: no polygon, and no circle with a radius%s; "+
			"list the area's cities, or draw it as GeoJSON", hint)
	default:
		for _, area := range shapeless {
			r.Warnf(area.at, "left out the area %s, which has no shape%s", area.name, area.hint)
		}
		r.add(alert.Place, h)
	}
	return nil
}

func references(alert *document.Element) []string {
	return parseReferences(alert.Child("references").Text())
}

// parseReferences reads a list of sender,identifier,sent.
func parseReferences(text string) (ids []string) {
	for reference := range strings.FieldsSeq(text) {
		if parts := strings.Split(reference, ","); len(parts) >= 2 {
			ids = append(ids, capID(parts[0], parts[1]))
		}
	}
	return ids
}

// shapelessArea is an area, or a part of one, that covers no ground.
type shapelessArea struct {
	at         source.Place
	name, hint string
}

// areas adds the alert's shapes to h, and returns the areas that it left out.
func (r *reader) areas(alert *document.Element, h *network.Hazard) (shapeless []shapelessArea) {
	seen := map[string]bool{} // each language repeats the shapes
	for info := range alert.Each("info") {
		h.Name = cmp.Or(h.Name, info.Child("headline").Text(), info.Child("event").Text())
		if info.Child("responseType").Text() == "AllClear" && !seen["AllClear"] {
			seen["AllClear"] = true
			r.Notef(info.Place, "the alert sounds the all-clear; its area still counts, since the damage stays")
		}
		for area := range info.Each("area") {
			shapes, hint := 0, ""
			for _, shape := range area.Children {
				if shape.Name != "polygon" && shape.Name != "circle" || shape.Text() == "" {
					continue
				}
				shapes++
				if !seen[shape.Text()] {
					seen[shape.Text()] = true
					hint = cmp.Or(r.shape(shape, info, h), hint)
				}
			}
			if shapes == 0 || hint != "" {
				name := english.Quote(area.Child("areaDesc").Text())
				shapeless = append(shapeless, shapelessArea{area.Place, name, hint})
			}
		}
	}
	return shapeless
}

// shape adds a polygon or a circle to h. For a point with no radius, it returns a hint instead.
func (r *reader) shape(shape, info *document.Element, h *network.Hazard) (hint string) {
	n, err := numbers(shape.Text())
	switch {
	case err != nil:
		r.faults.Add(shape.Place, shape.Name, err)
	case shape.Name == "polygon" && len(n)%2 == 0:
		h.Polygons = append(h.Polygons, unwrap(network.Polygon{latitudeFirst(n)}))
	case shape.Name == "polygon" || len(n) != 3:
		r.faults.Addf(shape.Place, shape.Name,
			`has %d numbers; write points as "lat,lon", and a circle as "lat,lon km"`, len(n))
	case n[2] != 0:
		h.Circles = append(h.Circles, network.Circle{Lat: n[0], Lon: n[1], RadiusKm: n[2]})
	default:
		magnitude, known := magnitudeOf(info)
		if !known && r.RadiusKm == 0 {
			return " (its circle is a point; --radius-km gives it one)"
		}
		h.Circles = append(h.Circles, r.quake(shape.Place, n[0], n[1], magnitude))
	}
	return ""
}

// magnitudeOf finds an earthquake's magnitude among the parameters, where senders put it.
func magnitudeOf(info *document.Element) (float64, bool) {
	for parameter := range info.Each("parameter") {
		value, _, _ := strings.Cut(parameter.Child("value").Text(), " ")
		isMagnitude := strings.HasSuffix(source.Squash(parameter.Child("valueName").Text()), "magnitude")
		if n, _ := numbers(value); len(n) == 1 && isMagnitude {
			return n[0], true
		}
	}
	return 0, false
}
