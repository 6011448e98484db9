package tasks

import (
	"github.com/lightpact/lightpact/network"
)

// registry holds a party's incidents in the order that they were opened.
type registry[Incident any] struct {
	byID  map[network.IncidentID]*Incident
	order []network.IncidentID
	// live is the one open incident that is no drill.
	live network.IncidentID
}

func (r *registry[Incident]) add(id network.IncidentID, incident *Incident) *Incident {
	if r.byID == nil {
		r.byID = map[network.IncidentID]*Incident{}
	}
	r.byID[id], r.order = incident, append(r.order, id)
	if !id.IsDrill() {
		r.live = id
	}
	return incident
}

func (r *registry[Incident]) retire(id network.IncidentID) {
	if r.live == id {
		r.live = ""
	}
}

// blocks reports whether the live incident keeps a new one of this name from opening.
func (r *registry[Incident]) blocks(id network.IncidentID) bool {
	return r.live != "" && r.byID[id] == nil && !id.IsDrill()
}

func (r *registry[Incident]) incidents() []network.IncidentID { return r.order }
