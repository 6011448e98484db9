package importer

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
	"github.com/lightpact/lightpact/network"
)

// The schemas name the columns of tables, and the attributes of graphs.
var (
	nodeTable = table.Schema{
		Name: "nodes",
		Columns: []table.Column{
			{Name: "id", Aliases: "nodeid siteid node site code sitecode pop ノード 拠点 " +
				"ノードid 拠点id 拠点コード 局id 局コード 局舎id 局舎コード"},
			{Name: "name", Aliases: "nodename sitename label 名前 名称 拠点名 局名 局舎名 局舎 ビル名 ノード名 地点名"},
			{Name: "city", Aliases: "town 都市"},
			{Name: "role", Type: table.Word},
			{Name: "lat", Type: table.Degrees, Aliases: "latitude y 緯度 北緯 南緯", Sides: "NS"},
			{Name: "lon", Type: table.Degrees, Aliases: "longitude lng long x 経度 東経 西経", Sides: "EW"},
			{Name: "transponders", Type: table.Number},
			{Name: "transponders_per_wavelength", Type: table.Number},
			{Name: "max_degree", Type: table.Number},
			{Name: "repair_cost", Type: table.Number, Added: true},
			input.RepairHoursColumn,
		},
		Caveats: unbuilt,
		Needs:   [][]string{{"id", "name", "city"}},
		Limit:   network.MaxNodes,
	}
	linkTable = table.Schema{
		Name: "links",
		Columns: []table.Column{
			{Name: "id", Aliases: "linkid spanid link span name label リンク 回線"},
			{Name: "a", Aliases: input.EndAHeaders},
			{Name: "b", Aliases: input.EndBHeaders},
			{Name: "repair_cost", Type: table.Number, Aliases: "repair cost 修理費 復旧費 修理費用 復旧費用", PerKm: "cost_per_km"},
			{Name: "cost_per_km", Type: table.Number, Aliases: "repaircostperkm costkm repaircostkm km単価"},
			input.RepairHoursColumn,
			{
				Name: "length_km", Type: table.Measure, Units: "km kilometres kilometers",
				Aliases: lengthHeaders("km kilometres kilometers"),
			},
			{Name: "length", Type: table.Measure, Units: "km", Aliases: "distance dist 距離 延長 亘長 区間長 ケーブル長 長さ"},
			{
				Name: "length_m", Type: table.Measure, Units: "m metres meters",
				Aliases: lengthHeaders("m metres meters"),
			},
			{Name: "length_mi", Type: table.Measure, Units: "mi miles", Aliases: lengthHeaders("mi miles")},
			{Name: "occupied", Type: table.Numbers, Aliases: "occupiedwavelengths"},
			{Name: "status", Type: table.Word, Aliases: "state 状態 状況", Lenient: true},
			{
				Name: "in_service", Type: table.Word, Lenient: true, YesNo: true,
				Aliases: "built active operational live 運用中",
			},
		},
		Caveats: unbuilt,
		Needs:   [][]string{{"a"}, {"b"}},
		Limit:   network.MaxLinks,
		MaxRows: 2 * network.MaxLinks, // each direction may have a row
	}
)

// lengthHeaders lists the likes of "km" and "Distance (km)" for the spellings of a unit.
func lengthHeaders(units string) (headers string) {
	for _, word := range []string{
		"length", "", "distance", "dist", "fibrelength", "fiberlength", "距離", "cablelength", "routelength",
		"延長", "亘長", "区間長", "ケーブル長", "長さ",
	} {
		for unit := range strings.FieldsSeq(units) {
			if word != "" || unit != "m" && unit != "mi" {
				headers += word + unit + " "
			}
		}
	}
	return headers
}

// span is a record of linkTable. Its ends are the file's own IDs for nodes.
type span struct {
	ID          network.LinkID `json:"id,omitempty"`
	A           string         `json:"a"`
	B           string         `json:"b"`
	RepairCost  *network.Money `json:"repair_cost,omitempty"`
	CostPerKm   *network.Money `json:"cost_per_km,omitempty"`
	RepairHours *network.Hours `json:"repair_hours,omitempty"`
	Km          *float64       `json:"length_km,omitempty"`
	Length      *float64       `json:"length,omitempty"`
	Metres      *float64       `json:"length_m,omitempty"`
	Miles       *float64       `json:"length_mi,omitempty"`
	Occupied    []int          `json:"occupied,omitempty"`
	// Directed is set if the link is one direction of a fibre.
	Directed bool `json:"directed,omitempty"`
	// Cable is the same for the two directions of a fibre, if the file names it.
	Cable  string `json:"cable,omitempty"`
	record *document.Value
}

// record makes a map of the fields that are not empty.
func record(at source.Place, fields map[string]string) *document.Value {
	r := document.NewMap(at)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if text := source.Tidy(fields[name]); text != "" {
			r.Set(name, document.NewScalar(at, text))
		}
	}
	return r
}

func formatFloat(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

// without returns a record less some of its fields.
func without(r *document.Value, fields ...string) *document.Value {
	rest := document.NewMap(r.Place)
	for key, value := range r.Fields() {
		if !slices.Contains(fields, key.Text) {
			rest.Items = append(rest.Items, key, value)
		}
	}
	return rest
}

func nodeKey(node *document.Value) string {
	return cmp.Or(node.Get("id"), node.Get("name"), node.Get("city")).String()
}
