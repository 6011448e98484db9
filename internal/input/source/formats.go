package source

import (
	"archive/zip"
	"bytes"
	"io"
	"path"
	"regexp"
	"strings"
	"sync"
)

// What to do with a file of a format that is not read.
const (
	saveTable = "; save it as .xlsx or CSV"
	saveMap   = "; save its layers as GeoJSON or KML in WGS 84, as QGIS and ogr2ogr can"
	saveGraph = "; save it as GraphML, as NetworkX, Gephi and yEd can"

	shapefile    = "is a shapefile, which is not read" + saveMap
	openDocument = "is an OpenDocument spreadsheet (.ods), which is not read" + saveTable
)

// signatures are the bytes that binary formats start with.
var signatures = map[string]string{
	"\xd0\xcf\x11\xe0":    "is an old .xls workbook, or has a password" + saveTable + " with no password",
	"\x00\x00\x27\x0a":    shapefile,
	"SQLite format 3\x00": "is a GeoPackage or another SQLite database, which is not read" + saveMap,
	"%PDF-":               "is a PDF, which is not read; ask for the table behind it, as .xlsx or CSV",
	"\x1f\x8b":            "is compressed with gzip; unpack it first",
}

// members are the extensions inside a zip file that show its format.
var members = map[string]string{
	".shp":      shapefile,
	".gdbtable": "is a file geodatabase, which is not read" + saveMap,
	".iwa":      "is a Numbers spreadsheet, which is not read" + saveTable,
}

type opening struct {
	pattern *regexp.Regexp
	cause   string
}

// openings are how text formats begin.
var openings = sync.OnceValue(func() []opening {
	const (
		comments = `^(?:\s*(?:#|%|//|Creator\b|Version\b).*\n)*\s*`
		prologue = `^(?:\s*<[?!][^>]*>)*\s*`
	)
	starts := func(pattern, cause string) opening { return opening{regexp.MustCompile(pattern), cause} }
	return []opening{
		starts(comments+`graph\s*\[\s*(?:#|\w+\s+[\["\d-]|node\[)`,
			"is GML (Graph Modelling Language), which is not read"+saveGraph),
		starts(comments+`(?:strict\s+)?(?:di)?graph(?:\s+(?:\w+|"[^"]*"))?\s*\{`,
			"is Graphviz DOT, which is not read"+saveGraph),
		starts(comments+`(?i:\*(?:vertices|network)\s)`, "is a Pajek network, which is not read"+saveGraph),
		starts(prologue+`<gexf\b`, "is GEXF, which is not read"+saveGraph),
		starts(prologue+`<(?:gml:|(?:\w+:)?FeatureCollection\b)`,
			"is GML (Geography Markup Language), which is not read"+saveMap),
		starts(prologue+`<gpx\b`, "is GPX, which is not read"+saveMap),
		starts(`^\s*0\s*\nSECTION\s`, "is a DXF drawing, which is not read"+saveMap),
		starts(prologue+`<(?:ss:)?Workbook\b`, "is an Excel 2003 XML workbook, which is not read"+saveTable),
		starts(prologue+`<office:document\b`, openDocument),
		starts(prologue+`(?i:<(?:html|table)\b)`, "is a web page, which is not read; open it in Excel"+saveTable),
	}
})

// CheckFormat refuses a file of a format that is well known but not read, and says what to save it as.
func (f File) CheckFormat() error {
	if cause := f.unsupportedCause(); cause != "" {
		return f.Start().Errorf("%s", cause)
	}
	return nil
}

func (f File) unsupportedCause() string {
	for signature, cause := range signatures {
		if bytes.HasPrefix(f.Data, []byte(signature)) {
			return cause
		}
	}
	if f.IsZip() {
		return f.unsupportedArchive()
	}
	head := bytes.TrimPrefix(f.Data[:min(len(f.Data), 4096)], []byte(byteOrderMark))
	if f.Ext() == ".dbf" && bytes.IndexByte(head, 0) >= 0 {
		return shapefile
	}
	for _, o := range openings() {
		if o.pattern.Match(head) {
			return o.cause
		}
	}
	return ""
}

// IsZip reports whether the file is, or claims to be, a zip file, as a workbook is.
func (f File) IsZip() bool { return bytes.HasPrefix(f.Data, []byte("PK\x03\x04")) }

func (f File) unsupportedArchive() string {
	archive, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil {
		return "" // its reader says that it is damaged
	}
	for _, member := range archive.File {
		name := strings.ToLower(member.Name)
		switch {
		case name == "mimetype" && mentions(member, "opendocument.spreadsheet"):
			return openDocument
		case name == "xl/workbook.bin":
			return "is a binary .xlsb workbook, which is not read" + saveTable
		case name == "word/document.xml":
			return "is a Word document, which is not read; copy its table to a spreadsheet" + saveTable
		case members[path.Ext(name)] != "":
			return members[path.Ext(name)]
		}
	}
	return ""
}

func mentions(member *zip.File, text string) bool {
	r, err := member.Open()
	if err != nil {
		return false
	}
	defer r.Close()
	head, _ := io.ReadAll(io.LimitReader(r, 100)) // what cannot be read mentions nothing
	return bytes.Contains(head, []byte(text))
}
