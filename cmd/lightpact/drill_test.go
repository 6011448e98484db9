package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestDrillsOnPublicData needs other people's networks, which are not part of the project.
func TestDrillsOnPublicData(t *testing.T) {
	shared, err := filepath.Abs("../../../shared")
	if err == nil {
		_, err = os.Stat(filepath.Join(shared, "data"))
	}
	if err != nil {
		t.Skip("the public data is not beside the checkout")
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/public",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SHARED", shared)
			return nil
		},
	})
}
