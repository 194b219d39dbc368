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

	"terraform-provider-subscriptions/internal/listen"
	"terraform-provider-subscriptions/internal/listen/receive"
)

const (
	CitrixHeader = "Basic citrix-secret"
	Token        = "path-secret"
	LoginBody    = `{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login"}`
)

// transcript is a buffer that a server can write while a test reads it.
type Buffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *Buffer) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

// Reset empties the buffer.
func (t *Buffer) Reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text.Reset()
}

func (t *Buffer) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// running is a receiver that serves until its test ends, and must then have logged no secret.
type Receiver struct {
	tb          testing.TB
	URL         string
	Output, Log Buffer
	// stop returns once the receiver has drained.
	Stop func() error
}

// start fills in what the receiver lacks: the routes of Citrix and TeamDrive, and an output in memory.
func StartReceiver(tb testing.TB, receiver receive.Receiver) *Receiver {
	tb.Helper()
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	r := &Receiver{tb: tb, URL: "http://" + listener.Addr().String()}
	receiver.Log = slog.New(slog.NewTextHandler(&r.Log, nil))
	receiver.Routes = append(receiver.Routes, receive.Citrix(receive.NewSecret(CitrixHeader)), receive.TeamDrive(receive.NewSecret(Token)))
	receiver.Counter = func(string, int) prometheus.Counter {
		return prometheus.NewCounter(prometheus.CounterOpts{Name: "unused"})
	}
	if receiver.Sinks == nil {
		receiver.Sinks = []receive.Sink{listen.Batched(listen.StreamOutput(&r.Output).Append)}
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

// post returns the status, or 0 for no answer. The headers are names and values in turn.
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

func (r *Receiver) Post(path, body string, headers ...string) int {
	return Post(context.Background(), &http.Transport{DisableKeepAlives: true}, r.URL+path, strings.NewReader(body), headers...)
}

func (r *Receiver) PostCitrix(body string) int {
	return r.Post("/citrix", body, "Authorization", CitrixHeader)
}

// events has the official SDK read and validate each line.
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

func (r *Receiver) Events() []event.Event { return ParseEvents(r.tb, r.Output.String()) }
