package solverworker

import (
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/formulate"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/milp"
)

// PaperModel returns a problem as the paper's arc model, with the paper's
// weights on the five terms. The planner does not solve this model; it is for
// comparing with other solvers. The error is [network.Faults] for an invalid
// problem, or says that the model would be too large.
func PaperModel(p network.Problem) (*milp.Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return formulate.Paper(instance.New(network.Model{Problem: p}))
}
