package receive_test

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// pipeListener accepts one connection that is in memory, so that a test can run on synctest's clock.
type pipeListener struct {
	connections chan net.Conn
	closeOnce   sync.Once
}

func (l *pipeListener) Accept() (net.Conn, error) {
	if connection, ok := <-l.connections; ok {
		return connection, nil
	}
	return nil, net.ErrClosed
}

func (l *pipeListener) Close() error {
	l.closeOnce.Do(func() { close(l.connections) })
	return nil
}

func (*pipeListener) Addr() net.Addr { return &net.TCPAddr{} }

// serveOnPipe returns a function that sends a callback, always over the same connection, and the result of Serve.
func serveOnPipe(ctx context.Context, sinkTakes time.Duration) (post func() int, served <-chan error) {
	receiver := receive.Receiver{
		Routes: []receive.Route{receive.TeamDrive(receive.NewSecret(listentest.Token), nil)}, Log: slog.New(slog.DiscardHandler), SinkTimeout: sinkTakes,
		Counter: func(string, int) prometheus.Counter {
			return prometheus.NewCounter(prometheus.CounterOpts{Name: "unused"})
		},
		Sinks: []receive.Sink{receive.ForEveryEvent(func(ctx context.Context, _ []byte) error {
			time.Sleep(sinkTakes)
			return ctx.Err()
		})},
	}
	client, server := net.Pipe()
	listener, result := &pipeListener{connections: make(chan net.Conn, 1)}, make(chan error, 1)
	listener.connections <- server
	go func() { result <- receiver.Serve(ctx, listener) }()

	isUsed := false
	transport := &http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) {
		if isUsed {
			return nil, io.ErrClosedPipe
		}
		isUsed = true
		return client, nil
	}}
	return func() int {
		return listentest.Post(context.WithoutCancel(ctx), transport, "http://127.0.0.1/teamdrive/"+listentest.Token, strings.NewReader(newUser))
	}, result
}

func TestReceiver_seesASlowForwardThroughWhenStopped(t *testing.T) {
	t.Parallel()
	for _, takes := range []time.Duration{time.Minute, 10 * time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			ctx, stop := context.WithTimeout(t.Context(), time.Second)
			defer stop()
			post, served := serveOnPipe(ctx, takes)
			assert.Equal(t, http.StatusOK, post())
			assert.NoError(t, <-served)
		})
	}
}

func TestReceiver_keepsAnIdleConnectionLongerThanALoadBalancerDoes(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		post, served := serveOnPipe(ctx, 0)
		require.Equal(t, http.StatusOK, post())
		time.Sleep(11 * time.Minute)
		assert.Equal(t, http.StatusOK, post())
		stop()
		assert.NoError(t, <-served)
	})
}
