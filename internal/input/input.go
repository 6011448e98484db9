// Package input reads users' files into the domain's types. It is strict, and
// its errors are [Faults]: every problem at once, each with its file, line,
// field and remedy.
package input

import (
	"errors"
	"reflect"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

type (
	// File is an input as it was saved, and the name to call it by in messages.
	File = source.File
	// Options settle what a file leaves ambiguous. The zero value works.
	Options = source.Options
	// Place is a position in a file.
	Place = source.Place
	// Faults is the type of every error that this package returns.
	Faults = source.Faults
)

// Load is [Decode] for the file at path.
func Load[T any](path string, o Options, validate func(T) error) (T, error) {
	f, err := source.Read(path)
	if err != nil {
		return *new(T), err
	}
	return Decode(f, o, validate)
}

// Decode reads YAML or JSON into a T by its JSON tags, and opens no other file.
// A field whose tag has neither omitempty nor omitzero is required. A
// [time.Duration] is written like 30s. Validate may be nil; it also sees values
// that were only partly read, and the [network.Faults] that it returns are
// given their places in the file.
func Decode[T any](f File, o Options, validate func(T) error) (T, error) {
	root, err := document.Parse(f, o)
	if err != nil {
		return *new(T), err
	}
	return Bind(root, validate)
}

// Bind is [Decode] for a document that is already parsed.
func Bind[T any](root *document.Value, validate func(T) error) (T, error) {
	return bind(newBinder(), root, validate)
}

func bind[T any](b *binder, root *document.Value, validate func(T) error) (T, error) {
	var result T
	b.bind(root, reflect.ValueOf(&result).Elem())
	if validate != nil && !b.broken[""] {
		err := validate(result)
		if faults, ok := errors.AsType[network.Faults](err); ok {
			b.place(root, faults)
		} else if len(b.faults) == 0 {
			b.faults.Add(source.Place{File: root.File}, "", err)
		}
	}
	if err := b.faults.Err(); err != nil {
		return *new(T), err
	}
	return result, nil
}
