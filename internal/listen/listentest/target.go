package listentest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
)

// target is a --forward target. It answers with its status, if one is set, and refuses the numbers that it dislikes.
type Target struct {
	*httptest.Server
	Status        atomic.Int64
	Refuses       func(number int) bool
	Authorization atomic.Pointer[string]

	mu    sync.Mutex
	taken []int
}

const DropConnection = -1

func NewTarget(tb testing.TB) *Target {
	t := &Target{Refuses: func(int) bool { return false }}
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
		case t.Refuses(number):
			w.WriteHeader([]int{400, 413, 422}[number%3])
		default:
			t.mu.Lock()
			defer t.mu.Unlock()
			t.taken = append(t.taken, number)
		}
	}))
	tb.Cleanup(t.Close)
	return t
}

// numbers returns the events taken, in the order in which each first came.
func (t *Target) Numbers() (first []int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	seen := map[int]bool{}
	for _, number := range t.taken {
		if !seen[number] {
			first, seen[number] = append(first, number), true
		}
	}
	return first
}
