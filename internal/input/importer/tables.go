package importer

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// tables reads the nodes, links and demands in a CSV file or a workbook.
type tables struct {
	Draft
	o       Options
	file    source.Place
	schemas map[Kind]table.Schema
	sheets  []candidate
	faults  source.Faults
}

func readTables(f source.File, o Options) (Draft, error) {
	if o.onlyDemands {
		rows, err := table.Read(f, o.Options, input.DemandTable)
		return Draft{byHand: true, demands: rows.List()}, err
	}
	sheets, err := table.Open(f, o.Options)
	if err != nil {
		return Draft{}, err
	}
	if isOFDSTables(sheets) {
		return readOFDSTables(f.Start(), sheets, o)
	}
	t := tables{
		Draft: Draft{byHand: true}, o: o, file: f.Start(),
		schemas: map[Kind]table.Schema{Nodes: nodeTable, Links: linkTable, Demands: input.DemandTable},
	}
	gnpy := slices.ContainsFunc(sheets, isGNPyLinks)
	if gnpy {
		t.schemas[Nodes], t.schemas[Links] = gnpyNodeTable, gnpyLinkTable
	}
	t.classify(sheets, gnpy)
	if !slices.ContainsFunc(t.sheets, func(c candidate) bool { return c.kind != "" }) {
		return t.Draft, f.Start().Errorf("has no header for nodes (id or name, lat, lon), "+
			"links (a, b) or demands (from, to, gbps); "+
			"rename its columns or use --column FIELD=HEADER. The formats that can be read are %s", knownFormats)
	}
	t.nodes, t.links, t.demands = t.read(Nodes), t.read(Links), t.read(Demands)
	t.links = inService(t.links, o)
	if gnpy && len(t.faults) == 0 {
		t.joinAtAmplifiers()
	}
	return t.Draft, t.faults.Err()
}

func (t *tables) classify(sheets []table.Sheet, gnpy bool) {
	hasLinks, hasNodes := false, false
	for _, sheet := range sheets {
		c := classify(sheet, t.schemas, t.o)
		if c.evidence == byFlag {
			t.assigned = append(t.assigned, c.name(), c.Start().File)
		}
		switch {
		case gnpy && c.evidence < bySynonym && source.OneOf("eqpt service roadms", source.Fold(c.Title)):
			t.o.Notef(c.Start(), "left out this sheet of GNPy's, which lists no fibres")
			continue
		case c.kind == "" && len(sheets) > 1:
			t.o.Notef(c.Start(), "left out this sheet, which has no header for nodes, links or demands")
		}
		hasLinks = hasLinks || c.kind == Links && !c.ambiguous && c.evidence >= byColumns
		hasNodes = hasNodes || c.kind == Nodes
		t.sheets = append(t.sheets, c)
	}
	// A workbook with sites of its own is another network than that of the files before it.
	hasLinks = hasLinks || t.o.hasLinks && !hasNodes
	for i, c := range t.sheets {
		switch {
		case c.ambiguous && hasLinks:
			t.sheets[i].kind, t.sheets[i].evidence = Demands, byColumns
			t.o.Warnf(c.Start(),
				"has both lengths and rates; took it for demands, since another table has the links (%s)",
				tableAdvice(Links, c))
		case c.ambiguous:
			t.ambiguous = true
			t.o.Notef(c.Start(), "has both lengths and rates; took it for links (%s)", tableAdvice(Demands, c))
		case c.kind == Demands && c.evidence == byColumns && !c.fits[Demands].Has("priority"):
			t.maybeLinks = &c
		}
	}
}

// tableAdvice names the flag that reads a sheet as a kind of table.
func tableAdvice(kind Kind, c candidate) string {
	return "--table " + english.Quote(string(kind)+"="+c.name()) + " reads it as " + string(kind)
}

// read returns the rows of a kind, from the sheets that have the best evidence for it.
func (t *tables) read(kind Kind) (rows []*document.Value) {
	chosen := t.choose(kind)
	seen := map[[2]string]string{}
	for _, c := range chosen {
		list, err := c.Records(t.schemas[kind], t.o.Options)
		t.faults.Add(c.Start(), "", err)
		if err == nil && len(list.Items) == 0 {
			t.o.Warnf(c.Start(), "has a header but no %s", kind)
		}
		if c.evidence == despiteName {
			t.o.Warnf(c.Start(), "took this for the %s, though its name suggests otherwise", kind)
		}
		if other := repeated(list.List(), c.name(), seen); other != "" && c.evidence < byFlag && kind != Nodes {
			t.faults.Addf(t.file, "", "sheets %q and %q list mostly the same %s; "+
				"name each that counts with --table %[3]s=SHEET", other, c.name(), kind)
		}
		rows = append(rows, list.List()...)
	}
	if len(chosen) > 1 && chosen[0].evidence < byFlag && len(t.faults) == 0 {
		t.o.Warnf(t.file, "joined the %s of the sheets %s (--table %[1]s=SHEET reads only one)", kind, names(chosen))
	}
	return rows
}

func (t *tables) choose(kind Kind) (chosen []candidate) {
	all := slices.DeleteFunc(slices.Clone(t.sheets), func(c candidate) bool { return c.kind != kind })
	if len(all) == 0 {
		return nil
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.evidence, a.evidence) })
	best, header := all[0], all[0].Header(t.schemas[kind], t.o.Options)
	isClear := true
	for _, c := range all {
		alike := slices.Equal(header, c.Header(t.schemas[kind], t.o.Options))
		switch {
		case c.evidence == best.evidence:
			chosen = append(chosen, c)
			isClear = isClear && (c.evidence >= byName || alike && c.evidence != despiteName)
		// An extra site does no harm, whereas an extra link would be a fibre that does not exist.
		case kind == Nodes && alike && c.evidence >= byColumns && best.evidence < byFlag:
			chosen = append(chosen, c)
		case c.evidence == onlyName, best.evidence == byFlag:
			t.o.Notef(c.Start(), "left out this sheet, and read the %s from %q", kind, best.name())
		default:
			t.o.Warnf(c.Start(), "left out this sheet, and read the %s from %q "+
				"(to read both, name each with --table %[1]s=SHEET)",
				kind, best.name())
		}
	}
	if !isClear && len(chosen) > 1 {
		t.faults.Addf(t.file, "", "sheets %s could each hold the %s; name each that does with --table %[2]s=SHEET",
			names(chosen), kind)
		return nil
	}
	return chosen
}

// repeated returns the earlier sheet that has most of these rows' pairs of ends, or "".
// It then adds the pairs to those seen.
func repeated(rows []*document.Value, sheet string, seen map[[2]string]string) (other string) {
	count := 0
	for _, r := range rows {
		a, b := cmp.Or(r.Get("a"), r.Get("from")).String(), cmp.Or(r.Get("b"), r.Get("to")).String()
		pair := [2]string{min(a, b), max(a, b)}
		if earlier := seen[pair]; earlier != "" && earlier != sheet {
			other = earlier
			count++
		} else {
			seen[pair] = sheet
		}
	}
	if 2*count <= len(rows) {
		return ""
	}
	return other
}

func names(sheets []candidate) string {
	list := make([]string, len(sheets))
	for i, c := range sheets {
		list[i] = c.name()
	}
	return english.Some(list)
}
