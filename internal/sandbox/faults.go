package sandbox

import (
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Fault is something that happens to the next requests of one operation.
type Fault struct {
	On Operation
	// Skip is how many requests pass before the fault starts. Times is how many requests it then affects: 0 means one,
	// and Always means all.
	Skip, Times int
	// First runs just before the request is handled, and may use the sandbox.
	First func()
	// Then runs after the request has been handled, and before the reply is sent.
	Then func()
	// Reply replaces the sandbox's own reply. With AfterActing, the sandbox carries out the request first.
	Reply       http.HandlerFunc
	AfterActing bool
}

// Always is the Times of a fault that lasts until Heal.
const Always = 1 << 30

// Answer is a Fault's reply with a fixed status and body.
func Answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if strings.HasPrefix(body, "<") {
			w.Header().Set("Content-Type", "text/html")
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// Echo is a Fault's reply that quotes the request's credentials and body, as a careless service might.
func Echo(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		quoted, _ := json.Marshal(map[string]string{"message": r.Header.Get("Authorization") + " sent " + string(body)})
		Answer(status, string(quoted))(w, r)
	}
}

// Throttle is a Fault's reply that asks for a second's wait.
func Throttle(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Retry-After", "1")
	Answer(http.StatusTooManyRequests, `{"statusCode":429,"message":"Rate limit is exceeded."}`)(w, r)
}

// ServerError is a Fault's reply with status 500.
func ServerError(w http.ResponseWriter, r *http.Request) {
	Answer(http.StatusInternalServerError, `{"message":"Something broke."}`)(w, r)
}

// BadGateway is a Fault's reply with status 502 and a web page.
func BadGateway(w http.ResponseWriter, r *http.Request) {
	Answer(http.StatusBadGateway, "<html><h1>Bad Gateway</h1></html>")(w, r)
}

// LoginPage is a Fault's reply with status 200 and a proxy's web page.
func LoginPage(w http.ResponseWriter, r *http.Request) {
	Answer(http.StatusOK, "<html><form>Sign in to the proxy</form></html>")(w, r)
}

// Forbidden is a Fault's reply with status 403.
func Forbidden(w http.ResponseWriter, r *http.Request) {
	Answer(http.StatusForbidden, `{"detail":"Access denied"}`)(w, r)
}

// Hang is a Fault's reply that never comes.
func Hang(_ http.ResponseWriter, r *http.Request) {
	<-r.Context().Done()
	panic(http.ErrAbortHandler)
}

// Drop is a Fault's reply that breaks the connection.
func Drop(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

// ExpiredToken is a Fault's reply that expires every token, and has status 401.
func (s *Sandbox) ExpiredToken(w http.ResponseWriter, _ *http.Request) {
	s.ExpireTokens()
	w.WriteHeader(http.StatusUnauthorized)
}

type requestCounts struct {
	faults []Fault
	counts map[Operation]int
	// The rate limit counts requests in windows of one second. windowStart is when the current window began.
	windowStart      time.Time
	requestsInWindow int
}

// Inject adds a fault. Of several on one operation, the oldest comes first.
func (s *Sandbox) Inject(fault Fault) {
	defer s.lock()()
	s.requestCounts.faults = append(s.requestCounts.faults, fault)
}

// Heal removes all faults, and returns how many of them had requests left to affect.
func (s *Sandbox) Heal() int {
	defer s.lock()()
	left := len(s.requestCounts.faults)
	s.requestCounts.faults = nil
	return left
}

// Requests counts the requests for these operations, or with none named, for all.
func (s *Sandbox) Requests(operations ...Operation) int {
	defer s.lock()()
	total := 0
	for operation, count := range s.requestCounts.counts {
		if len(operations) == 0 || slices.Contains(operations, operation) {
			total += count
		}
	}
	return total
}

// Writes counts the requests that ask for a change.
func (s *Sandbox) Writes() int {
	return s.Requests(CreateAdministrator, DeleteAdministrator, DeleteInvitation, WriteAccess,
		CreateWebhook, DeleteWebhook, CreateRegistration, UpdateRegistration)
}

// ResetRequests sets the counts to zero.
func (s *Sandbox) ResetRequests() {
	defer s.lock()()
	clear(s.requestCounts.counts)
}

// nextFault counts a request, and returns the fault or rate limit that applies to it.
func (s *Sandbox) nextFault(operation Operation) (Behaviour, Fault) {
	defer s.lock()()
	t := &s.requestCounts
	if t.counts == nil {
		t.counts = map[Operation]int{}
	}
	t.counts[operation]++

	if now := s.Clock.Now(); now.Sub(t.windowStart) >= time.Second {
		t.windowStart, t.requestsInWindow = now, 0
	}
	if t.requestsInWindow++; s.behaviour.RateLimit > 0 && t.requestsInWindow > s.behaviour.RateLimit {
		return s.behaviour, Fault{Reply: Throttle}
	}

	i := slices.IndexFunc(t.faults, func(fault Fault) bool { return fault.On == operation })
	if i < 0 {
		return s.behaviour, Fault{}
	}
	if t.faults[i].Skip--; t.faults[i].Skip >= 0 {
		return s.behaviour, Fault{}
	}
	fault := t.faults[i]
	if t.faults[i].Times--; t.faults[i].Times <= 0 {
		t.faults = slices.Delete(t.faults, i, i+1)
	}
	return s.behaviour, fault
}
