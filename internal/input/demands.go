package input

import (
	"strconv"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/table"
	"github.com/lightpact/lightpact/network"
)

// DemandTable describes a table of demands.
var DemandTable = table.Schema{
	Name:   "demands",
	Titles: "traffic 需要 トラフィック トラヒック",
	Columns: []table.Column{
		{Name: "id", Aliases: "demandid demand name service 名前 名称"},
		{Name: "from", Aliases: "source src origin a fromnode nodea 始点 起点 起点局 送信元 発局"},
		{Name: "to", Aliases: "target destination dst dest b z tonode nodeb 終点 終点局 宛先 着局"},
		{Name: "gbps", Type: table.Measure, Aliases: rateHeaders("g") + "rate bandwidth traffic 帯域 pathbandwidth",
			Units: "gbps gbs gbits g"},
		{Name: "mbps", Type: table.Measure, Aliases: rateHeaders("m"), Units: "mbps mbs mbits m"},
		{Name: "priority", Type: table.Number, Aliases: "prio weight 優先度"},
		carrierColumn,
	},
	Caveats: "cancelled canceled ceased inactive terminated planned 解約 廃止",
	Needs:   [][]string{{"from"}, {"to"}, {"gbps", "mbps"}},
	Limit:   network.MaxDemands,
	MaxRows: network.MaxDemands * network.MaxCarriers,
}

// rateHeaders lists the likes of "Gbit/s" and "Rate (Gb/s)" for a unit's prefix.
func rateHeaders(prefix string) (headers string) {
	for _, word := range []string{"", "rate", "bandwidth", "traffic", "demand", "帯域", "需要", "トラフィック"} {
		headers += word + prefix + "bps " + word + prefix + "bs " + word + prefix + "bits "
	}
	return headers
}

// carrierColumn lets one table serve all the carriers of a scenario.
var carrierColumn = table.Column{Name: "carrier", Aliases: "carrierid"}

// Demands reads a CSV or Excel table, or a YAML or JSON file, of demands, and
// checks them against the carrier.
func Demands(f File, o Options, c network.Carrier) ([]network.Demand, error) {
	type wrapped struct {
		Demands []network.Demand `json:"demands"`
	}
	list, err := readDemands(f, o, c.ID)
	if list == nil {
		return nil, err
	}
	b, root := newBinder(), document.NewMap(list.Place)
	b.faults.Add(f.Start(), "", err)
	root.Set("demands", list)
	result, err := bind(b, root, func(w wrapped) error { return c.ValidateDemands(w.Demands) })
	return result.Demands, err
}

func readDemands(f File, o Options, carrier network.PartyID) (*document.Value, error) {
	if isDocument(f) {
		root, err := document.Parse(f, o)
		if list := root.Get("demands"); list != nil {
			return list, nil
		}
		return root, err
	}
	rows, err := table.Read(f, o, DemandTable)
	if rows == nil {
		return nil, err
	}
	return DemandsOfRows(rows, carrier, o), err
}

// DemandsOfRows turns a carrier's rows of a [DemandTable] into demands as a file writes them.
func DemandsOfRows(rows *document.Value, carrier network.PartyID, o Options) *document.Value {
	rows = rowsOf(carrier, rows, o)
	demands, taken, unranked := document.NewList(rows.Place), map[string]int{}, 0
	for _, row := range rows.Items {
		taken[row.Get("id").String()] = 1
	}
	for _, row := range rows.Items {
		demand := document.NewMap(row.Place)
		if row.Get("id") == nil {
			id := Unique(taken, row.Get("from").String()+"-"+row.Get("to").String())
			demand.Set("id", document.NewScalar(row.Place, id))
		}
		if mbps, ok := row.Get("mbps").Float(); ok {
			demand.Set("gbps", document.NewScalar(row.Get("mbps").Place, strconv.FormatFloat(mbps/1000, 'f', 6, 64)))
		}
		if row.Get("priority") == nil {
			demand.Set("priority", document.NewScalar(row.Place, "1"))
			unranked++
		}
		for _, name := range []string{"id", "from", "to", "gbps", "priority"} {
			demand.Set(name, row.Get(name))
		}
		demands.Items = append(demands.Items, demand)
	}
	if unranked > 0 {
		o.Notef(Place{File: rows.File}, "gave priority 1 to %s with none", english.Count(unranked, "demand"))
	}
	return demands
}

// otherCarriersPhrase is how withoutOtherCarriers recognises the note of rowsOf.
const otherCarriersPhrase = "of carriers other than"

// rowsOf leaves out the rows that name another carrier.
func rowsOf(carrier network.PartyID, rows *document.Value, o Options) *document.Value {
	own := document.NewList(rows.Place)
	for _, row := range rows.Items {
		if named := row.Get("carrier"); named == nil || namesCarrier(named, carrier) {
			own.Items = append(own.Items, row)
		}
	}
	if others := len(rows.Items) - len(own.Items); others > 0 {
		o.Notef(Place{File: rows.File}, "left out %s %s %q",
			english.Count(others, "row"), otherCarriersPhrase, carrier)
	}
	return own
}

func isDocument(f File) bool { return f.Ext() == ".yaml" || f.Ext() == ".yml" || f.Ext() == ".json" }
