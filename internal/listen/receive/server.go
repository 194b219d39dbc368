// Package receive is listen's HTTP server. It authenticates the callbacks of Citrix Cloud, Partner Center and
// TeamDrive, converts each to a CloudEvent, and passes that to its sinks. It also limits the connections and the
// memory that callers can use.
package receive

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/cloudevent"
)

// idleTimeout outlasts the ten minutes for which a load balancer may keep a connection. If the server closed one first, a
// callback that was being sent on it would be lost.
const idleTimeout = 15 * time.Minute

// Sink stores or forwards one event, which comes with its line. It returns nil only once the event cannot be lost.
type Sink func(ctx context.Context, event cloudevent.Event, line []byte) error

// ForEveryEvent returns a sink that passes each event's line to a function.
func ForEveryEvent(take func(ctx context.Context, line []byte) error) Sink {
	return func(ctx context.Context, _ cloudevent.Event, line []byte) error { return take(ctx, line) }
}

// Receiver is the configuration of the server. It needs at least one sink.
type Receiver struct {
	Routes []Route
	Sinks  []Sink
	Log    *slog.Logger
	// Counter returns the metric that counts a route's replies with a status.
	Counter func(route string, status int) prometheus.Counter
	// Heard, if set, is told the source of each event, and when it arrived.
	Heard func(source string, arrival time.Time)
	// Quiet leaves out the log line for each event.
	Quiet bool
	// TLS is nil for plain http.
	TLS *tls.Config
	// ReadTimeout is how long a caller may take to send a request. The default is 10 seconds.
	ReadTimeout time.Duration
	// SinkTimeout is how long a sink may take, if that is more than 10 seconds.
	SinkTimeout time.Duration
}

// server is a Receiver and the state that it has while it serves.
type server struct {
	*Receiver
	// limiters has one for each route, by its path.
	limiters map[string]bodyLimiter
	// lastStoreFailed is true if a sink failed on the latest event. /readyz reports it.
	lastStoreFailed atomic.Bool
}

// Serve handles requests until the context ends, and then finishes those that are in progress.
func (r *Receiver) Serve(ctx context.Context, listener net.Listener) error {
	readTimeout := cmp.Or(r.ReadTimeout, 10*time.Second)
	httpServer := &http.Server{
		Handler: newServer(r, readTimeout), ErrorLog: slog.NewLogLogger(r.Log.Handler(), slog.LevelWarn), ConnContext: withConn,
		MaxHeaderBytes: 64 << 10, ReadTimeout: readTimeout, WriteTimeout: 2*time.Minute + r.SinkTimeout, IdleTimeout: idleTimeout,
	}
	listener = LimitConnections(listener, connectionLimit())
	if r.TLS != nil {
		listener = tls.NewListener(listener, r.TLS)
	}

	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	r.Log.Info("Stopping, once the requests under way are answered")
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 15*time.Second+max(r.SinkTimeout, 10*time.Second))
	defer cancel()
	if err := httpServer.Shutdown(ctx); err != nil {
		return fmt.Errorf("some requests were still unanswered: %w", err)
	}
	return nil
}

func newServer(r *Receiver, readTimeout time.Duration) *server {
	s, converting := &server{Receiver: r, limiters: map[string]bodyLimiter{}}, semaphore.NewWeighted(maxConvertingBytes)
	for _, route := range s.Routes {
		s.limiters[route.path] = bodyLimiter{semaphore.NewWeighted(maxLargeReads), converting, readTimeout}
		s.startCounters(route.path, http.StatusOK, http.StatusUnauthorized, http.StatusRequestTimeout, http.StatusRequestEntityTooLarge, http.StatusServiceUnavailable)
	}
	s.startCounters("none", http.StatusNotFound, http.StatusMethodNotAllowed)
	return s
}

// ServeHTTP picks the route itself. http.ServeMux would redirect a path with a doubled slash, and no vendor promises to
// follow a redirect.
func (s *server) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	segment, rest, _ := strings.Cut(cleanPath(request.URL.Path), "/")
	route := slices.IndexFunc(s.Routes, func(route Route) bool { return route.path == "/"+segment })
	isProbe := rest == "" && (segment == "healthz" || segment == "readyz")
	switch {
	case route >= 0 && request.Method == http.MethodPost:
		s.handleCallback(w, request, s.Routes[route], rest)
	case route >= 0:
		w.Header().Set("Allow", "POST")
		s.refuseRoute(w, request, segment, http.StatusMethodNotAllowed)
	case !isProbe:
		s.refuseRoute(w, request, s.hideToken(segment), http.StatusNotFound)
	case request.Method != http.MethodGet && request.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		s.refuseRoute(w, request, segment, http.StatusMethodNotAllowed)
	case segment == "readyz" && s.lastStoreFailed.Load():
		http.Error(w, "The last event could not be stored. The log says why.", http.StatusServiceUnavailable)
	default:
		fmt.Fprintln(w, "ok")
	}
}

// startCounters creates a route's counters at zero. Prometheus does not see the first increase of a counter that did
// not exist before.
func (s *server) startCounters(route string, statuses ...int) {
	for _, status := range statuses {
		s.Counter(route, status)
	}
}

// refuseRoute answers, logs and counts a request that matched no route. It logs only the first segment of the path, because
// the rest may be a token.
func (s *server) refuseRoute(w http.ResponseWriter, request *http.Request, segment string, status int) {
	s.Log.Warn("No such route", "method", truncate(request.Method), "path", "/"+truncate(segment), "status", status, "from", request.RemoteAddr)
	s.Counter("none", status).Inc()
	http.Error(w, http.StatusText(status), status)
}

// longHex matches part of any token of a key's, whatever its source.
var longHex = regexp.MustCompile(`[[:xdigit:]]{32}`)

// hideToken hides a first segment that reveals a token, as happens when a proxy strips the route's prefix.
func (s *server) hideToken(segment string) string {
	reveals := func(route Route) bool {
		return !route.isInHeader && route.secret.isRevealedBy(segment) || route.key.isRevealedBy(segment)
	}
	if longHex.MatchString(segment) || slices.ContainsFunc(s.Routes, reveals) {
		return "{token}"
	}
	return segment
}
