package importer

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// kml reads placemarks from the one document of a KML file, or the several of a KMZ.
type kml struct {
	*drawing
	folders []string
	zipped  bool
}

func readKMZ(archive source.File, files []source.File, o Options) (Draft, error) {
	var roots []*document.Element
	for _, f := range files {
		text, err := f.Text(o.Options)
		if err != nil {
			return Draft{}, err
		}
		root, err := document.ParseXML(f.Name, text)
		if err != nil {
			return Draft{}, err
		}
		roots = append(roots, root)
	}
	return readKML(archive.Start(), roots, o)
}

func readKML(at source.Place, roots []*document.Element, o Options) (Draft, error) {
	r := kml{drawing: newDrawing(o), zipped: len(roots) > 1}
	for _, root := range roots {
		r.name = cmp.Or(r.name, root.Child("Document").Child("name").Text())
		r.container(root, o.Network == "", "")
	}
	// Google Earth names a document after its file.
	if extension := path.Ext(r.name); strings.EqualFold(extension, ".kml") || strings.EqualFold(extension, ".kmz") {
		r.name = strings.TrimSuffix(r.name, extension)
	}
	if o.Network != "" && len(r.nodes)+len(r.links) == 0 {
		return Draft{}, noSuchNetwork(at, o, r.folders)
	}
	return r.finish(at)
}

// container reads a document or a folder. Status is what the folders' names say of its placemarks.
func (r *kml) container(e *document.Element, wanted bool, status string) {
	for _, child := range e.Children {
		name := child.Child("name").Text()
		switch child.Name {
		case "Document", "Folder":
			r.folders = append(r.folders, name)
			picked := r.o.picks(name, child.Attr("id"))
			within := status
			if child.Name == "Folder" && !picked {
				within = cmp.Or(table.Mentioned(unbuilt, name), status)
			}
			r.container(child, wanted || picked, within)
		case "Placemark":
			if wanted {
				r.placemark(child, status)
			}
		case "NetworkLink":
			address := cmp.Or(child.Child("Link"), child.Child("Url")).Child("href").Text()
			if wanted && (!r.zipped || strings.Contains(address, "://")) {
				r.o.Warnf(child.Place, "did not follow the link to %s; save its contents into this file",
					english.Quote(address))
			}
		}
	}
}

func (r *kml) placemark(e *document.Element, status string) {
	f := feature{Place: e.Place, properties: document.NewMap(e.Place), status: status}
	set := func(from *document.Element, name, text string) {
		if text != "" && f.properties.Get(name) == nil {
			f.properties.Set(name, document.NewScalar(from.Place, text))
		}
	}
	set(e, "name", e.Child("name").Text())
	data := e.Child("ExtendedData")
	for _, field := range slices.Concat(data.Find("Data"), data.Find("SimpleData")) {
		set(field, field.Attr("name"), cmp.Or(field.Child("value"), field).Text())
	}
	for _, point := range e.Find("Point") {
		f.points = append(f.points, r.coordinates(point.Child("coordinates"))...)
	}
	for _, line := range e.Find("LineString") {
		f.lines = append(f.lines, r.coordinates(line.Child("coordinates")))
	}
	for _, track := range e.Find("Track") {
		var line orb.LineString
		for fix := range track.Each("coord") {
			line = append(line, r.tuple(fix, strings.Join(strings.Fields(fix.Text()), ","))...)
		}
		f.lines = append(f.lines, line)
	}
	// A polygon holds rings, so only a ring by itself is a line.
	for ring := range cmp.Or(e.Child("MultiGeometry"), e).Each("LinearRing") {
		f.lines = append(f.lines, r.coordinates(ring.Child("coordinates")))
	}
	f.areas = len(e.Find("Polygon"))
	r.add(f)
}

// coordinates reads tuples of lon,lat or lon,lat,height. Like Google Earth, it allows spaces round the commas.
func (r *kml) coordinates(e *document.Element) (points orb.LineString) {
	text := strings.Join(strings.Fields(e.Text()), " ")
	text = strings.ReplaceAll(strings.ReplaceAll(text, " ,", ","), ", ", ",")
	for tuple := range strings.FieldsSeq(text) {
		p := r.tuple(e, tuple)
		if p == nil {
			return nil
		}
		points = append(points, p...)
	}
	return points
}

// tuple returns one point, or none if it is faulty.
func (r *kml) tuple(e *document.Element, text string) []orb.Point {
	parts := strings.Split(text, ",")
	if len(parts) == 2 || len(parts) == 3 {
		lon, lonErr := strconv.ParseFloat(parts[0], 64)
		lat, latErr := strconv.ParseFloat(parts[1], 64)
		if lonErr == nil && latErr == nil && onEarth(lat, lon) {
			return []orb.Point{{lon, lat}}
		}
	}
	r.faults.Addf(e.Place, "coordinates",
		"%s is no position; give a longitude and then a latitude in degrees, such as 140.87,38.27", english.Quote(text))
	return nil
}
