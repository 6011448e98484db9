// Package network holds the things that carriers plan with: nodes, links,
// damage, demands, plans, contracts and money. It validates them and checks
// plans against the rules of docs/model.md.
//
// The package does no I/O and reads no clock or random source. A field whose
// JSON tag has neither omitempty nor omitzero is required in input files.
package network
