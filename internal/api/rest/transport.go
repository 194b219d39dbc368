package rest

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-cleanhttp"
)

// Transport is the HTTP transport of every client in the binary that reuses connections.
//
// A load balancer can forget a connection without closing it. Over HTTP/2, net/http would go on sending every request
// on that connection, and each would time out. So after a time-out, later requests use a new pool of connections.
// Requests in flight finish on the old one, whose connections close once they are idle.
type Transport struct {
	pool atomic.Pointer[http.Transport]
}

// NewTransport returns a transport that keeps up to maxIdle connections to each host.
func NewTransport(maxIdle int) *Transport {
	pool := cleanhttp.DefaultPooledTransport()
	pool.MaxIdleConnsPerHost = maxIdle
	// Pings find a dead connection where no request times out, because the caller gives up first or waits much longer.
	pool.HTTP2 = &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 15 * time.Second}
	t := &Transport{}
	t.pool.Store(pool)
	return t
}

// RoundTrip implements http.RoundTripper.
func (t *Transport) RoundTrip(request *http.Request) (*http.Response, error) {
	pool := t.pool.Load()
	onError := func() {
		timedOut := errors.Is(request.Context().Err(), context.DeadlineExceeded)
		if timedOut && t.pool.CompareAndSwap(pool, cloneWithoutConnections(pool)) {
			pool.CloseIdleConnections()
		}
	}
	response, err := pool.RoundTrip(request)
	if err != nil {
		onError()
		return nil, err
	}
	response.Body = bodyWithOnError{response.Body, onError}
	return response, nil
}

// cloneWithoutConnections clears TLSNextProto, through which a clone would share the HTTP/2 connections.
func cloneWithoutConnections(pool *http.Transport) *http.Transport {
	clone := pool.Clone()
	clone.TLSNextProto = nil
	return clone
}

// bodyWithOnError notices a time-out that comes while the reply's body is being read.
type bodyWithOnError struct {
	io.ReadCloser
	onError func()
}

func (b bodyWithOnError) Read(buffer []byte) (int, error) {
	n, err := b.ReadCloser.Read(buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		b.onError()
	}
	return n, err
}
