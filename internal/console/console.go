// Package console is the web console: a party's map, plans and timeline, and the
// forms that give it commands. Every page is a view of the party's log, and
// every form submits one of the catalogue's events. docs/console.md is its manual.
package console

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"

	"github.com/lightpact/lightpact/internal/auth"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

// Config says what a console shows, and to whom.
type Config struct {
	// Logs has one party, or in a replay all that are in hand. Whoever logs in sees them all.
	Logs   []Log
	Tokens *auth.Tokens
	// Start is the incident that a visitor sees first. Empty means the live one.
	Start network.IncidentID
	// Warnings head every page, such as the findings of a failed audit.
	Warnings []string
	Logger   *slog.Logger
}

// Console is an [http.Handler] for the root of a server.
type Console struct {
	http.Handler
	journals []*journal
	sessions *sessions
	start    network.IncidentID
	warnings []string
	logger   *slog.Logger
}

const (
	maxRequest = 8 << 20
	policy     = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// New returns a console of at least one log.
func New(config Config) *Console {
	c := &Console{sessions: newSessions(config.Tokens), start: config.Start, warnings: config.Warnings, logger: cmp.Or(config.Logger, slog.New(slog.DiscardHandler))}
	for _, log := range config.Logs {
		c.journals = append(c.journals, newJournal(log))
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /static/{file}", serveStatic)
	mux.Handle("GET /login", c.open(loginPage))
	mux.Handle("POST /login", c.open(logIn))
	mux.Handle("POST /logout", c.private(logOut))
	mux.Handle("GET /{$}", c.private(home))
	mux.Handle("GET /parties/{party}", c.private(incidentsPage))
	mux.Handle("GET /parties/{party}/version", c.private(version))
	mux.Handle("POST /parties/{party}/incidents", c.private(operating(openIncident)))
	const incident = " /parties/{party}/incidents/{incident}"
	for path, show := range map[string]handler{
		"": mapPage, "/timeline": timelinePage, "/compare": atCarrier(comparePage), "/network": atCarrier(networkPage),
		"/work-orders.csv": atCarrier(workOrders), "/link": atCarrier(linkSheet), "/site": atCarrier(siteSheet),
		"/proposal": atCarrier(proposalSheet), "/release": atCarrier(releaseSheet), "/all-clear": atCarrier(allClearSheet),
		"/area": areaPage, "/round": roundSheet, "/close": closeSheet,
	} {
		mux.Handle("GET"+incident+path, c.private(show))
	}
	for path, act := range map[string]handler{
		"/selection": atCarrier(reviewSelection), "/area": reviewArea, "/upload": reviewUpload, "/commands": submit,
	} {
		mux.Handle("POST"+incident+path, c.private(operating(act)))
	}
	mux.Handle("/", c.open(func(*visit) error { return refusal{http.StatusNotFound, "There is no such page."} }))

	sameOrigin := http.NewCrossOriginProtection()
	sameOrigin.SetDenyHandler(c.open(func(*visit) error { return errForeignForm }))
	c.Handler = http.MaxBytesHandler(sameOrigin.Handler(mux), maxRequest)
	return c
}

// visit is one request, and what is known of it so far.
type visit struct {
	*Console
	w http.ResponseWriter
	r *http.Request

	session *session
	user    auth.User
	journal *journal
	now     snapshot
	// view is empty outside an incident.
	view tasks.View
}

type handler func(*visit) error

// refusal is an error that the visitor may read.
type refusal struct {
	status int
	words  string
}

func (r refusal) Error() string { return r.words }

var errForeignForm = refusal{http.StatusForbidden, "That form did not come from this console, or is from an earlier log-in. Nothing was done. Reload the page and try again."}

func (c *Console) open(handle handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		v := &visit{Console: c, w: w, r: r}
		if err := handle(v); err != nil && r.Context().Err() == nil {
			v.explain(err)
		}
	})
}

// private admits a visitor who has logged in, and finds the party and the incident of the path.
func (c *Console) private(handle handler) http.Handler {
	return c.open(func(v *visit) error {
		if !v.identify() {
			return askToLogIn(v)
		}
		if v.r.Method == http.MethodPost {
			if err := v.readForm(); err != nil {
				return err
			}
		}
		v.journal = c.journals[0]
		if party := v.r.PathValue("party"); party != "" {
			if v.journal = c.journalOf(network.PartyID(party)); v.journal == nil {
				return refusal{http.StatusNotFound, fmt.Sprintf("This console does not hold the log of %q.", party)}
			}
		}
		incident := network.IncidentID(v.r.PathValue("incident"))
		var err error
		if v.now, v.view, err = v.journal.read(v.r.Context(), incident); err != nil {
			return err
		}
		return handle(v)
	})
}

func (c *Console) journalOf(party network.PartyID) *journal {
	if i := slices.IndexFunc(c.journals, func(j *journal) bool { return j.id == party }); i >= 0 {
		return c.journals[i]
	}
	return nil
}

func (v *visit) readForm() error {
	if err := v.r.ParseForm(); err != nil {
		return unreadable(err)
	}
	if err := v.r.ParseMultipartForm(maxRequest); err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return unreadable(err)
	}
	if !v.session.signed(v.r.PostFormValue("csrf")) {
		return errForeignForm
	}
	return nil
}

func unreadable(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("That is over the limit of %d MiB for a request.", maxRequest>>20)}
	}
	return refusal{http.StatusBadRequest, fmt.Sprintf("The form could not be read: %v.", err)}
}

// forbidden says why the visitor can give no command, or is empty.
func (v *visit) forbidden() string {
	switch {
	case v.journal.party == nil:
		return "This is a replay, which is read-only."
	case !v.user.May(auth.Operator):
		return "Your token is a viewer's. It takes an operator's to report or approve."
	}
	return ""
}

func operating(handle handler) handler {
	return func(v *visit) error {
		if why := v.forbidden(); why != "" {
			return refusal{http.StatusForbidden, why}
		}
		return handle(v)
	}
}

func atCarrier(handle handler) handler {
	return func(v *visit) error {
		if v.view.Carrier == nil {
			return refusal{http.StatusNotFound, "The exchange has no such page: it knows no carrier's network."}
		}
		return handle(v)
	}
}
