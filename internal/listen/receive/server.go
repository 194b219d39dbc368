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
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/cloudevent"
)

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
	// Quiet leaves out the log line for each event.
	Quiet bool
	// TLS is nil for plain http.
	TLS *tls.Config
	// ReadTimeout is how long a caller may take to send a request. The default is 10 seconds.
	ReadTimeout time.Duration
}

// server is a Receiver and the state that it has while it serves.
type server struct {
	*Receiver
	// lastStoreFailed is true if a sink failed on the latest event. /readyz reports it.
	lastStoreFailed atomic.Bool
}

// Serve handles requests until the context ends, and then finishes those that are in progress.
func (r *Receiver) Serve(ctx context.Context, listener net.Listener) error {
	readTimeout := cmp.Or(r.ReadTimeout, 10*time.Second)
	httpServer := &http.Server{
		Handler: (&server{Receiver: r}).handler(readTimeout), ErrorLog: slog.NewLogLogger(r.Log.Handler(), slog.LevelWarn), ConnContext: withConn,
		MaxHeaderBytes: 64 << 10, ReadTimeout: readTimeout, WriteTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute,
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
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 25*time.Second)
	defer cancel()
	if err := httpServer.Shutdown(ctx); err != nil {
		return fmt.Errorf("some requests were still unanswered: %w", err)
	}
	return nil
}

func (s *server) handler(readTimeout time.Duration) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", s.ready)

	converting := semaphore.NewWeighted(maxConvertingBytes)
	for _, route := range s.Routes {
		limiter := bodyLimiter{semaphore.NewWeighted(maxLargeReads), converting, readTimeout}
		for _, path := range []string{route.path, route.path + "/{token...}"} {
			mux.HandleFunc("POST "+path, func(w http.ResponseWriter, request *http.Request) { s.handleCallback(w, request, route, limiter) })
		}
		s.startCounters(route.path, http.StatusOK, http.StatusUnauthorized, http.StatusRequestTimeout, http.StatusRequestEntityTooLarge, http.StatusServiceUnavailable)
	}
	s.startCounters("none", http.StatusNotFound, http.StatusMethodNotAllowed)

	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if mux.ServeHTTP(w, request); request.Pattern == "" {
			s.logUnknownRoute(mux, request)
		}
	})
}

// startCounters creates a route's counters at zero. Prometheus does not see the first increase of a counter that did
// not exist before.
func (s *server) startCounters(route string, statuses ...int) {
	for _, status := range statuses {
		s.Counter(route, status)
	}
}

func (s *server) ready(w http.ResponseWriter, _ *http.Request) {
	if s.lastStoreFailed.Load() {
		http.Error(w, "The last event could not be stored. The log says why.", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// logUnknownRoute logs and counts a request that matched no route. It logs only the first segment of the path, because
// the rest may be a token. It hides that segment too if it reveals a token, as happens when a proxy strips the route's
// prefix.
func (s *server) logUnknownRoute(mux *http.ServeMux, request *http.Request) {
	segment, _, _ := strings.Cut(strings.TrimLeft(request.URL.Path, "/"), "/")
	status := http.StatusNotFound
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		if _, pattern := mux.Handler(&http.Request{Method: method, URL: request.URL}); pattern != "" {
			status = http.StatusMethodNotAllowed
		}
	}
	if status == http.StatusNotFound && slices.ContainsFunc(s.Routes, func(route Route) bool { return route.token.isRevealedBy(segment) }) {
		segment = "{token}"
	}
	s.Log.Warn("No such route", "method", truncate(request.Method), "path", "/"+truncate(segment), "status", status, "from", request.RemoteAddr)
	s.Counter("none", status).Inc()
}
