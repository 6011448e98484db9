package api

import (
	"net/http"
	"time"

	"github.com/lightpact/lightpact/internal/auth"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Status is how a party is doing.
type Status struct {
	Party network.PartyID `json:"party"`
	// Now is the party's clock, by which the other times are to be read.
	Now   time.Time `json:"now"`
	Ready bool      `json:"ready"`
	// Trouble says why the log cannot be written.
	Trouble string `json:"trouble,omitempty"`
	// Events is the length of the log.
	Events uint64 `json:"events"`
	// Models wait for a worker, and Decisions for a task to store them.
	Models    int       `json:"models"`
	Decisions int       `json:"decisions"`
	Peers     []Peer    `json:"peers"`
	Incidents []Summary `json:"incidents"`
}

// Peer is the state of the link to another party.
type Peer struct {
	Party network.PartyID `json:"party"`
	Up    bool            `json:"up"`
	Since time.Time       `json:"since,omitzero"`
	// Trouble says why the link is not up.
	Trouble string `json:"trouble,omitempty"`
	// Unsent counts the messages that the peer is not known to have stored.
	Unsent uint64 `json:"unsent"`
}

// Summary is where one incident stands.
type Summary struct {
	Incident   network.IncidentID `json:"incident"`
	Closed     bool               `json:"closed"`
	MergedInto network.IncidentID `json:"merged_into,omitempty"`
	// Round is the last that has closed, and Contracts counts those in force.
	Round     int            `json:"round"`
	Contracts int            `json:"contracts"`
	Waiting   *tasks.Waiting `json:"waiting,omitempty"`
	// Stale is set if a carrier has had news since its plan, and Provisional if it has planned alone on that news.
	Stale       bool `json:"stale,omitempty"`
	Provisional bool `json:"provisional,omitempty"`
}

// Incidents lists a party's incidents, oldest first.
type Incidents struct {
	Incidents []Summary `json:"incidents"`
}

func (s *server) getStatus(w http.ResponseWriter, r *http.Request, _ auth.User) *Problem {
	err, engine := s.readiness(r.Context()), s.Party.Status()
	status := Status{
		Party: s.Party.ID, Ready: err == nil, Trouble: text(err), Peers: []Peer{}, Incidents: s.summaries(),
		Events: engine.Length, Models: engine.Models, Decisions: engine.Owed, Now: time.Now().UTC(),
	}
	for _, link := range engine.Links {
		status.Peers = append(status.Peers, Peer{link.Peer, link.Up, link.Since.UTC(), text(link.Err), link.Unsent})
	}
	writeJSON(w, http.StatusOK, status)
	return nil
}

func text(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func (s *server) listIncidents(w http.ResponseWriter, _ *http.Request, _ auth.User) *Problem {
	writeJSON(w, http.StatusOK, Incidents{s.summaries()})
	return nil
}

func (s *server) summaries() []Summary {
	all := []Summary{}
	for _, id := range s.Party.Incidents() {
		view, _ := s.Party.View(id)
		summary := Summary{Incident: id, Closed: view.Closed, MergedInto: view.MergedInto, Contracts: len(view.Contracts), Waiting: view.Waiting}
		if n := len(view.Rounds); n > 0 {
			summary.Round = view.Rounds[n-1].Number
		}
		if own := view.Carrier; own != nil {
			summary.Stale, summary.Provisional = own.Stale, own.Provisional != nil
		}
		all = append(all, summary)
	}
	return all
}

func (s *server) getIncident(w http.ResponseWriter, r *http.Request, _ auth.User) *Problem {
	view, known := s.Party.View(network.IncidentID(r.PathValue("id")))
	if !known {
		return problem(http.StatusNotFound, "%s knows no incident %.128q", s.Party.ID, r.PathValue("id"))
	}
	writeJSON(w, http.StatusOK, view)
	return nil
}
