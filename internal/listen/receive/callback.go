package receive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strconv"
	"sync"
	"time"
)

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
func (s *serving) answer(w http.ResponseWriter, request *http.Request, route Route, limit bodyLimit) {
	err := s.receive(w, request, route, limit)
	status := http.StatusOK
	if refused, ok := errors.AsType[refusal](err); ok {
		status = refused.status
		s.Log.Warn("Refused a callback", "route", route.path, "status", status, "from", request.RemoteAddr, "reason", err)
		defer refuse(w, request, status)
	} else if err != nil {
		status = http.StatusServiceUnavailable
		s.Log.Error("Could not take a callback", "route", route.path, "status", status, "reason", err)
		http.Error(w, "Try again later.", status)
	}
	s.Counter(route.path, status).Inc()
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

func (s *serving) receive(w http.ResponseWriter, request *http.Request, route Route, limit bodyLimit) error {
	// A caller who hangs up may never send this event again.
	ctx, arrival := context.WithoutCancel(request.Context()), time.Now()
	if err := route.admit(request); err != nil {
		return err
	}
	// With no secret on the route, anyone gets this far, and has proved nothing until the body is here.
	setBusy(ctx, route.token != nil || route.authorization != nil)
	defer setBusy(ctx, false)
	body, done, err := limit.read(w, request)
	defer done()
	if err != nil {
		return err
	}
	setBusy(ctx, true)
	if route.verify != nil {
		if err := route.verify(ctx, request.Header, body); err != nil {
			return err
		}
	}

	done, err = limit.work(body)
	defer done()
	if err != nil {
		return err
	}
	event, err := route.event(body, request.Header.Get("Content-Type"), arrival)
	if err != nil {
		s.Log.Warn("Kept a callback as it came", "type", event.Type, "id", event.ID, "reason", err)
	}
	if !s.Quiet {
		s.Log.LogAttrs(ctx, slog.LevelInfo, "Received an event", slog.String("type", clip(event.Type)), slog.String("id", event.ID))
	}
	line, err := event.line()
	if err != nil {
		return err
	}
	return s.store(ctx, line)
}

// store gives the event to all sinks at once. Each gets it even if another fails or stalls, as Citrix sends it only once.
func (s *serving) store(ctx context.Context, line []byte) error {
	failures := make([]error, len(s.Sinks))
	var others sync.WaitGroup
	for i, sink := range s.Sinks[1:] {
		others.Go(func() { failures[i+1] = sink(ctx, line) })
	}
	failures[0] = s.Sinks[0](ctx, line)
	others.Wait()

	err := errors.Join(failures...)
	s.failing.Store(err != nil)
	return err
}

// clip keeps a sender's text in a log line short.
func clip(text string) string { return text[:min(len(text), 200)] }
