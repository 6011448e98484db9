package input

import (
	"cmp"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

// refuseEarly looks at the start of a huge file for a list that is over its
// limit already, since parsing all of it would take many seconds to say the same.
func refuseEarly(f File, o Options) error {
	// Each look is a small part of the whole, so a valid file takes little longer.
	const first, part = 1 << 20, 4
	if len(f.Data) < part*first {
		return nil
	}
	o.Notify = nil
	text, err := f.Text(o)
	for n := first; err == nil && part*n <= len(text); n *= part {
		err = checkLengths(document.ParseStart(f.Name, text, n))
	}
	return err
}

func checkLengths(root *document.Value) error {
	var faults Faults
	check := func(in *document.Value, things string, limit int) {
		if list := in.Get(things); len(list.List()) > limit {
			faults.Addf(list.Place, things, "the number of %s is over the limit of %d", things, limit)
		}
	}
	check(root, "carriers", network.MaxCarriers)
	reference := cmp.Or(root.Get("reference"), root)
	check(reference, "cities", network.MaxCities)
	check(reference, "segments", network.MaxSegments)
	for _, carrier := range append([]*document.Value{root, root.Get("carrier")}, root.Get("carriers").List()...) {
		check(carrier, "nodes", network.MaxNodes)
		check(carrier, "links", network.MaxLinks)
		check(carrier, "demands", network.MaxDemands)
	}
	return faults.Err()
}
