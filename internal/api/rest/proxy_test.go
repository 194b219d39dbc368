package rest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func environment(variables map[string]string) func(string) string {
	return func(name string) string { return variables[name] }
}

// fakeProxy answers every request itself, with the status that it holds.
type fakeProxy struct {
	address          string
	status, requests atomic.Int64
}

func startProxy(t *testing.T, status int, challenge string) *fakeProxy {
	t.Helper()
	p := &fakeProxy{}
	p.status.Store(int64(status))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		p.requests.Add(1)
		w.Header().Set("Proxy-Authenticate", challenge)
		w.WriteHeader(int(p.status.Load()))
	}))
	t.Cleanup(server.Close)
	p.address = server.Listener.Addr().String()
	return p
}

// transportThrough returns a transport with one proxy for both schemes, which dials nothing but that proxy.
func transportThrough(p *fakeProxy, prefix string) *Transport {
	transport := newTransport(8, environment(map[string]string{"HTTPS_PROXY": prefix + p.address, "http_proxy": prefix + p.address}))
	transport.pool.Load().DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		if address != p.address {
			return nil, errors.New("the request went past the proxy")
		}
		return new(net.Dialer).DialContext(ctx, network, address)
	}
	return transport
}

func TestParseProxy_acceptsWhatCanWork(t *testing.T) {
	t.Parallel()
	for value, want := range map[string]string{
		"proxy":                          "http://proxy",
		"proxy:3128":                     "http://proxy:3128",
		"httpproxy/":                     "http://httpproxy/",
		"kim:secret@10.0.0.1:3128":       "http://kim:secret@10.0.0.1:3128",
		"HTTP://kim:50%25off@[::1]:3128": "http://kim:50%25off@[::1]:3128",
		"http://kim@corp:p@ss@proxy:80/": "http://kim%40corp:p%40ss@proxy:80/",
		"socks5h://proxy":                "socks5h://proxy",
		"tcp://proxy:3128":               "tcp://proxy:3128",
		"http://:3128":                   "http://:3128",
	} {
		parsed, err := parseProxy("HTTPS_PROXY", value)
		require.Nil(t, err, value)
		assert.Equal(t, want, parsed.String())
	}
}

func TestParseProxy_namesTheCureAndNoPassword(t *testing.T) {
	t.Parallel()
	for value, cure := range map[string]string{
		"http://kim:secret%off@proxy:3128":  "% as %25",
		"kim:secret%@proxy:3128":            "% as %25",
		"http://kim:secret#1@proxy:3128":    "# as %23",
		"http://kim:2024/secret@proxy:3128": "/ as %2F",
		`http://CORP\kim:secret@proxy:3128`: `\ as %5C`,
		"http://kim:secret@proxy:port":      "http://HOST:PORT",
		"http://kim:secret@proxy:99999":     "http://HOST:PORT",
		"http://kim:secret":                 "http://HOST:PORT",
		`"http://kim:secret@proxy:3128"`:    "no quotes",
		"http:/proxy:3128":                  "http://HOST:PORT",
		"http://":                           "http://HOST:PORT",
		"htp://kim:secret@proxy":            "Start it with http://",
	} {
		_, err := parseProxy("https_proxy", value)
		require.NotNil(t, err, value)
		assert.Contains(t, err.Cause, "https_proxy", value)
		assert.Contains(t, err.Cure, cure, value)
		assert.NotContains(t, err.Error(), "secret", value)
	}
}

func TestParseProxy_noPasswordChangesTheHost(t *testing.T) {
	t.Parallel()
	random, symbols := rand.New(rand.NewPCG(1, 2)), []rune(`a19%/?#@:\ []é`) //nolint:gosec // a seeded test
	for range 5000 {
		var password strings.Builder
		for range random.IntN(6) {
			password.WriteRune(symbols[random.IntN(len(symbols))])
		}
		if parsed, err := parseProxy("HTTPS_PROXY", "http://kim:"+password.String()+"@proxy:3128"); err == nil {
			require.Equal(t, "proxy:3128", parsed.Host, password.String())
		}
	}
}

