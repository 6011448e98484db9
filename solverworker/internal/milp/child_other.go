//go:build !linux

package milp

import "os/exec"

// tie does nothing here: a child that is orphaned ends at its own time limit.
func tie(*exec.Cmd) {}
