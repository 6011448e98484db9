package hazard

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// readFeed reads Atom and RSS. An entry holds a whole alert, or has a shape of its own.
func (r *reader) readFeed(root *document.Element) {
	entries := slices.Concat(root.Find("entry"), root.Find("item"))
	r.inFeed = len(entries) > 1
	whole := 0
	for _, entry := range entries {
		if n := r.readAlertsIn(entry); n > 0 {
			whole += n
		} else {
			r.entry(entry)
		}
	}
	if whole == 0 {
		r.readAlertsIn(root)
	}
	// RFC 6721 marks an entry that was withdrawn.
	for _, gone := range root.Find("deleted-entry") {
		r.cancel(gone.Place, network.Hazard{Revision: revisionAt(gone.Attr("when"))}, entryID(gone.Attr("ref")))
	}
}

// firstText returns the text of the first of the children that has any.
func firstText(e *document.Element, names ...string) string {
	for _, name := range names {
		if text := e.Child(name).Text(); text != "" {
			return text
		}
	}
	return ""
}

// entryID gives an event of the USGS the ID that it has in GeoJSON.
func entryID(id string) string {
	if event, isUSGS := strings.CutPrefix(id, "urn:earthquake-usgs-gov:"); isUSGS {
		return strings.ReplaceAll(event, ":", "")
	}
	return id
}

func (r *reader) entry(entry *document.Element) {
	h := network.Hazard{
		ID:       entryID(firstText(entry, "id", "guid")),
		Name:     entry.Child("title").Text(),
		Revision: revisionAt(firstText(entry, "datemodified", "updated", "pubDate", "date", "sent", "published")),
		Exercise: isExercise(entry.Child("status").Text()),
	}
	if event := entry.Child("eventid").Text(); event != "" {
		h.ID = entry.Child("eventtype").Text() + event // as GDACS writes its guid
	}
	// Some feeds repeat the fields of a CAP alert in its entry.
	if id, sender := entry.Child("identifier").Text(), entry.Child("sender").Text(); id != "" && sender != "" {
		h.ID = capID(sender, id)
	}
	named := references(entry)
	if len(named) > 0 {
		h.Replaces, h.Revision = named, 0
	}
	kind := firstText(entry, "msgType", "messageType", "message_type")
	if isCancelled(kind) || isCancelled(entry.Child("status").Text()) {
		r.cancel(entry.Place, h, named...)
		return
	}
	magnitude, isQuake := magnitudeOfEntry(entry)
	if isQuake && r.skipSmall(magnitude) {
		return
	}
	faults := len(r.faults)
	found := r.shapesOfEntry(entry)
	h.Circles, h.Polygons = found.circles, found.polygons
	for _, p := range found.points {
		// Beside an outline, a plain point only marks its middle.
		if isQuake || r.RadiusKm > 0 && len(found.circles)+len(found.polygons) == 0 {
			h.Circles = append(h.Circles, r.quake(entry.Place, p[1], p[0], magnitude))
		}
	}
	title := english.Quote(cmp.Or(h.Name, h.ID))
	switch {
	case len(r.faults) > faults:
	case h.HasShape():
		if found.lines > 0 {
			r.Warnf(entry.Place, "left out %s of %s, since a line covers no ground",
				english.Count(found.lines, "line"), title)
		}
		r.warnOfBareUpdate(entry.Place, kind, h)
		r.add(entry.Place, h)
	case len(found.points) > 0:
		r.unusable.Addf(entry.Place, "",
			"%s has no usable shape: it is a point with no magnitude; --radius-km gives it a radius", title)
	default:
		r.unusable.Addf(entry.Place, "",
			"%s has no usable shape; if it links to an alert, give that alert", title)
	}
}

var magnitudeInTitle = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\b(?:[Mm]agnitude|M[LWwjs]?|mb)[ :=]*(-?\d\.\d+)`)
})

// magnitudeOfEntry takes GDACS's severity, or else the figure in a title such as "M 6.2 - near Sendai".
func magnitudeOfEntry(entry *document.Element) (float64, bool) {
	text, title := "", source.Tidy(entry.Child("title").Text())
	if severity := entry.Child("severity"); severity.Attr("unit") == "M" && severity.Attr("value") != "" {
		text = severity.Attr("value")
	} else if match := magnitudeInTitle().FindStringSubmatch(title); match != nil {
		text = match[1]
	}
	magnitude, err := strconv.ParseFloat(text, 64)
	return magnitude, err == nil && magnitude <= 10
}
