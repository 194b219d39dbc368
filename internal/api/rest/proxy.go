package rest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
)

// proxy is the proxy that one variable names.
type proxy struct {
	variable string
	// Exactly one of url and invalid is set.
	url     *url.URL
	invalid *SetupError

	// works says that the proxy has let a request through, and has not refused the password since.
	works atomic.Bool
	// turn is held by the request that is trying the password.
	turn chan struct{}
}

func newProxy(variable, value string) *proxy {
	parsed, invalid := parseProxy(variable, value)
	return &proxy{variable: variable, url: parsed, invalid: invalid, turn: make(chan struct{}, 1)}
}

func (p *proxy) hasCredentials() bool { return p.url != nil && p.url.User != nil }

// takeTurn lets one request at a time try a password that is not known to work, because a few wrong ones can lock the
// user's account. endTurn may be called more than once.
func (p *proxy) takeTurn(ctx context.Context) (endTurn func(), err error) {
	if !p.hasCredentials() || p.works.Load() {
		return func() {}, nil
	}
	select {
	case p.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	endTurn = sync.OnceFunc(func() { <-p.turn })
	if p.works.Load() {
		endTurn()
	}
	return endTurn, nil
}

// tunnelError is a proxy's answer to CONNECT that may be different later.
type tunnelError string

func (e tunnelError) Error() string { return string(e) }

// checkTunnel returns the error for the proxy's answer to CONNECT. It leaves out the proxy's own words, which may
// echo the password.
func (p *proxy) checkTunnel(response *http.Response) error {
	status := response.StatusCode
	answer := strings.TrimSpace(fmt.Sprintf("the proxy in %s answered %d %s", p.variable, status, http.StatusText(status)))
	switch {
	case status == http.StatusOK:
		p.works.Store(true)
		return nil
	case status == http.StatusProxyAuthRequired:
		return p.authenticationRequired(response.Header)
	case isTemporaryStatus(status):
		return tunnelError(answer)
	default:
		return &SetupError{Cause: answer, Cure: "Ask whoever runs the proxy to allow this host. To reach it directly, add it to NO_PROXY, with commas between hosts."}
	}
}

// authenticationRequired explains a 407.
func (p *proxy) authenticationRequired(header http.Header) *SetupError {
	answer := "the proxy in " + p.variable + " answered 407"
	offered := strings.ToLower(strings.Join(header.Values("Proxy-Authenticate"), ","))
	switch {
	case offered != "" && !strings.Contains(offered, "basic"):
		return &SetupError{
			Cause:           answer + ", and does not offer Basic authentication",
			Cure:            "NTLM and Kerberos are not supported. Point " + p.variable + " at a local relay that signs in for you, such as Px or Cntlm.",
			refusedPassword: p.hasCredentials(),
		}
	case p.hasCredentials():
		return p.passwordRefused(answer + " to the user name and password")
	default:
		return &SetupError{Cause: answer + ", as it needs a user name and password", Cure: "Write " + p.variable + " as http://USER:PASSWORD@HOST:PORT."}
	}
}

func (p *proxy) passwordRefused(cause string) *SetupError {
	return &SetupError{Cause: cause, Cure: "Correct them in " + p.variable + ", where a % is written as %25.", refusedPassword: p.hasCredentials()}
}

// explain returns the cause and the cure if an error is the proxy's and a repeat cannot cure it, and otherwise nil.
func (p *proxy) explain(err error) *SetupError {
	operation, isOperation := errors.AsType[*net.OpError](err)
	isConnecting := isOperation && operation.Op == "proxyconnect"
	switch {
	case isConnecting && isNotTLS(err):
		return &SetupError{Cause: p.variable + " starts with https://, but the proxy does not speak TLS", Cure: "Start it with http://. Requests to https URLs stay encrypted."}
	case isConnecting:
		explanation := ExplainTLS(err)
		if explanation != nil {
			explanation.Cause = "at the proxy in " + p.variable + ", " + explanation.Cause
		}
		return explanation
	case isOperation && operation.Op == "socks connect" && strings.Contains(err.Error(), "authentication"): // it has no type
		return p.passwordRefused("the proxy in " + p.variable + " needs another user name and password")
	case IsCancelled(err), errors.As(err, new(tunnelError)):
		return nil
	case !hasProxyScheme(p.url) && !p.works.Load():
		return unknownProxyScheme(p.variable)
	default:
		return nil
	}
}
