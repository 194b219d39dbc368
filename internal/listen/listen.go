// Package listen receives the callbacks of Citrix Cloud, Partner Center and
// TeamDrive, authenticates them, and passes them on as CloudEvents.
package listen

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"time"
)

const maxBodyBytes = 1 << 20

// Sink takes an event, as one line of JSON. It returns nil only once the event is safe with it.
type Sink func(ctx context.Context, line []byte) error

// Receiver answers callbacks.
type Receiver struct {
	Routes []Route
	Sinks  []Sink
	Log    *slog.Logger
	// TLS is nil for plain http.
	TLS *tls.Config
	// Patience is how long a caller may take to send a request. It is 10 seconds by default.
	Patience time.Duration
}

// Serve answers until the context ends, and then finishes the requests that it has begun.
func (r *Receiver) Serve(ctx context.Context, listener net.Listener) error {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	for _, route := range r.Routes {
		for _, path := range []string{route.path, route.path + "/{token...}"} {
			mux.HandleFunc("POST "+path, func(w http.ResponseWriter, request *http.Request) { r.answer(w, request, route) })
		}
	}
	server := &http.Server{
		Handler: mux, ErrorLog: slog.NewLogLogger(r.Log.Handler(), slog.LevelWarn), MaxHeaderBytes: 64 << 10,
		ReadTimeout: cmp.Or(r.Patience, 10*time.Second), WriteTimeout: time.Minute, IdleTimeout: 2 * time.Minute,
	}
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

// refusal is the caller's fault. Any other error is ours, and asks for another try.
type refusal struct {
	status int
	reason string
}

func (r refusal) Error() string { return r.reason }

func unauthorized(format string, args ...any) error {
	return refusal{http.StatusUnauthorized, fmt.Sprintf(format, args...)}
}

// answer logs neither the path nor a header, as either can be the secret.
func (r *Receiver) answer(w http.ResponseWriter, request *http.Request, route Route) {
	err := r.receive(w, request, route)
	if refused, ok := errors.AsType[refusal](err); ok {
		r.Log.Warn("Refused a callback", "route", route.path, "status", refused.status, "from", request.RemoteAddr, "reason", err)
		refuse(w, request, refused.status)
	} else if err != nil {
		r.Log.Error("Could not take a callback", "route", route.path, "status", http.StatusServiceUnavailable, "reason", err)
		http.Error(w, "Try again later.", http.StatusServiceUnavailable)
	}
}

// refuse answers at once, and then reads on for a moment: closing on a caller
// who is still sending would reset the connection before they saw the answer.
func refuse(w http.ResponseWriter, request *http.Request, status int) {
	const text = "The receiver's log says why.\n"
	connection := http.NewResponseController(w)
	_ = connection.EnableFullDuplex()
	w.Header().Set("Connection", "close")
	w.Header().Set("Content-Length", strconv.Itoa(len(text)))
	w.WriteHeader(status)
	fmt.Fprint(w, text)
	if connection.Flush() == nil && connection.SetReadDeadline(time.Now().Add(time.Second)) == nil {
		_, _ = io.Copy(io.Discard, request.Body)
	}
}

func (r *Receiver) receive(w http.ResponseWriter, request *http.Request, route Route) error {
	arrival := time.Now()
	if err := route.admit(request); err != nil {
		return err
	}
	body, err := readBody(w, request)
	if err != nil {
		return err
	}
	// A caller who hangs up may never send this event again.
	ctx := context.WithoutCancel(request.Context())
	if route.verify != nil {
		if err := route.verify(ctx, request.Header, body); err != nil {
			return err
		}
	}

	event, err := route.event(body, request.Header.Get("Content-Type"), arrival)
	if err != nil {
		r.Log.Warn("Kept a callback as it came", "type", event.Type, "id", event.ID, "reason", err)
	}
	line, err := event.line()
	if err != nil {
		return err
	}
	// Each sink gets the event even if another fails, as Citrix sends it only once.
	for _, sink := range r.Sinks {
		err = errors.Join(err, sink(ctx, line))
	}
	return err
}

func readBody(w http.ResponseWriter, request *http.Request) ([]byte, error) {
	tooLarge := refusal{http.StatusRequestEntityTooLarge, "the body is over 1 MiB"}
	if request.ContentLength > maxBodyBytes {
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, request.Body, maxBodyBytes))
	if errors.As(err, new(*http.MaxBytesError)) {
		return nil, tooLarge
	}
	if err != nil {
		return nil, refusal{http.StatusRequestTimeout, "the body broke off or came too slowly"}
	}
	return body, nil
}
