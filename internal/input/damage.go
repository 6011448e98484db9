package input

import (
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
	"github.com/lightpact/lightpact/network"
)

// RepairHoursColumn is the same in the tables of nodes, links and damage.
var RepairHoursColumn = table.Column{Name: "repair_hours", Type: table.Duration, Added: true}

// The headers of a link's two ends, in the tables of links and of damage.
const (
	EndAHeaders = "from source src start nodea sitea aend enda node1 fromnode 始点 " +
		"起点 起点局 始点局 始端 a局 a端 自局 上位局 fromsite site1"
	EndBHeaders = "to target dst destination end z nodeb nodez siteb sitez bend zend endb node2 tonode 終点 " +
		"終点局 終端 b局 z局 b端 z端 対向局 下位局 tosite site2 endz"
)

var damageTable = table.Schema{
	Name:   "damage",
	Titles: "cuts faults outages 被害 被災 障害",
	Columns: []table.Column{
		{Name: "link", Aliases: "linkid links span spanid fibre fiber リンク 回線"},
		{Name: "node", Aliases: "nodeid nodes ノード"},
		{Name: "id", Aliases: "element asset item name 区間 区間名"},
		{Name: "a", Aliases: EndAHeaders, Lenient: true},
		{Name: "b", Aliases: EndBHeaders, Lenient: true},
		{Name: "kind", Type: table.Word, Aliases: "type 種別"},
		{Name: "state", Type: table.Word, Aliases: "status 状態 状況 被害状況 被災状況 復旧状況"},
		{Name: "damage", Type: table.Word, Aliases: "condition 被害", Lenient: true},
		yesNoColumn("damaged", "down cut broken failed faulty fault outage outofservice notworking "+
			"被災 故障 断 断線 切断 障害 被害有無 被災有無"),
		yesNoColumn("working", "ok up intact undamaged notdamaged operational inservice available 正常 稼働"),
		yesNoColumn("repaired", "fixed restored 復旧 復旧済 復旧済み 修理済 修理済み"),
		{Name: "beyond_repair", Type: table.Word, Aliases: "destroyed irreparable unrepairable 修理不能"},
		{Name: "repairable", Type: table.Word},
		{Name: "repair_cost", Type: table.Number, Added: true},
		RepairHoursColumn,
		{Name: "wait_hours", Type: table.Duration, Added: true},
		{Name: "started", Type: table.Word, Added: true},
		{Name: "date", Aliases: "day 日付 年月日 報告日", Lenient: true},
		{Name: "time", Aliases: "timestamp datetime when reported reportedat updated updatedat 日時 時刻 報告日時 更新日時",
			Lenient: true},
		carrierColumn,
	},
	Caveats: repaired.words + " " + working.words + " " + beyondRepair.words +
		" cleared resolved closed cancelled end ended until 終了",
	Needs:   [][]string{{"link", "node", "id", "a", "b"}},
	Limit:   network.MaxLinks + network.MaxNodes,
	MaxRows: (network.MaxLinks + network.MaxNodes) * network.MaxCarriers,
}

// yesNoColumn is a column of yes and no, with headers such as "Cut?", "Is down" and "Fibre broken".
func yesNoColumn(name, others string) table.Column {
	var headers []string
	for _, subject := range []string{"", "is", "link", "fibre", "fiber", "cable"} {
		for word := range strings.FieldsSeq(name + " " + others) {
			headers = append(headers, subject+word)
		}
	}
	return table.Column{Name: name, Type: table.Word, Aliases: strings.Join(headers, " "), YesNo: true, Lenient: true}
}

// Damage reads a CSV or Excel table, or a YAML or JSON file, of damage, repairs and what
// the crews found, and checks it against the carrier. Faults that depend on the damage so
// far are left to whoever knows that.
func Damage(f File, o Options, c network.Carrier) (network.Report, error) {
	return checkedDamage(f, o, c, c.ValidateReport)
}

// damageAfter is [Damage] with every check, for a report that adds to the damage so far.
func damageAfter(f File, o Options, c network.Carrier, before network.Damage) (network.Report, error) {
	return checkedDamage(f, o, c, func(r network.Report) error { return c.ValidateReportAfter(before, r) })
}

func checkedDamage(f File, o Options, c network.Carrier, validate func(network.Report) error) (network.Report, error) {
	root, err := readDamage(f, o, c)
	if root == nil {
		return network.Report{}, err
	}
	b := newBinder()
	b.faults.Add(f.Start(), "", err)
	return bind(b, root, validate)
}

// entry is what one row of a table of damage says.
type entry struct {
	subject
	state state
	row   *document.Value
}

// damageReader reads the rows of one carrier.
type damageReader struct {
	o      Options
	parts  partIndex
	rows   []*document.Value
	faults Faults
}

func readDamage(f File, o Options, c network.Carrier) (*document.Value, error) {
	if isDocument(f) {
		return document.Parse(f, o)
	}
	rows, err := table.Read(f, o, damageTable)
	if rows == nil {
		return nil, err
	}
	r := damageReader{o: o, parts: indexParts(c), rows: rowsOf(c.ID, rows, o).Items}
	r.faults.Add(f.Start(), "", err)
	entries := r.states(Place{File: rows.File})
	for i, e := range entries {
		entries[i].subject = r.subject(e.row)
	}
	report := r.report(rows.Place, r.current(entries))
	return report, r.faults.Err()
}

// report lists the entries as a file of damage does.
func (r *damageReader) report(at Place, entries []entry) *document.Value {
	report, workingRows := document.NewMap(at), 0
	add := func(field string, id *document.Value) {
		if report.Get(field) == nil {
			report.Set(field, document.NewList(id.Place))
		}
		report.Get(field).Items = append(report.Get(field).Items, id)
	}
	for _, e := range entries {
		isStarted := e.state == started || source.OneOf(table.Yes, e.row.Get("started").String())
		switch {
		case e.state == working && isStarted:
			r.faults.Addf(e.row.Get("started").Place, "started",
				"the row says working, so no repair can start; change its state, or empty this cell")
			continue
		case e.state == working:
			workingRows++
			continue
		case e.id == nil:
			continue
		case e.kind == "node":
			add(e.state.node, e.id)
		default:
			add(e.state.link, e.id)
		}
		// The figures of a finished repair say nothing of the next one.
		if e.state == repaired {
			continue
		}
		if estimate := e.estimate(); estimate != nil {
			add("estimates", estimate)
		}
		if isStarted {
			add("started", e.id)
		}
	}
	if workingRows > 0 {
		r.o.Notef(Place{File: at.File}, `left out %s marked as working; only "repaired" takes back earlier damage`,
			english.Count(workingRows, "row"))
	}
	return report
}

// estimate returns what the row says that the crew found, or nil.
func (e entry) estimate() *document.Value {
	estimate := document.NewMap(e.row.Place)
	for _, figure := range []string{"repair_cost", "repair_hours", "wait_hours"} {
		estimate.Set(figure, e.row.Get(figure))
	}
	if len(estimate.Items) == 0 {
		return nil
	}
	estimate.Set(e.kind, e.id)
	return estimate
}

func namesCarrier(v *document.Value, id network.PartyID) bool {
	return strings.EqualFold(v.String(), string(id))
}
