package events_test

import (
	"reflect"
	"regexp"
	"testing"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/network"
)

// A crossing payload has no field that could even hold a private name or free text.
func TestNothingPrivateCanCross(t *testing.T) {
	private := map[reflect.Type]bool{
		reflect.TypeFor[network.NodeID](): true, reflect.TypeFor[network.LinkID](): true,
		reflect.TypeFor[network.DemandID](): true, reflect.TypeFor[network.Objective](): true,
		reflect.TypeFor[network.Account](): true, reflect.TypeFor[string](): true,
	}
	var walk func(path string, typ reflect.Type)
	walk = func(path string, typ reflect.Type) {
		switch {
		case private[typ]:
			t.Errorf("%s is a %s", path, typ)
		case typ == reflect.TypeFor[network.Reference](): // common to all
		case typ.Kind() == reflect.Struct:
			for field := range typ.Fields() {
				walk(path+"."+field.Name, field.Type)
			}
		case typ.Kind() == reflect.Map:
			walk(path, typ.Key())
			walk(path, typ.Elem())
		case typ.Kind() == reflect.Slice, typ.Kind() == reflect.Pointer:
			walk(path, typ.Elem())
		}
	}
	for _, entry := range events.Catalogue() {
		if entry.Crosses {
			walk(entry.Zero.Type().Name(), reflect.TypeOf(entry.Zero))
		}
	}
}

func TestCatalogueTypesAreDistinctAndRoundTrip(t *testing.T) {
	seen, form := map[events.Type]bool{}, regexp.MustCompile(`^lightpact\.[a-z]+\.[a-z]+\.v1$`)
	for _, entry := range events.Catalogue() {
		name := entry.Zero.Type()
		if seen[name] || !form.MatchString(string(name)) {
			t.Errorf("%s is doubled or malformed", name)
		}
		seen[name] = true
		if _, holdsAnother := entry.Zero.(events.MessageReceived); holdsAnother {
			continue
		}
		data, _ := events.Encode(entry.Zero)
		if back, err := events.Decode(name, data); err != nil || back.Type() != name {
			t.Errorf("%s from %s: %v", name, data, err)
		}
	}
}
