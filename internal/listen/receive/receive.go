// Package receive receives the callbacks of Citrix Cloud, Partner Center and
// TeamDrive, authenticates them, and passes them on as CloudEvents.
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
)

// Sink takes an event, as one line of JSON. It returns nil only once the event is safe with it.
type Sink func(ctx context.Context, line []byte) error

// Receiver answers callbacks.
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
	// Patience is how long a caller may take to send a request. It is 10 seconds by default.
	Patience time.Duration
}

// serving is a Receiver at work.
type serving struct {
	*Receiver
	// failing says that the last attempt to store an event failed.
	failing atomic.Bool
}

// Serve answers until the context ends, and then finishes the requests that it has begun.
func (r *Receiver) Serve(ctx context.Context, listener net.Listener) error {
	patience := cmp.Or(r.Patience, 10*time.Second)
	server := &http.Server{
		Handler: (&serving{Receiver: r}).handler(patience), ErrorLog: slog.NewLogLogger(r.Log.Handler(), slog.LevelWarn), ConnContext: withGuest,
		MaxHeaderBytes: 64 << 10, ReadTimeout: patience, WriteTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute,
	}
	listener = LimitConnections(listener, connectionLimit())
	if r.TLS != nil {
		listener = tls.NewListener(listener, r.TLS)
	}

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	r.Log.Info("Stopping, once the requests under way are answered")
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 25*time.Second)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		return fmt.Errorf("some requests were still unanswered: %w", err)
	}
	return nil
}

func (s *serving) handler(patience time.Duration) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", s.ready)

	working := semaphore.NewWeighted(workingBytes)
	for _, route := range s.Routes {
		limit := bodyLimit{semaphore.NewWeighted(largeReaders), working, patience}
		for _, path := range []string{route.path, route.path + "/{token...}"} {
			mux.HandleFunc("POST "+path, func(w http.ResponseWriter, request *http.Request) { s.answer(w, request, route, limit) })
		}
		// An alert on an increase sees it only in a counter that was there before.
		for _, status := range []int{http.StatusOK, http.StatusUnauthorized, http.StatusServiceUnavailable} {
			s.Counter(route.path, status)
		}
	}

	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if mux.ServeHTTP(w, request); request.Pattern == "" {
			s.noRoute(mux, request)
		}
	})
}

func (s *serving) ready(w http.ResponseWriter, _ *http.Request) {
	if s.failing.Load() {
		http.Error(w, "The last event could not be stored. The log says why.", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// noRoute logs the first segment of the path alone, as the rest may be a token. So may that, if a proxy has cut the route off.
func (s *serving) noRoute(mux *http.ServeMux, request *http.Request) {
	segment, _, _ := strings.Cut(strings.TrimLeft(request.URL.Path, "/"), "/")
	status := http.StatusNotFound
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		if _, pattern := mux.Handler(&http.Request{Method: method, URL: request.URL}); pattern != "" {
			status = http.StatusMethodNotAllowed
		}
	}
	if status == http.StatusNotFound && slices.ContainsFunc(s.Routes, func(route Route) bool { return route.token.showsIn(segment) }) {
		segment = "{token}"
	}
	s.Log.Warn("No such route", "method", clip(request.Method), "path", "/"+clip(segment), "status", status, "from", request.RemoteAddr)
	s.Counter("none", status).Inc()
}
