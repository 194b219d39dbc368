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

	"terraform-provider-subscriptions/internal/cloudevent"
)

// requestError is a fault in the caller's request, and is answered with its status. Any other error is answered with
// 503, which asks the caller to retry.
type requestError struct {
	status int
	reason string
}

func (r requestError) Error() string { return r.reason }

// storeError is a sink's failure to store or forward an event.
type storeError struct {
	error
	eventID string
}

func unauthorized(format string, args ...any) error {
	return requestError{http.StatusUnauthorized, fmt.Sprintf(format, args...)}
}

// handleCallback answers one callback. It never logs the path or a header, because either can hold the secret.
func (s *server) handleCallback(w http.ResponseWriter, request *http.Request, route Route, restOfPath string) {
	err := s.receive(w, request, route, restOfPath)
	status := http.StatusOK
	if refused, ok := errors.AsType[requestError](err); ok {
		status = refused.status
		s.Log.Warn("Refused a callback", "route", route.path, "status", status, "from", request.RemoteAddr, "reason", err)
		defer writeRefusal(w, request, status)
	} else if err != nil {
		status = http.StatusServiceUnavailable
		log := s.Log
		if failed, ok := errors.AsType[storeError](err); ok {
			log = log.With("id", failed.eventID)
		}
		log.Error("Could not take a callback", "route", route.path, "status", status, "reason", err)
		http.Error(w, "Try again later.", status)
	}
	s.Counter(route.path, status).Inc()
}

// writeRefusal sends the reply at once, and then discards the request's body for up to a second. Closing the
// connection while the caller is still sending would reset it before the caller had read the reply.
func writeRefusal(w http.ResponseWriter, request *http.Request, status int) {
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

// receive authenticates a callback, converts it to an event, and stores the event.
func (s *server) receive(w http.ResponseWriter, request *http.Request, route Route, restOfPath string) error {
	// Carry on if the caller disconnects, because it may never send this event again.
	ctx, arrival := context.WithoutCancel(request.Context()), time.Now()
	limiter := s.limiters[route.path]
	sender, err := route.authenticate(request.Header.Get("Authorization"), restOfPath)
	if err != nil {
		return err
	}
	// Only a caller that has shown a secret keeps its connection while the body is read. On a route with no secret,
	// anyone can get this far, and could otherwise hold connections open by sending slowly.
	setBusy(ctx, route.needsSecret())
	defer setBusy(ctx, false)
	body, release, err := limiter.read(w, request)
	defer release()
	if err != nil {
		return err
	}
	setBusy(ctx, true)
	if route.verify != nil {
		if err := route.verify(ctx, request.Header, body); err != nil {
			return err
		}
	}

	body, release, err = limiter.unpack(body)
	defer release()
	if err != nil {
		return err
	}
	release, err = limiter.reserveMemory(body)
	defer release()
	if err != nil {
		return err
	}
	event, err := route.toEvent(callback{sender, body, request.Header.Get("Content-Type"), arrival})
	if err != nil {
		s.Log.Warn("Kept a callback as it came", "type", event.Type, "id", event.ID, "source", truncate(event.Source), "reason", err)
	}
	if s.Heard != nil {
		s.Heard(truncate(event.Source), arrival)
	}
	if !s.Quiet {
		s.Log.LogAttrs(ctx, slog.LevelInfo, "Received an event", slog.String("type", truncate(event.Type)), slog.String("id", event.ID), slog.String("source", truncate(event.Source)))
	}
	line, err := event.Line()
	if err != nil {
		return err
	}
	if err := s.store(ctx, event, line); err != nil {
		return storeError{err, event.ID}
	}
	return nil
}

// store passes the event to all sinks concurrently. Each sink gets the event even if another fails or stalls, because
// Citrix sends each event only once.
func (s *server) store(ctx context.Context, event cloudevent.Event, line []byte) error {
	failures := make([]error, len(s.Sinks))
	var others sync.WaitGroup
	for i, sink := range s.Sinks[1:] {
		others.Go(func() { failures[i+1] = sink(ctx, event, line) })
	}
	failures[0] = s.Sinks[0](ctx, event, line)
	others.Wait()

	err := errors.Join(failures...)
	s.lastStoreFailed.Store(err != nil)
	return err
}

// truncate limits the length of a caller's text, for the log.
func truncate(text string) string { return text[:min(len(text), 200)] }
