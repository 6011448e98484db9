package importer

import (
	"cmp"
	"slices"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// unbuilt lists the states of a fibre that is not in place.
const unbuilt = "proposed planned underconstruction decommissioned " +
	"future retired removed abandoned cancelled 計画 計画中 建設中 工事中 廃止 撤去 撤去済"

// built lists the states of a fibre that is in use.
const built = "operational inservice inuse active live lit up ok working existing built installed " +
	"運用 運用中 稼働 稼働中 正常 既設 現用"

// inService leaves out the links that a table says are not in place.
func inService(links []*document.Value, o Options) (kept []*document.Value) {
	var left, down, unknown []string
	for _, r := range links {
		name := cmp.Or(r.Get("id").String(), r.Get("a").String()+"-"+r.Get("b").String())
		status := r.Get("status").String()
		if answer := r.Get("in_service"); answer != nil && !source.OneOf(table.YesOrNo, answer.Text) {
			o.Warnf(answer.Place, "took %s for yes; write no for a link that is not in service", answer.Describe())
		}
		if !o.Unbuilt && (source.OneOf(unbuilt, status) || source.OneOf(table.No, r.Get("in_service").String())) {
			left = append(left, name)
			continue
		}
		if source.OneOf("damaged down cut broken failed inactive outofservice no false 故障 断 休止", status) {
			down = append(down, name)
		} else if status != "" && !source.OneOf(built+" "+unbuilt+" "+table.Yes, status) {
			unknown = append(unknown, status)
		}
		kept = append(kept, without(r, "status", "in_service"))
	}
	if len(left) > 0 {
		o.Warnf(source.Place{File: links[0].File}, "left out %s not in service (--unbuilt keeps them): %s",
			english.Count(len(left), "link"), english.Some(left))
	}
	if len(unknown) > 0 {
		slices.Sort(unknown)
		o.Warnf(source.Place{File: links[0].File},
			`kept the links with a status that is not known ("planned" leaves one out): %s`,
			english.Some(slices.Compact(unknown)))
	}
	if len(down) > 0 {
		o.Warnf(source.Place{File: links[0].File},
			"took %s as working, whatever the status; report damage with --damage: %s",
			english.Count(len(down), "link"), english.Some(down))
	}
	return kept
}

// saysUnbuilt reports whether an attribute may mark a link as not in place.
func (a attributes) saysUnbuilt(name string, column table.Column, value string) bool {
	switch answer := source.Squash(value); {
	case a.o.Unbuilt, a.schema.Name != linkTable.Name, column.Name == "a", column.Name == "b":
		return false
	case column.Name == "in_service":
		return source.OneOf(table.No, answer)
	case source.OneOf(table.Yes, answer):
		return table.Mentioned(unbuilt, name) != ""
	}
	return table.Mentioned(unbuilt, value) != ""
}
