package console

import (
	"crypto/rand"
	"crypto/subtle"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lightpact/lightpact/internal/auth"
)

const (
	idleLimit   = 12 * time.Hour
	maxSessions = 1000
)

// sessions keeps tokens on the server. A browser holds only a random key, which
// is of no use to the API and ends with the process.
type sessions struct {
	tokens *auth.Tokens

	mu      sync.Mutex
	byKey   map[string]*session
	tickets map[string]string // to tokens
}

type session struct {
	key, token, csrf string
	seen             time.Time
}

func newSessions(tokens *auth.Tokens) *sessions {
	return &sessions{tokens: tokens, byKey: map[string]*session{}, tickets: map[string]string{}}
}

func (s *session) signed(csrf string) bool {
	return subtle.ConstantTimeCompare([]byte(csrf), []byte(s.csrf)) == 1
}

func (s *sessions) start(token string) *session {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.byKey) >= maxSessions {
		oldest := slices.MinFunc(slices.Collect(maps.Values(s.byKey)), func(a, b *session) int { return a.seen.Compare(b.seen) })
		delete(s.byKey, oldest.key)
	}
	started := &session{key: rand.Text(), token: token, csrf: rand.Text(), seen: time.Now()}
	s.byKey[started.key] = started
	return started
}

func (s *sessions) find(key string) *session {
	s.mu.Lock()
	defer s.mu.Unlock()
	found := s.byKey[key]
	if found == nil || time.Since(found.seen) > idleLimit {
		delete(s.byKey, key)
		return nil
	}
	found.seen = time.Now()
	return found
}

func (s *sessions) end(key string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.byKey, key)
}

func (s *sessions) redeem(ticket string) (token string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	token = s.tickets[ticket]
	delete(s.tickets, ticket)
	return token
}

// LoginPath returns a path that logs one browser in as the token's holder. It
// works once and does not hold the token, so a history or a log that keeps it gives nothing away.
func (c *Console) LoginPath(token string) string {
	ticket := rand.Text()
	c.sessions.mu.Lock()
	defer c.sessions.mu.Unlock()
	c.sessions.tickets[ticket] = token
	return "/login?ticket=" + ticket
}

// cookie is named after the party and the port, because a browser shares cookies between the ports of a host.
func (v *visit) cookie(value string) *http.Cookie {
	_, port, _ := net.SplitHostPort(v.r.Host)
	return &http.Cookie{
		Name: "lightpact-" + string(v.journals[0].id) + "-" + port, Value: value, Path: "/",
		HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: v.r.TLS != nil || v.r.Header.Get("X-Forwarded-Proto") == "https",
	}
}

// identify looks the session's token up afresh, so that revoking it ends the session.
func (v *visit) identify() bool {
	cookie, err := v.r.Cookie(v.cookie("").Name)
	if err != nil {
		return false
	}
	found := v.sessions.find(cookie.Value)
	if found == nil {
		return false
	}
	user, known := v.sessions.tokens.Identify(found.token)
	if known {
		v.session, v.user = found, user
	}
	return known
}

type loginForm struct{ Problem, Next string }

func askToLogIn(v *visit) error {
	if v.r.Method == http.MethodGet && !v.scripted() {
		return v.redirect("/login?" + url.Values{"next": {v.r.URL.RequestURI()}}.Encode())
	}
	return refusal{http.StatusUnauthorized, "Your log-in has ended, and nothing was done. Reload the page to log in again."}
}

func loginPage(v *visit) error {
	form := loginForm{Next: v.r.FormValue("next")}
	if ticket := v.r.FormValue("ticket"); ticket != "" && v.r.Method == http.MethodGet {
		if v.admit(v.sessions.redeem(ticket)) || v.identify() {
			return v.redirect("/")
		}
		form.Problem = "That link has been used, or is from an earlier run. Log in with a token."
	}
	return v.show(http.StatusOK, "login", "Log in", form)
}

func logIn(v *visit) error {
	next := v.r.PostFormValue("next")
	if !v.admit(strings.TrimSpace(v.r.PostFormValue("token"))) {
		return v.show(http.StatusUnauthorized, "login", "Log in", loginForm{"That token is not one of this party's.", next})
	}
	// Redirect cleans the path, and so could be led off the site by dots and backslashes.
	if !strings.HasPrefix(next, "/parties/") || strings.Contains(next, `\`) {
		next = "/"
	}
	return v.redirect(next)
}

func (v *visit) admit(token string) bool {
	_, known := v.sessions.tokens.Identify(token)
	if known {
		http.SetCookie(v.w, v.cookie(v.sessions.start(token).key))
	}
	return known
}

func logOut(v *visit) error {
	v.sessions.end(v.session.key)
	gone := v.cookie("")
	gone.MaxAge = -1
	http.SetCookie(v.w, gone)
	return v.redirect("/login")
}
