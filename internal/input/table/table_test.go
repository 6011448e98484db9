package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lightpact/lightpact/internal/input/source"
)

var costs = Schema{
	Name: "costs",
	Columns: []Column{
		{Name: "id"},
		{Name: "repair_cost", Type: Number, Aliases: "cost"},
		{Name: "lat", Type: Degrees, Sides: "NS"},
		{Name: "km", Type: Measure},
	},
	Needs: [][]string{{"id"}},
	Limit: 10,
}

// flat returns each row's ID and cost, or the error.
func flat(data string, o source.Options) string {
	rows, err := Read(source.File{Name: "t", Data: []byte(data)}, o, costs)
	if err != nil {
		return err.Error()
	}
	var pairs []string
	for _, row := range rows.Items {
		pairs = append(pairs, row.Get("id").String()+"="+row.Get("repair_cost").String()+row.Get("km").String())
	}
	return strings.Join(pairs, " ")
}

func TestFormsOfOneTable(t *testing.T) {
	for _, text := range []string{
		"id,repair_cost\nno,1234.5\n007,8",
		"\ufeffRepair Cost (JPY) , ID \r\n\r\n 1234.5, no \r\n,\r\n8,007\r\n",
		"Costs, as of May\n\nID;Cost;Remark\nno;1.234,5;x\n007;8\nTotal;1.242,5\n",
		"sep=|\nid|cost\nno|1\u00a0234,5\n007|８\n",
		"id\tcost\rno\t1,234.5\r007\t8\r",
		"```csv\n\"id\",\"cost\",\"km (ft)\"\n\"no\",\"1'234.5\",3\n007,8,\n```\n",
	} {
		if got := flat(text, source.Options{}); got != "no=1234.5 007=8" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestDecimalMarks(t *testing.T) {
	for _, c := range []struct{ text, flag, want string }{
		{"id,cost\na,1.234", "", "a=1.234"},
		{"id;cost\na;1.234", "",
			`t:2:2: repair_cost: "1.234" could be 1.234 or 1234; name the decimal mark with --decimal`},
		{"id,cost\na,\"1,234\"", "", "could be 1234 or 1.234"},
		{"id;cost\na;1.234", ",", "a=1234"},
		{"id;cost\na;1.234\nb;0,5", "", "a=1234 b=0.5"},
		{"id;cost;lat\na;1,234;38,125", "", "a=1.234"},
		{"id;cost\na;1,234\nb;0,5\nc;0.5", "", "could be"},
		{"id;cost\na;0,5", ".", "expected a number"},
		{"id,cost\na,0,5", "", `t:2:3: "5" is under no header`},
		{"id,cost\na,NaN", "", "expected a number"},
	} {
		if got := flat(c.text, source.Options{Decimal: c.flag}); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

const (
	schemas     = "http://schemas.openxmlformats.org/"
	relation    = schemas + "officeDocument/2006/relationships"
	spreadsheet = ` xmlns="` + schemas + `spreadsheetml/2006/main"`
	sheetStart  = `<worksheet` + spreadsheet + `><sheetData>`
	sheetEnd    = `</sheetData></worksheet>`
)

// zipped makes a workbook of one sheet by hand, with unusual names for its parts.
func zipped(t testing.TB, shared string, sheet io.Reader) string {
	return archived(t, map[string]io.Reader{
		"_rels/.rels": strings.NewReader(`<Relationships xmlns="` + schemas + `package/2006/relationships">` +
			`<Relationship Id="1" Type="` + relation + `/officeDocument" Target="xl/w.xml"/></Relationships>`),
		"xl/w.xml": strings.NewReader(`<workbook` + spreadsheet + ` xmlns:r="` + relation + `">` +
			`<sheets><sheet name="S" sheetId="1" r:id="1"/></sheets></workbook>`),
		"xl/_rels/w.xml.rels": strings.NewReader(`<Relationships xmlns="` + schemas + `package/2006/relationships">` +
			`<Relationship Id="1" Target="/xl/s.xml"/>` +
			`<Relationship Id="2" Type="` + relation + `/sharedStrings" Target="t.xml"/></Relationships>`),
		"xl/t.xml": strings.NewReader("<sst" + spreadsheet + ">" + shared + "</sst>"),
		"xl/s.xml": sheet,
	})
}

func archived(t testing.TB, parts map[string]io.Reader) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range parts {
		w, err := archive.Create(name)
		if err == nil {
			_, err = io.Copy(w, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

const (
	sampleStrings = `<si><t>id</t></si><si><r><t>仙</t></r><r><t>台</t></r><rPh><t>センダイ</t></rPh></si>`
	sampleSheet   = sheetStart + `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>cost</t></is></c></row>` +
		`<row r="5"><c r="A5" t="s"><v>1</v></c><c r="B5"><f>0.1+0.2</f><v>0.30000000000000004</v></c></row>` +
		`<row><c><v>7</v></c></row></sheetData><mergeCells><mergeCell ref="B5:B6"/></mergeCells></worksheet>`
)

func TestWorkbookDetails(t *testing.T) {
	if got := flat(zipped(t, sampleStrings, strings.NewReader(sampleSheet)), source.Options{}); got != "仙台=0.3 7=0.3" {
		t.Error(got)
	}
}

func TestAWorkbookThatAScriptWroteLooselyOpens(t *testing.T) {
	const title = "Links / as surveyed on the second day"
	data := archived(t, map[string]io.Reader{
		"xl/workbook.xml": strings.NewReader(`<workbook` + spreadsheet + ` xmlns:r="` + relation + `">` +
			`<sheets><sheet name="` + title + `" sheetId="1" r:id="1"/></sheets></workbook>`),
		"xl/_rels/workbook.xml.rels": strings.NewReader(`<Relationships xmlns="` + schemas +
			`package/2006/relationships"><Relationship Id="1" Target="s.xml"/></Relationships>`),
		"xl/sharedStrings.xml": strings.NewReader("<sst" + spreadsheet + ">" + sampleStrings + "</sst>"),
		"xl/s.xml":             strings.NewReader(sampleSheet),
	})
	if got := flat(data, source.Options{Sheet: title}); got != "仙台=0.3 7=0.3" {
		t.Error(got)
	}
}

func TestEscapesInAWorkbook(t *testing.T) {
	sheet := sheetStart + `<row><c t="s"><v>0</v></c></row><row><c t="s"><v>1</v></c></row>` +
		`<row><c t="str"><f>A2</f><v>c_x0020_d</v></c></row>` + sheetEnd
	data := zipped(t, `<si><t>_x0069_d</t></si><si><t>a_x000D_b_x005F_x0020_</t></si>`, strings.NewReader(sheet))
	if got := flat(data, source.Options{}); got != "a b_x0020_= c d=" {
		t.Error(got)
	}
}

func TestChoosingASheet(t *testing.T) {
	book := excelize.NewFile()
	for i, name := range []string{"Sheet1", "May"} {
		_, err := book.NewSheet(name)
		headerErr := book.SetSheetRow(name, "A1", &[]string{"ID", "Cost"})
		rowErr := book.SetSheetRow(name, "A2", &[]float64{float64(i), 1.234})
		if err := errors.Join(err, headerErr, rowErr); err != nil {
			t.Fatal(err)
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for sheet, want := range map[string]string{
		"": "choose one with --sheet", "may": "1=1.234", "June": `--sheet may name "Sheet1", "May"`,
	} {
		if got := flat(data.String(), source.Options{Sheet: sheet}); !strings.Contains(got, want) {
			t.Errorf("sheet %q: got %s, want %s", sheet, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	repeated := sheetStart + "<row>" + strings.Repeat(`<c t="s"><v>0</v></c>`, 1000) + "</row>" + sheetEnd
	sparse := sheetStart + strings.Repeat(`<row><c r="XFD1"/></row>`, 1000) + sheetEnd
	withID := func(cell string) string {
		return zipped(t, sampleStrings, strings.NewReader(strings.Replace(sampleSheet, "<c><v>7</v></c>", cell, 1)))
	}
	for _, c := range []struct{ data, want string }{
		{"name,cost\na,1", "t:1: a table of costs needs a column id"},
		{"id,cost,cost\na,1,2", "t:1:3: the column \"cost\" is there twice"},
		{"id,cost\n\"a,1\nb,2\n", "t:2: a quote opens here"},
		{"id\n" + strings.Repeat("a\n", 11), "over the limit of 10"},
		{"\xd0\xcf\x11\xe0", "old .xls workbook"},
		{"PK\x03\x04 cut short", "damaged workbook"},
		{zipped(t, "", bytes.NewReader(make([]byte, source.MaxBytes+1))), "unpacks to over the limit of 64 MiB"},
		{zipped(t, "<si><t>"+strings.Repeat("x", 1<<17)+"</t></si>", strings.NewReader(repeated)),
			"unpacks to over the limit of 64 MiB"},
		{zipped(t, sampleStrings, strings.NewReader(strings.Replace(sampleSheet, "<v>0.30000000000000004</v>", "", 1))),
			`t[S]:5:2: repair_cost: the formula "=0.1+0.2" has no saved value`},
		{zipped(t, "", strings.NewReader(sparse)), "over the limit of 8000000 cells"},
		{zipped(t, sampleStrings, strings.NewReader(sampleSheet[:200])), "damaged workbook"},
		{withID(`<c t="e"><v>#N/A</v></c>`), "t[S]:6:1: id: holds the error #N/A"},
		{withID(`<c t="d"><v>2030-01-02</v></c>`), "t[S]:6:1: id: holds a date"},
		{withID(`<c><f>VLOOKUP(1,A:B,2)</f></c>`), "t[S]:6:1: id: the formula"},
		{"id,cost\n#REF!,1\n#NV,2\n#1,3", "2 problems"},
	} {
		if got := flat(c.data, source.Options{}); !strings.Contains(got, c.want) {
			t.Errorf("got %.200s, want %s", got, c.want)
		}
	}
}

// FuzzTable tries the text both as a CSV file and as a workbook's sheet.
func FuzzTable(f *testing.F) {
	f.Add("Title\nid;cost;lat\n\"a;\"\"b\";1.234,5;38,5°\nTotal;1\n")
	f.Add(sampleSheet)
	f.Fuzz(func(t *testing.T, text string) {
		for _, data := range []string{text, zipped(t, sampleStrings, strings.NewReader(text))} {
			rows, err := Read(source.File{Name: "t", Data: []byte(data)}, source.Options{}, costs)
			_, placed := errors.AsType[source.Faults](err)
			if !placed && (err != nil || len(rows.Items) > costs.Limit) {
				t.Fatal(rows, err)
			}
		}
	})
}
