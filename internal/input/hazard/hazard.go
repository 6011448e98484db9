// Package hazard reads alerts into the ground that they cover: ShakeMaps, the Common
// Alerting Protocol, JMA's bulletins, Atom and RSS feeds, and GeoJSON.
package hazard

import (
	"bytes"
	"math"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
)

// Read recognises a document, which may be zipped, and returns its alerts: at least
// one, each valid. o.RadiusKm overrides the radius of earthquakes and points.
func Read(f source.File, o source.Options) ([]Alert, error) {
	switch {
	case !(o.RadiusKm >= 0) || math.IsInf(o.RadiusKm, 0):
		return nil, f.Start().Errorf("a radius of %v km is not possible; give one above 0", o.RadiusKm)
	case !(0 <= o.MinMMI && o.MinMMI <= maxMMI):
		return nil, f.Start().Errorf("an intensity of %v is not possible; give 1 to %d", o.MinMMI, maxMMI)
	}
	files, err := f.Unzip(".xml", ".cap", ".json", ".geojson")
	switch {
	case err != nil:
		return nil, err
	case len(files) > 1:
		return nil, f.Start().Errorf("holds %d documents; unpack it, and give the one with the hazard", len(files))
	case len(files) == 1:
		f = files[0]
	}
	r := &reader{Options: o}
	err = r.read(f)
	r.faults.Add(f.Start(), "", err)
	if len(r.faults) == 0 {
		r.noteLeftOut(f.Start())
	}
	if err := r.faults.Err(); err != nil {
		return nil, err
	}
	return r.alerts, nil
}

const knownFormats = "a ShakeMap, a CAP alert, JMA's XML, an Atom or RSS feed with shapes, or GeoJSON"

type reader struct {
	source.Options
	alerts []Alert
	faults source.Faults
	// unusable holds the alerts that set no area. They are faults only if there is no other.
	unusable source.Faults
	// inFeed is set for a file of many events, and small counts those that it leaves out.
	inFeed bool
	small  int
}

func (r *reader) read(f source.File) error {
	text, err := f.Text(r.Options)
	switch {
	case err != nil:
		return err
	case len(bytes.TrimSpace(text)) == 0:
		return f.Start().Errorf("is empty")
	case document.IsJSON(text):
		return r.readGeoJSON(f.Name, text)
	case !document.IsXML(text):
		return f.Start().Errorf("is not a hazard; give %s", knownFormats)
	}
	root, err := document.ParseXML(f.Name, text)
	switch {
	case err != nil:
		return err
	case root.Name == "shakemap_grid":
		return r.readGrid(root)
	case slices.Contains([]string{"feed", "entry", "rss", "RDF"}, root.Name):
		r.readFeed(root)
	case r.readAlertsIn(root) == 0:
		return root.Errorf("<%s> holds no CAP <alert> and no other hazard; give %s", root.Name, knownFormats)
	}
	return nil
}

// readAlertsIn reads the CAP alerts and JMA bulletins at any depth, and returns how many there are.
func (r *reader) readAlertsIn(e *document.Element) (n int) {
	for _, alert := range e.Find("alert") {
		if len(alert.Children) > 0 {
			r.unusable.Add(alert.Place, "", r.alert(alert))
			n++
		}
	}
	for _, report := range e.Find("Report") {
		if report.Child("Control") != nil {
			r.unusable.Add(report.Place, "", r.bulletin(report))
			n++
		}
	}
	return n
}

// minFeedMagnitude is the magnitude below which a feed's many small events are left out.
const minFeedMagnitude = 5

// skipSmall reports whether an earthquake is left out, and counts it.
func (r *reader) skipSmall(magnitude float64) bool {
	small := r.inFeed && magnitude < minFeedMagnitude
	if small {
		r.small++
	}
	return small
}

// noteLeftOut reports all that was left out, or refuses the file if nothing is left.
func (r *reader) noteLeftOut(at source.Place) {
	const maxTold = 10
	told := r.unusable[:min(len(r.unusable), maxTold)]
	if len(r.alerts) == 0 {
		r.faults = told
		if r.small > 0 {
			r.faults.Addf(at, "", "has no usable shape: no earthquake in the feed reaches magnitude %d; "+
				"give one event by itself", minFeedMagnitude)
		} else if len(told) == 0 {
			r.faults.Addf(at, "", "has no usable shape, since it lists nothing")
		}
		return
	}
	if r.small > 0 {
		r.Notef(at, "left out %s below magnitude %d", english.Count(r.small, "event"), minFeedMagnitude)
	}
	for _, f := range told {
		r.Warnf(f.Place, "left out an alert: %s", f.Cause)
	}
	if more := len(r.unusable) - len(told); more > 0 {
		r.Warnf(at, "left out %s with no usable shape", english.Count(more, "more alert"))
	}
}
