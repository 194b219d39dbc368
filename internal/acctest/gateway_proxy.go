package acctest

import (
	"encoding/base64"
	"io"
	"net"
	"net/http"
	"net/http/httptest"

	"github.com/stretchr/testify/assert"
)

// ProxyPassword is what the proxy of BehindProxy asks for.
const ProxyPassword = "proxy-password-41d7"

// BehindProxy makes the gateway reachable only through a CONNECT proxy on loopback, which refuses every other host. Go
// never uses a proxy for a loopback address, so the provider is given gatewayName instead of the gateway's address.
func (g *Gateway) BehindProxy() *Gateway {
	w := g.workspace
	const credentials = "terraform:" + ProxyPassword
	proxy := httptest.NewServer(http.HandlerFunc(func(reply http.ResponseWriter, r *http.Request) {
		switch {
		case r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte(credentials)):
			reply.WriteHeader(http.StatusProxyAuthRequired)
		case r.Method != http.MethodConnect || r.Host != gatewayName+":443":
			reply.WriteHeader(http.StatusForbidden)
		default:
			assert.NoError(w.tb, g.tunnel(reply, r))
		}
	}))
	w.tb.Cleanup(proxy.Close)

	w.redirect(g.server.URL, "https://"+gatewayName)
	w.Env["HTTPS_PROXY"] = "http://" + credentials + "@" + proxy.Listener.Addr().String()
	w.Env["https_proxy"], w.Env["NO_PROXY"], w.Env["no_proxy"] = "", "", ""
	return g
}

// tunnel copies bytes between the caller and the gateway, until either closes its connection.
func (g *Gateway) tunnel(reply http.ResponseWriter, r *http.Request) error {
	gateway, err := new(net.Dialer).DialContext(r.Context(), "tcp", g.server.Listener.Addr().String())
	if err != nil {
		return err
	}
	defer gateway.Close() //nolint:errcheck // nothing is left to send
	caller, buffered, err := http.NewResponseController(reply).Hijack()
	if err != nil {
		return err
	}
	defer caller.Close() //nolint:errcheck // nothing is left to send
	if _, err := io.WriteString(caller, "HTTP/1.1 200 Connection established\r\n\r\n"); err != nil {
		return err
	}

	ended := make(chan struct{}, 2)
	relay := func(to io.Writer, from io.Reader) {
		_, _ = io.Copy(to, from) // a provider that exits resets its connections
		ended <- struct{}{}
	}
	go relay(gateway, buffered.Reader)
	go relay(caller, gateway)
	<-ended
	return nil
}
