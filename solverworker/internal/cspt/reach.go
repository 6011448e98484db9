package cspt

import (
	"context"
	"slices"

	"github.com/lightpact/lightpact/solverworker/internal/construct"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
)

// withoutReach returns the instance as it would be if light went any distance. Its indexes are the same.
func withoutReach(in *instance.Instance) *instance.Instance {
	if in.Reach == 0 {
		return in
	}
	m := in.Model
	m.Carrier.ReachKm = nil
	return instance.New(m)
}

// outOfReach returns the unserved demands that reach alone keeps out: those that
// fit only without it, be it beside the plan's traffic or beside none.
func outOfReach(ctx context.Context, in, unlimited *instance.Instance, s *instance.Solution) map[int]bool {
	if in.Reach == 0 {
		return nil
	}
	unserved := slices.DeleteFunc(in.AllDemands(), func(d int) bool { return s.Routes[d] != nil })
	keptOut := map[int]bool{}
	for _, beside := range []instance.Sketch{{Lights: s.Lights}, {Lights: s.Lights, Routes: s.Routes}} {
		with := construct.New(in, 0).Admits(ctx, beside, unserved)
		without := construct.New(unlimited, 0).Admits(ctx, beside, unserved)
		for i, d := range unserved {
			keptOut[d] = keptOut[d] || without[i] && !with[i]
		}
	}
	return keptOut
}
