package rest

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// forgettableConn drops all that is written to it once a load balancer has forgotten it.
type forgettableConn struct {
	net.Conn
	isForgotten func() bool
}

func (c forgettableConn) Write(data []byte) (int, error) {
	if c.isForgotten() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

// behindBalancer returns a transport to a new server, and a function that forgets the connections made so far.
func behindBalancer(t *testing.T, http2 bool, handler http.HandlerFunc) (_ *Transport, url string, forget func()) {
	t.Helper()
	server := httptest.NewUnstartedServer(handler)
	server.EnableHTTP2 = http2
	server.StartTLS()
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})

	var generation atomic.Int64
	transport := NewTransport(8)
	pool := transport.pool.Load()
	pool.TLSClientConfig = server.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	pool.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		madeIn := generation.Load()
		return forgettableConn{conn, func() bool { return generation.Load() != madeIn }}, err
	}
	return transport, server.URL, func() { generation.Add(1) }
}

func getBody(ctx context.Context, transport *Transport, url string, timeout time.Duration) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, _ := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	response, err := transport.RoundTrip(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func TestTransport_replacesAConnectionAfterATimeOut(t *testing.T) {
	t.Parallel()
	for protocol, http2 := range map[string]bool{"HTTP/1.1": false, "HTTP/2.0": true} {
		transport, url, forget := behindBalancer(t, http2, func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.Proto) })
		for range 2 {
			body, err := getBody(t.Context(), transport, url, 20*time.Second)
			require.NoError(t, err)
			require.Equal(t, protocol, body)

			forget()
			_, err = getBody(t.Context(), transport, url, 50*time.Millisecond)
			require.ErrorIs(t, err, context.DeadlineExceeded)
		}
	}
}

func TestTransport_aBodyThatTimesOutEndsNoOtherRequest(t *testing.T) {
	t.Parallel()
	arrived, release := make(chan struct{}), make(chan struct{})
	transport, url, _ := behindBalancer(t, true, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/slow":
			close(arrived)
			<-release
		case "/stalled":
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		}
		_, _ = io.WriteString(w, r.RemoteAddr)
	})
	slow := make(chan string)
	go func() {
		body, err := getBody(t.Context(), transport, url+"/slow", time.Minute)
		assert.NoError(t, err)
		slow <- body
	}()
	<-arrived

	_, err := getBody(t.Context(), transport, url+"/stalled", 200*time.Millisecond)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	next, err := getBody(t.Context(), transport, url, 20*time.Second)
	require.NoError(t, err)
	close(release)
	assert.NotEqual(t, <-slow, next, "the next request used the same connection")
}
