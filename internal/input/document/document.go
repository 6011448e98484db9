// Package document parses YAML, JSON and XML into trees, in which each value
// keeps its place in the file and each scalar the text that was written.
package document

import (
	"bytes"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input/source"
)

// Kind is the shape of a value.
type Kind uint8

// What a scalar means is left to the field that it is read into.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Value is a node of the tree. Its methods take nil as a value that is absent,
// so that look-ups can be chained.
type Value struct {
	source.Place
	Kind Kind
	Text string
	// Items holds a list's values, or a map's keys and values in turn.
	Items []*Value
}

// Parse reads a file of YAML or JSON.
func Parse(f source.File, o source.Options) (*Value, error) {
	text, err := f.Text(o)
	if err != nil {
		return nil, err
	}
	if !IsJSON(text) {
		return parseYAML(f.Name, text)
	}
	root, err := ParseJSON(f.Name, text)
	if err != nil && (f.Ext() == ".yaml" || f.Ext() == ".yml") {
		return parseYAML(f.Name, text)
	}
	return root, err
}

// ParseStart reads about the first n bytes of decoded YAML or JSON, for a quick look
// at a large file. Its lists may be cut short. It returns nil if it can make nothing of them.
func ParseStart(name string, text []byte, n int) *Value {
	if IsJSON(text) {
		root, _ := newJSONParser(name, text[:n]).value(1) // the text is cut short, so an error is expected
		return root
	}
	root, _ := parseYAML(name, text[:bytes.LastIndexByte(text[:n], '\n')+1]) // the full parse reports any error
	return root
}

// NewScalar returns a scalar that stands at a place.
func NewScalar(at source.Place, text string) *Value {
	return &Value{Place: at, Kind: Scalar, Text: text}
}

// NewMap returns an empty map that stands at a place.
func NewMap(at source.Place) *Value { return &Value{Place: at, Kind: Map} }

// NewList returns a list that stands at a place.
func NewList(at source.Place, items ...*Value) *Value {
	return &Value{Place: at, Kind: List, Items: items}
}

// Is reports whether the value is there and of the kind.
func (v *Value) Is(kind Kind) bool { return v != nil && v.Kind == kind }

// Fields yields a map's keys and values in the order written.
func (v *Value) Fields() iter.Seq2[*Value, *Value] {
	return func(yield func(key, value *Value) bool) {
		for i := 0; v.Is(Map) && i+1 < len(v.Items); i += 2 {
			if !yield(v.Items[i], v.Items[i+1]) {
				return
			}
		}
	}
}

// Get follows keys down through maps. It returns nil for what is absent or null.
func (v *Value) Get(keys ...string) *Value {
	if len(keys) == 0 {
		return v
	}
	for key, value := range v.Fields() {
		if key.Text == keys[0] && !value.Is(Null) {
			return value.Get(keys[1:]...)
		}
	}
	return nil
}

// Set gives a map's key a value, in place of any that it has. It ignores a nil value.
func (v *Value) Set(key string, value *Value) {
	if value == nil {
		return
	}
	for i := 0; i < len(v.Items); i += 2 {
		if v.Items[i].Text == key {
			v.Items[i+1] = value
			return
		}
	}
	v.Items = append(v.Items, NewScalar(value.Place, key), value)
}

// List returns a list's values, or nil.
func (v *Value) List() []*Value {
	if !v.Is(List) {
		return nil
	}
	return v.Items
}

// Item returns a list's value at an index, or nil.
func (v *Value) Item(i int) *Value {
	if i >= len(v.List()) {
		return nil
	}
	return v.Items[i]
}

// String returns a scalar's text without the spaces round it, or "".
func (v *Value) String() string {
	if !v.Is(Scalar) {
		return ""
	}
	return strings.TrimSpace(v.Text)
}

// Float returns a scalar as a finite number, if it is one.
func (v *Value) Float() (float64, bool) {
	f, err := strconv.ParseFloat(v.String(), 64)
	return f, err == nil && !math.IsInf(f, 0) && !math.IsNaN(f)
}

// Describe names the value in a message.
func (v *Value) Describe() string {
	switch {
	case v.Is(Scalar):
		return english.Quote(v.Text)
	case v.Is(List) && len(v.Items) >= 2 && len(v.Items) <= 3 && !v.Items[0].Is(List) && !v.Items[0].Is(Map):
		// A position is short enough to show.
		return "[" + v.Items[0].Describe() + ", " + v.Items[1].Describe() + strings.Repeat(", …", len(v.Items)-2) + "]"
	case v.Is(List):
		return "a list"
	case v.Is(Map):
		return "a set of fields"
	}
	return "nothing"
}
