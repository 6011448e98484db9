package input

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/hazard"
	"github.com/lightpact/lightpact/network"
)

// hazard follows `hazard: FILE` and `hazard: {file: FILE, radius_km: N, min_mmi: N}`.
func (inc *includer) hazard(shock *document.Value) {
	type hazardFile struct {
		File     string  `json:"file"`
		RadiusKm float64 `json:"radius_km,omitempty"`
		MinMMI   float64 `json:"min_mmi,omitempty"`
	}
	var named hazardFile
	if v := shock.Get("hazard"); v.Get("file") != nil {
		var err error
		named, err = Bind[hazardFile](v, nil)
		inc.faults.Add(v.Place, "", err)
		if named.RadiusKm < 0 {
			inc.faults.Addf(v.Get("radius_km").Place, "radius_km", "is negative; give a radius above 0")
		}
		shock.Set("hazard", v.Get("file"))
	}
	name := shock.Get("hazard")
	inc.followField(shock, "hazard", func(f File, o Options) (*document.Value, error) {
		o.RadiusKm, o.MinMMI = cmp.Or(o.RadiusKm, named.RadiusKm), cmp.Or(o.MinMMI, named.MinMMI)
		alerts, err := hazard.Read(f, o)
		if err != nil {
			return nil, err
		}
		merged, err := inc.merge(alerts, o, name.Place)
		if err != nil {
			return nil, err
		}
		return documentOf(merged, name.Place)
	})
}

// merge makes the one hazard that a shock may have. The exchange cannot take back a part of
// a hazard, so once several alerts are bundled, each later file's hazard restates those in force.
func (inc *includer) merge(alerts []hazard.Alert, o Options, at Place) (network.Hazard, error) {
	if inc.bundleID == "" && len(hazard.InForce(alerts, Options{})) <= 1 {
		return hazard.Merge(alerts, o)
	}
	// Merge refuses a mix of real and exercise alerts, which is a fault only within one file.
	for i := range inc.bundled {
		inc.bundled[i].Exercise = alerts[0].Exercise
	}
	inc.bundled = append(inc.bundled, alerts...)
	merged, err := hazard.Merge(inc.bundled, o)
	for _, a := range alerts {
		merged.Replaces = append(merged.Replaces, a.ID)
	}
	merged.Replaces = append(merged.Replaces, inc.bundleID)
	merged.Replaces = slices.DeleteFunc(merged.Replaces, func(id string) bool { return id == "" })
	inc.bundleID = fmt.Sprintf("the alerts up to line %d, column %d", at.Line, at.Column)
	merged.ID, merged.Revision = inc.bundleID, 0
	return merged, err
}

// documentOf returns a hazard as a document that stands where its file is named.
func documentOf(h network.Hazard, at Place) (*document.Value, error) {
	text, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	root, err := document.ParseJSON(at.File, text)
	if err == nil {
		root.Place = at
	}
	return root, err
}
