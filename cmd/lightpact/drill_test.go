package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lightpact/lightpact/internal/testkit"
)

// TestDrillsOnPublicData needs other people's networks, which are not part of the project.
func TestDrillsOnPublicData(t *testing.T) {
	shared := testkit.Shared(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/public",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SHARED", shared)
			return nil
		},
	})
}
