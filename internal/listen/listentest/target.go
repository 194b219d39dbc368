package listentest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
)

// Target is an HTTP server for --forward. If Status is set, it answers every request with that status. Otherwise it
// accepts each event, unless Requires returns false, which is a 401, or Refuses returns true for the event's number.
type Target struct {
	*httptest.Server
	Status        atomic.Int64
	Requires      func(header http.Header, body []byte) bool
	Refuses       func(number int) bool
	Authorization atomic.Pointer[string]

	mu       sync.Mutex
	accepted []int
}

// DropConnection is a Status with which the target closes the connection without a reply.
const DropConnection = -1

// NewTarget starts a target that accepts every event.
func NewTarget(tb testing.TB) *Target {
	t := &Target{Requires: func(http.Header, []byte) bool { return true }, Refuses: func(int) bool { return false }}
	t.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		line, _ := io.ReadAll(r.Body)
		t.Authorization.Store(new(r.Header.Get("Authorization")))
		switch status, number := int(t.Status.Load()), NumberOf(line); {
		case status == DropConnection:
			panic(http.ErrAbortHandler)
		case status != 0:
			if status == http.StatusTooManyRequests {
				w.Header().Set("Retry-After", "1")
			}
			http.Error(w, "No, to "+r.URL.Path, status)
		case !t.Requires(r.Header, line):
			w.WriteHeader(http.StatusUnauthorized)
		case t.Refuses(number):
			w.WriteHeader([]int{400, 413, 422}[number%3])
		default:
			t.mu.Lock()
			defer t.mu.Unlock()
			t.accepted = append(t.accepted, number)
		}
	}))
	tb.Cleanup(t.Close)
	return t
}

// Numbers returns the numbers of the accepted events, in the order of their first arrival.
func (t *Target) Numbers() (first []int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	seen := map[int]bool{}
	for _, number := range t.accepted {
		if !seen[number] {
			first, seen[number] = append(first, number), true
		}
	}
	return first
}
