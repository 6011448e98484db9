package importer

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/input/table"
)

// Kind is what a table holds.
type Kind string

// The kinds of table that make a carrier.
const (
	Nodes   Kind = "nodes"
	Links   Kind = "links"
	Demands Kind = "demands"
)

var kinds = []Kind{Nodes, Links, Demands}

// Valid reports whether there is such a kind.
func (k Kind) Valid() bool { return slices.Contains(kinds, k) }

// evidence is why a sheet is taken for a kind of table. Of two sheets, the one with better evidence is read.
type evidence int

const (
	onlyName    evidence = iota // it lacks the columns, which is a fault if no other sheet has them
	despiteName                 // it has the columns, but is called something else, such as Circuits
	byColumns                   // its name says nothing
	bySynonym                   // it is called Fibre, say
	byName                      // it is called Links, say
	byFlag                      // a flag names it
)

// synonyms are the words that may name each kind. Those of no kind name tables that look like one, and are not.
var synonyms = map[Kind]string{
	Nodes:   "node site pop station office location city cities vertices knoten standorte ノード 拠点 局舎 局 ビル",
	Links:   "link fibre fiber span cable edge duct segment section kanten strecken リンク 区間 ケーブル 伝送路 ファイバ 回線",
	Demands: "demand traffic matrix flow request 需要 トラフィック トラヒック",
	"": "circuit service customer lightpath channel wavelength path order eqpt equipment contact note type legend " +
		"summary damage fault outage cut 顧客 サービス パス 被害 障害 凡例",
}

// versionWords mark a table as a version that is not the network of today.
const versionWords = "old previous backup copy archive draft planned proposed future retired decommissioned 旧 計画 廃止"

var (
	camelCase = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\p{Ll})(\p{Lu})`) })
	// titleWord finds each Latin word, and the known words of a script that has no spaces.
	titleWord = sync.OnceValue(func() *regexp.Regexp {
		pattern := `\p{Latin}+`
		for _, list := range []string{synonyms[Nodes], synonyms[Links], synonyms[Demands], synonyms[""], versionWords} {
			pattern += "|" + strings.ReplaceAll(list, " ", "|")
		}
		return regexp.MustCompile(pattern)
	})
)

// title is what the name of a sheet or a CSV file says that it holds.
type title struct {
	kind     Kind
	evidence evidence
	// isOtherVersion is set for the likes of "Links (old)", and isOneWord for a name of one word.
	isOtherVersion, isOneWord bool
}

// readTitle goes by whole words, since Treelink is no link. The last decides, as in "site links".
func readTitle(name string) title {
	words := titleWord().FindAllString(source.Fold(camelCase().ReplaceAllString(name, "$1 $2")), -1)
	t := title{evidence: byColumns, isOneWord: len(words) == 1}
	t.isOtherVersion = slices.ContainsFunc(words, func(word string) bool { return source.OneOf(versionWords, word) })
	for _, word := range words {
		if t.evidence != byColumns && source.OneOf("by per for of between", word) {
			break
		}
		for kind, list := range synonyms {
			switch {
			case kind != "" && strings.HasSuffix(word, string(kind)):
				t.kind, t.evidence = kind, byName
			case t.evidence == byName, !source.OneOf(list, word) && !source.OneOf(list, strings.TrimSuffix(word, "s")):
			case kind == "":
				t.kind, t.evidence = kind, despiteName
			default:
				t.kind, t.evidence = kind, bySynonym
			}
		}
	}
	return t
}

// candidate is a sheet, and what it is taken for. Its kind is "" if it is no table of a network.
type candidate struct {
	table.Sheet
	kind     Kind
	evidence evidence
	fits     map[Kind]table.Fit
	// ambiguous is set if it has both lengths and rates, and its name does not say which matter.
	ambiguous bool
}

// name is what --table calls the sheet by.
func (c candidate) name() string {
	if c.Title != "" {
		return c.Title
	}
	return filepath.Base(c.Start().File)
}

// assigned returns the kind that the user has given the sheet, or "".
func (c candidate) assigned(o Options) Kind {
	for name, kind := range o.Tables {
		if namesTable(name, c.name()) || namesTable(name, c.Start().File) {
			return kind
		}
	}
	return ""
}

func namesTable(given, own string) bool {
	return strings.EqualFold(filepath.Clean(given), filepath.Clean(own))
}

// classify goes by what the user said, then by the sheet's name, then by its columns.
func classify(sheet table.Sheet, schemas map[Kind]table.Schema, o Options) candidate {
	c := candidate{Sheet: sheet, fits: map[Kind]table.Fit{}}
	for kind, schema := range schemas {
		c.fits[kind] = sheet.Fit(schema, o.Options)
	}
	if kind := c.assigned(o); kind != "" {
		c.kind, c.evidence = kind, byFlag
		return c
	}
	name := c.Title
	if name == "" {
		name = strings.TrimSuffix(c.name(), filepath.Ext(c.name()))
	}
	t := readTitle(name)
	nodes, links := c.fits[Nodes], c.fits[Links]
	// Any list has a column of names, so that alone shows little.
	hasPlaces := nodes.Has("lat", "lon")
	switch {
	case t.kind == Nodes && nodes.Fits() && (hasPlaces || !links.Fits()), t.kind != Nodes && c.fits[t.kind].Fits():
		c.kind, c.evidence = t.kind, t.evidence
	case t.kind == Demands && links.Fits(),
		t.kind == Links && (t.isOneWord || t.evidence == byName) && !hasPlaces && !c.fits[Demands].Fits(),
		t.kind == Nodes && (t.isOneWord || t.evidence == byName) && !links.Fits() && !c.fits[Demands].Fits():
		c.kind, c.evidence = t.kind, onlyName
	default:
		c.byColumns()
		if t.evidence == despiteName && c.kind != Demands {
			c.evidence = despiteName
		}
	}
	if t.isOtherVersion && c.Title != "" {
		c.evidence = min(c.evidence, despiteName)
	}
	return c
}

func (c *candidate) byColumns() {
	nodes, links, demands := c.fits[Nodes], c.fits[Links], c.fits[Demands]
	c.evidence = byColumns
	isFibre := links.Has("length", "length_km", "length_m", "length_mi", "repair_cost", "cost_per_km", "occupied")
	switch {
	case demands.Fits() && (!isFibre || demands.Has("priority")):
		c.kind = Demands
	case links.Fits():
		c.kind, c.ambiguous = Links, demands.Fits()
	case len(nodes) > 1, nodes.Fits() && c.Title == "":
		c.kind = Nodes
	}
}
