package sandbox

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"
)

var (
	errNotLoopback = errors.New("the sandbox delivers to loopback URLs only")
	errRealURL     = errors.New("the sandbox delivers nothing to the URL of a copied webhook")
)

// callbackSender sends the vendors' callbacks to webhook URLs.
type callbackSender struct {
	transport *http.Transport
	underWay  sync.WaitGroup
	ctx       context.Context
	stop      context.CancelFunc
	// realURLs are those of the copied webhooks, and do not change once the sandbox serves. They outlast the webhooks,
	// because a change to a webhook creates a new one with the same URL.
	realURLs map[string]bool
}

func newCallbackSender(ctx context.Context) *callbackSender {
	// A bare transport uses no proxy, and follows no redirect.
	c := &callbackSender{transport: &http.Transport{DisableKeepAlives: true}, realURLs: map[string]bool{}}
	c.ctx, c.stop = context.WithCancel(context.WithoutCancel(ctx))
	return c
}

// post returns the receiver's status, and the start of its answer.
func (c *callbackSender) post(target string, header http.Header, body []byte) (status int, answer string, err error) {
	if parsed, err := url.Parse(target); err != nil || !loopback(parsed.Hostname()) {
		return 0, "", errNotLoopback
	}
	if c.realURLs[target] {
		return 0, "", errRealURL
	}
	ctx, cancel := context.WithTimeout(c.ctx, 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target, bytes.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	request.Header = header.Clone()
	request.Header.Set("Content-Type", "application/json; charset=utf-8")

	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	start, _ := io.ReadAll(io.LimitReader(response.Body, 200))
	return response.StatusCode, string(start), nil
}

// close waits briefly for the callbacks that are being sent.
func (c *callbackSender) close() {
	defer c.stop()
	defer time.AfterFunc(2*time.Second, c.stop).Stop()
	c.underWay.Wait()
}

// AwaitCallbacks returns once every callback raised so far has been delivered, or given up.
func (s *Sandbox) AwaitCallbacks() { s.callbackSender.underWay.Wait() }

func loopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
