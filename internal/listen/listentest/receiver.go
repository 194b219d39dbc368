// Package listentest holds what the tests of listen and its parts share: a receiver in the test's
// process, the real command, and stand-ins for Microsoft's servers and for forward targets.
package listentest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cloudevents/sdk-go/v2/event"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/token"
)

// The secrets that receivers accept, and a valid Citrix callback. Every secret in these tests ends in "-secret", so
// that a log can be searched for leaks.
const (
	CitrixHeader = "Basic citrix-secret"
	Token        = "path-secret"
	Key          = "a-key-of-at-least-32-characters-secret"
	LoginBody    = `{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login"}`
)

// TokenOf returns the token that Key gives a source.
func TokenOf(source string) string { return token.Make(Key, source) }

// Buffer is a buffer that a server can write while a test reads it.
type Buffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

// Reset empties the buffer.
func (b *Buffer) Reset() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.text.Reset()
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// Receiver is a receiver in the test's process. It serves until the test ends, and fails the test if it has logged a
// secret.
type Receiver struct {
	tb          testing.TB
	URL         string
	Output, Log Buffer
	// Stop stops the receiver, and returns once its requests are finished.
	Stop func() error
}

// StartReceiver adds the Citrix and TeamDrive routes to a receiver, and starts it. If the receiver has no sinks, its
// events go to Output.
func StartReceiver(tb testing.TB, receiver receive.Receiver) *Receiver {
	tb.Helper()
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	r := &Receiver{tb: tb, URL: "http://" + listener.Addr().String()}
	receiver.Log = slog.New(slog.NewTextHandler(&r.Log, nil))
	receiver.Routes = append(receiver.Routes, receive.Citrix(receive.NewSecret(CitrixHeader), nil), receive.TeamDrive(receive.NewSecret(Token), nil))
	receiver.Counter = func(string, int) prometheus.Counter {
		return prometheus.NewCounter(prometheus.CounterOpts{Name: "unused"})
	}
	if receiver.Sinks == nil {
		receiver.Sinks = []receive.Sink{receive.ForEveryEvent(listen.Batched("the output", diskfile.Stream(&r.Output).Append))}
	}

	ctx, cancel := context.WithCancel(tb.Context())
	served := make(chan error, 1)
	go func() { served <- receiver.Serve(ctx, listener) }()
	r.Stop = sync.OnceValue(func() error {
		cancel()
		return <-served
	})
	tb.Cleanup(func() {
		assert.NoError(tb, r.Stop())
		assert.NotContains(tb, r.Log.String(), "-secret")
	})
	return r
}

// Post sends a request, and returns the status, or 0 if there is no reply. headers are alternating names and values.
func Post(ctx context.Context, transport http.RoundTripper, url string, body io.Reader, headers ...string) int {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, body)
	if err != nil {
		return 0
	}
	for header := range slices.Chunk(headers, 2) {
		request.Header.Set(header[0], header[1])
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0
	}
	defer response.Body.Close()
	return response.StatusCode
}

// Post sends a request to a path, and returns the status.
func (r *Receiver) Post(path, body string, headers ...string) int {
	return Post(context.Background(), &http.Transport{DisableKeepAlives: true}, r.URL+path, strings.NewReader(body), headers...)
}

// PostCitrix sends an authenticated Citrix callback, and returns the status.
func (r *Receiver) PostCitrix(body string) int {
	return r.Post("/citrix", body, "Authorization", CitrixHeader)
}

// ParseEvents parses and validates each line with the official CloudEvents SDK.
func ParseEvents(t assert.TestingT, lines string) []event.Event {
	var all []event.Event
	for line := range strings.Lines(lines) {
		var read event.Event
		assert.NoError(t, json.Unmarshal([]byte(line), &read), line)
		assert.NoError(t, read.Validate(), line)
		assert.True(t, strings.HasSuffix(line, "\n"))
		all = append(all, read)
	}
	return all
}

// Events returns the events in Output.
func (r *Receiver) Events() []event.Event { return ParseEvents(r.tb, r.Output.String()) }
