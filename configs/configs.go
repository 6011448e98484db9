// Package configs holds sample files, and embeds the one that the demo plays.
package configs

import _ "embed" // for Demo

// Demo is the scenario in tohoku.yaml.
//
//go:embed tohoku.yaml
var Demo []byte