func TestProxies_applyOnlyWhereTheEnvironmentSays(t *testing.T) {
	t.Parallel()
	all := readProxies(environment(map[string]string{"HTTPS_PROXY": "a:%@b", "https_proxy": "other", "http_proxy": " proxy:80\r", "no_proxy": "a.test, .corp.test"}))
	for target, variable := range map[string]string{
		"https://b.test": "HTTPS_PROXY", "http://b.test": "http_proxy",
		"https://a.test": "", "https://in.corp.test": "", "https://127.0.0.1:8443": "", "http://localhost": "",
	} {
		parsed, _ := url.Parse(target)
		assert.Equal(t, variable, cmp.Or(all.forURL(parsed), &proxy{}).variable, target)
	}
	assert.Equal(t, "http://proxy:80", all.byScheme["http"].url.String())
	assert.Empty(t, readProxies(environment(map[string]string{"HTTPS_PROXY": " "})).byScheme)
	assert.Contains(t, readProxies(environment(map[string]string{"HTTPS_PROXY": " ", "https_proxy": "proxy"})).byScheme, "https")
}

func TestTransport_concurrentRequestsMeetAProxysRefusalOnce(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		prefix, target, challenge, want string
		status                          int
		requests                        int64
	}{
		{"kim:secret@", "https://a.test", "Basic", "Correct them in HTTPS_PROXY", 407, 1},
		{"kim:secret@", "http://a.test", "", "Correct them in http_proxy", 407, 1},
		{"kim:secret@", "https://a.test", "Negotiate, NTLM", "NTLM and Kerberos", 407, 1},
		{"kim:secret@", "https://a.test", "", "answered 403 Forbidden", 403, 1},
		{"kim:secret%@", "https://a.test", "", "%25", 200, 0},
		{"https://kim:secret@", "https://a.test", "", "the proxy does not speak TLS", 200, 0},
	} {
		p := startProxy(t, c.status, c.challenge)
		transport := transportThrough(p, c.prefix)
		var requests sync.WaitGroup
		for range 10 {
			requests.Go(func() {
				_, err := getBody(t.Context(), transport, c.target, time.Minute)
				if assert.ErrorAs(t, err, new(*SetupError), c.want) {
					assert.ErrorContains(t, err, c.want)
					assert.NotContains(t, err.Error(), "secret")
				}
			})
		}
		requests.Wait()
		assert.Equal(t, c.requests, p.requests.Load(), c.want)
	}
}

func TestTransport_aProxysOutageIsTemporary(t *testing.T) {
	t.Parallel()
	p := startProxy(t, http.StatusBadGateway, "")
	transport := transportThrough(p, "tcp://kim:secret@")
	for range 2 {
		_, err := getBody(t.Context(), transport, "https://a.test", time.Minute)
		require.EqualError(t, err, "the proxy in HTTPS_PROXY answered 502 Bad Gateway")
	}
	assert.EqualValues(t, 2, p.requests.Load())
}

func TestTransport_onlyAServerTriesARefusedPasswordAgain(t *testing.T) {
	t.Parallel()
	for _, recovers := range []bool{false, true} {
		p := startProxy(t, http.StatusProxyAuthRequired, "Basic")
		transport := transportThrough(p, "kim:secret@")
		transport.recovers = recovers
		_, first := getBody(t.Context(), transport, "http://a.test", time.Minute)
		require.Error(t, first)

		p.status.Store(http.StatusOK)
		_, err := getBody(t.Context(), transport, "http://b.test", time.Minute)
		require.Same(t, first, err, "the password is as wrong for another host")

		past := transport.failures["http_proxy"]
		transport.failures["http_proxy"] = pastFailure{past.err, past.time.Add(-passwordRetryInterval)}
		_, err = getBody(t.Context(), transport, "http://a.test", time.Minute)
		assert.Equal(t, recovers, err == nil)
	}
}

func TestProxy_explainsAProxyThatDoesNotSpeakHTTP(t *testing.T) {
	t.Parallel()
	assert.Contains(t, newProxy("HTTPS_PROXY", "socks4://proxy:1080").explain(io.ErrUnexpectedEOF).Cure, "socks5://")
	assert.Nil(t, newProxy("HTTPS_PROXY", "http://proxy:1080").explain(io.ErrUnexpectedEOF))
}
