package solverworker

import (
	"io"

	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/solverworker/internal/formulate"
	"github.com/lightpact/lightpact/solverworker/internal/instance"
	"github.com/lightpact/lightpact/solverworker/internal/milp"
)

// PaperModel is a problem as the paper's arc model, with the paper's weights on
// the five terms. The planner does not solve it; it is for comparing with other solvers.
type PaperModel struct{ model *milp.Model }

// NewPaperModel returns [network.Faults] for an invalid problem, or an error
// that says that the model would be too large.
func NewPaperModel(p network.Problem) (PaperModel, error) {
	if err := p.Validate(); err != nil {
		return PaperModel{}, err
	}
	model, err := formulate.Paper(instance.New(network.Model{Problem: p}))
	return PaperModel{model}, err
}

// WriteLP writes the model in the CPLEX LP format, which CBC reads and lp_solve does not.
func (m PaperModel) WriteLP(w io.Writer) error { return m.model.WriteLP(w) }

// WriteMPS writes the model in free MPS format.
func (m PaperModel) WriteMPS(w io.Writer) error { return m.model.WriteMPS(w) }
