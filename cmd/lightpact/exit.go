package main

import "errors"

const (
	exitOK       = 0
	exitFailure  = 1
	exitBadInput = 2
	exitNegative = 3
)

// statusError is an error that ends the program with a particular status.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// badInput marks err as a fault of the user's flags or files.
func badInput(err error) error { return statusError{err, exitBadInput} }

// negative marks err as an answer of no: an infeasible problem or a failed audit.
func negative(err error) error { return statusError{err, exitNegative} }

func exitStatus(err error) int {
	if marked, ok := errors.AsType[statusError](err); ok {
		return marked.status
	}
	return exitFailure
}
