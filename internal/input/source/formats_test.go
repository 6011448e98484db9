package source

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func archiveOf(t testing.TB, name, text string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	w, err := archive.Create(name)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestAFormatThatIsNotReadIsNamed(t *testing.T) {
	const none = "<nil>"
	for data, want := range map[string]string{
		"\xd0\xcf\x11\xe0\xa1": "old .xls workbook",
		"\x00\x00\x27\x0a\x00": "shapefile",
		"SQLite format 3\x00":  "GeoPackage",

		archiveOf(t, "mimetype", "application/vnd.oasis.opendocument.spreadsheet"): ".ods",
		archiveOf(t, "fibre/ROUTES.SHP", ""):                                       "shapefile",
		archiveOf(t, "xl/workbook.bin", ""):                                        ".xlsb",
		archiveOf(t, "doc.kml", ""):                                                none,

		"Creator \"yFiles\"\r\ngraph\r\n[\r\n directed 0": "Graph Modelling",
		"# made by hand\ngraph [ node [ id 0 ] ]":         "Graph Modelling",
		"digraph net { a -> b }":                          "DOT",
		`<?xml version="1.0"?><ogr:FeatureCollection>`:    "Geography Markup",
		"<!DOCTYPE html>\n<HTML>":                         "web page",
		"graph [draft],from,to\n":                         none,
		"<graphml><graph>":                                none,
		`<feed xmlns:gml="x"><gml:Point>`:                 none,
	} {
		if got := fmt.Sprint(File{Name: "f", Data: []byte(data)}.CheckFormat()); !strings.Contains(got, want) {
			t.Errorf("%.40q: got %s, want %s", data, got, want)
		}
	}
}
