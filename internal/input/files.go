package input

import (
	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/network"
)

// Contents is what a file holds. Just one of its fields is set.
type Contents struct {
	Carrier   *network.Carrier
	Problem   *network.Problem
	Scenario  *network.Scenario
	Reference *network.Reference
}

// Open reads and validates a bare carrier, a problem, a scenario or a reference
// topology, whichever the file holds, along with the files that it names.
func Open(path string, o Options) (Contents, error) {
	root, err := parse(path, o)
	if err != nil {
		return Contents{}, err
	}
	return contentsOf(root, o)
}

func contentsOf(root *document.Value, o Options) (Contents, error) {
	inc := newIncluder(o)
	switch {
	case isScenario(root):
		scenario, err := bind(inc.binder, inc.scenario(root), network.Scenario.Validate)
		return Contents{Scenario: &scenario}, err
	case isReference(root):
		reference, err := bind(inc.binder, root, network.Reference.Validate)
		return Contents{Reference: &reference}, err
	case isCarrier(root):
		carrier, err := bind(inc.binder, inc.carrier(root), network.Carrier.Validate)
		return Contents{Carrier: &carrier}, err
	}
	problem, err := bind(inc.binder, inc.problem(root), network.Problem.Validate)
	return Contents{Problem: &problem}, err
}

// Problem reads and validates a problem file. A bare carrier is a problem with no damage.
func Problem(path string, o Options) (network.Problem, error) {
	root, err := parse(path, o)
	if err != nil {
		return network.Problem{}, err
	}
	return ProblemOf(root, o)
}

// ProblemOf is [Problem] for a file that is already parsed.
func ProblemOf(root *document.Value, o Options) (network.Problem, error) {
	switch contents, err := contentsOf(root, o); {
	case contents.Scenario != nil:
		return network.Problem{}, Place{File: root.File}.Errorf(
			"is a scenario, not one carrier's problem; play it with `lightpact run`")
	case contents.Reference != nil:
		return network.Problem{}, Place{File: root.File}.Errorf(
			"is a reference topology, and holds no carrier's network")
	case err != nil:
		return network.Problem{}, err
	case contents.Carrier != nil:
		return network.Problem{Carrier: *contents.Carrier}, nil
	default:
		return *contents.Problem, nil
	}
}

// Scenario reads and validates a scenario file.
func Scenario(path string, o Options) (network.Scenario, error) {
	root, err := parse(path, o)
	if err != nil {
		return network.Scenario{}, err
	}
	if !isScenario(root) && (isCarrier(root) || root.Get("carrier", "id") != nil) {
		return network.Scenario{}, Place{File: path}.Errorf(
			"holds one carrier, not a scenario; use `lightpact plan`, or make a scenario with `lightpact drill`")
	}
	inc := newIncluder(o)
	return bind(inc.binder, inc.scenario(root), network.Scenario.Validate)
}

// Reference reads and validates a reference topology.
func Reference(path string, o Options) (network.Reference, error) {
	root, err := parse(path, o)
	if err != nil {
		return network.Reference{}, err
	}
	if isScenario(root) || isCarrier(root) || root.Get("carrier") != nil {
		return network.Reference{}, Place{File: path}.Errorf(
			"holds a carrier's network, which the exchange must not see; give a file of just cities and segments")
	}
	return Bind(root, network.Reference.Validate)
}

func parse(path string, o Options) (*document.Value, error) {
	f, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	if err := refuseEarly(f, o); err != nil {
		return nil, err
	}
	return document.Parse(f, o)
}

func isScenario(root *document.Value) bool {
	return root.Get("reference") != nil || root.Get("shocks") != nil || root.Get("carriers").Is(document.List)
}

func isReference(root *document.Value) bool {
	return root.Get("cities") != nil && root.Get("carrier") == nil && !isCarrier(root)
}

func isCarrier(root *document.Value) bool {
	return root.Get("carrier") == nil && (root.Get("nodes") != nil || root.Get("wavelengths") != nil)
}
