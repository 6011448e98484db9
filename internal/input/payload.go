package input

import (
	"reflect"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/input/document"
)

// Payload is [Decode] for the data of an event, whose type must be in the catalogue.
func Payload(t events.Type, f File, o Options) (events.Payload, error) {
	root, err := document.Parse(f, o)
	if err != nil {
		return nil, err
	}
	entry, _ := events.Lookup(t)
	b, payload := newBinder(), reflect.New(reflect.TypeOf(entry.Zero)).Elem()
	b.bind(root, payload)
	return payload.Interface().(events.Payload), b.faults.Err()
}
