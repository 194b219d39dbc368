package rest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-cleanhttp"
)

const (
	// IdleConnections to a host are enough for one client's ten concurrent calls, with room to spare.
	IdleConnections = 32
	// passwordRetryInterval is how long a transport for a server waits before it tries a refused proxy password again.
	passwordRetryInterval = 30 * time.Second
)

// Transport is the HTTP transport of every client in the binary. It chooses the proxy, and returns a *SetupError for
// a failure that a repeat cannot cure.
//
// A load balancer can forget a connection without closing it. Over HTTP/2, net/http would go on sending every request
// on that connection, and each would time out. So after a time-out, later requests use a new pool of connections.
// Requests in flight finish on the old one, whose connections close once they are idle.
type Transport struct {
	pool    atomic.Pointer[http.Transport]
	proxies proxies
	// recovers is set in a transport for a server.
	recovers bool

	mu sync.Mutex
	// failures holds a refused password under the proxy's variable, and any other failure under the request's host.
	failures map[string]pastFailure
}

type pastFailure struct {
	err  *SetupError
	time time.Time
}

// NewTransport returns a transport for one run, which keeps up to maxIdle connections to each host. After a
// *SetupError, later requests that would meet it fail with it at once.
func NewTransport(maxIdle int) *Transport { return newTransport(maxIdle, os.Getenv) }

// NewServerTransport is like NewTransport, for a program that must recover once a certificate or a proxy is put right.
// It remembers only a refused proxy password, and only for passwordRetryInterval.
func NewServerTransport(maxIdle int) *Transport {
	t := NewTransport(maxIdle)
	t.recovers = true
	return t
}

func newTransport(maxIdle int, getenv func(string) string) *Transport {
	t := &Transport{proxies: readProxies(getenv), failures: map[string]pastFailure{}}
	pool := cleanhttp.DefaultPooledTransport()
	pool.MaxIdleConns, pool.MaxIdleConnsPerHost = 0, maxIdle // 0 sets no limit on the total
	// Pings find a dead connection where no request times out, because the caller gives up first or waits much longer.
	pool.HTTP2 = &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 15 * time.Second}
	pool.Proxy = func(request *http.Request) (*url.URL, error) {
		if via := t.proxies.forURL(request.URL); via != nil {
			return via.url, nil
		}
		return nil, nil
	}
	pool.OnProxyConnectResponse = func(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
		return t.proxies.byScheme["https"].checkTunnel(response)
	}
	t.pool.Store(pool)
	return t
}

// CheckProxy returns a *SetupError if a request for the URL would need a proxy setting that cannot be parsed.
func CheckProxy(rawURL string) error {
	target, err := url.Parse(rawURL)
	if err != nil {
		return errors.New("the URL cannot be parsed")
	}
	if via := readProxies(os.Getenv).forURL(target); via != nil && via.invalid != nil {
		return via.invalid
	}
	return nil
}

// ProxySecrets returns what to redact from the reply to a plain http request, which the proxy may have written.
func (t *Transport) ProxySecrets() []string { return t.proxies.secrets() }

// RoundTrip implements http.RoundTripper.
func (t *Transport) RoundTrip(request *http.Request) (*http.Response, error) {
	via := t.proxies.forURL(request.URL)
	if via != nil {
		if via.invalid != nil {
			return notSent(request, via.invalid)
		}
		endTurn, err := via.takeTurn(request.Context())
		if err != nil {
			return notSent(request, err)
		}
		defer endTurn()
		if request.URL.Scheme == "https" { // the password is sent while connecting, so nobody need wait for the reply
			trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { endTurn() }}
			request = request.WithContext(httptrace.WithClientTrace(request.Context(), trace))
		}
	}
	if failure := t.recall(via, request.URL.Host); failure != nil {
		return notSent(request, failure)
	}

	response, err := t.send(request)
	if failure := findSetupError(via, response, err); failure != nil {
		if response != nil {
			_ = response.Body.Close()
		}
		t.remember(via, request.URL.Host, failure)
		return nil, failure
	}
	if via != nil && err == nil {
		via.works.Store(true)
	}
	return response, err
}

// notSent closes the request's body, as a RoundTripper must.
func notSent(request *http.Request, err error) (*http.Response, error) {
	if request.Body != nil {
		_ = request.Body.Close()
	}
	return nil, err
}

// findSetupError returns nil unless a request's outcome is a fault in the setup. via is nil for a direct request.
func findSetupError(via *proxy, response *http.Response, err error) *SetupError {
	if failure, ok := errors.AsType[*SetupError](err); ok {
		return failure
	}
	switch {
	case via == nil:
		return ExplainTLS(err)
	case err != nil:
		return cmp.Or(via.explain(err), ExplainTLS(err))
	case response.StatusCode == http.StatusProxyAuthRequired: // a plain http request has no tunnel for the proxy to refuse
		return via.authenticationRequired(response.Header)
	default:
		return nil
	}
}

func (t *Transport) remember(via *proxy, host string, failure *SetupError) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case failure.refusedPassword:
		via.works.Store(false)
		t.failures[via.variable] = pastFailure{failure, time.Now()}
	case !t.recovers:
		t.failures[host] = pastFailure{failure, time.Now()}
	}
}

// recall returns the earlier failure that a request would meet again, or nil.
func (t *Transport) recall(via *proxy, host string) *SetupError {
	t.mu.Lock()
	defer t.mu.Unlock()
	past, found := t.failures[host]
	if !found && via != nil {
		past = t.failures[via.variable]
	}
	if t.recovers && time.Since(past.time) >= passwordRetryInterval {
		return nil
	}
	return past.err
}

// send sends the request on the current pool of connections, and replaces that pool if the request times out.
func (t *Transport) send(request *http.Request) (*http.Response, error) {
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
