package forward

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"terraform-provider-subscriptions/internal/api/rest"
)

// HTTPConfig says where to post events, and how to prove who sends them.
type HTTPConfig struct {
	URL, UserAgent string
	// Authorization is called for each request. Its first value, if it has one, is sent as that header.
	Authorization func() []string
	// Signers each add a signature, as Standard Webhooks defines it.
	Signers []*standardwebhooks.Webhook
}

// ErrUserInURL is for a URL with a credential in it.
var ErrUserInURL = errors.New("it must have no user name")

// HTTP returns a target that posts each event to a URL.
func HTTP(config HTTPConfig) (Target, error) {
	target := config.URL
	parsed, err := url.Parse(target)
	if err != nil || !rest.IsAbsolute(parsed) {
		return nil, errors.New("it must be an absolute http or https URL, or nats://HOST:PORT/SUBJECT")
	}
	if parsed.User != nil {
		return nil, ErrUserInURL
	}
	if err := rest.CheckProxy(target); err != nil {
		return nil, err
	}
	transport := rest.NewServerTransport(64)

	return func(ctx context.Context, line []byte) error {
		// An Idempotency-Key with no value is not sent. It makes net/http retry the POST when a reused connection
		// turns out to be closed.
		header := http.Header{"Content-Type": {"application/cloudevents+json; charset=utf-8"}, "User-Agent": {config.UserAgent}, "Idempotency-Key": nil}
		if values := config.Authorization(); values != nil {
			header.Set("Authorization", values[0])
		}
		if err := sign(header, line, config.Signers); err != nil {
			return err
		}
		// The error names only the host, because the path or the query may be a secret.
		if err := post(ctx, transport, target, header, line); err != nil {
			return fmt.Errorf("forwarding to %s: %w", parsed.Host, err)
		}
		return nil
	}, nil
}

func sign(header http.Header, line []byte, signers []*standardwebhooks.Webhook) error {
	if len(signers) == 0 {
		return nil
	}
	id, now := EventID(line), time.Now()
	signatures := make([]string, len(signers))
	for i, signer := range signers {
		var err error
		if signatures[i], err = signer.Sign(id, now, line); err != nil {
			return err
		}
	}
	header.Set(standardwebhooks.HeaderWebhookID, id)
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return nil
}

// post calls the transport directly, because http.Client would follow redirects and put the URL in its errors.
func post(ctx context.Context, transport *rest.Transport, target string, header http.Header, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header = header

	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	reply, _ := io.ReadAll(io.LimitReader(response.Body, 64<<10)) // reading the body also lets the connection be reused
	if response.StatusCode/100 == 2 {
		return nil
	}

	secrets := append(transport.ProxySecrets(), rest.ReceiverSecrets(target, header.Get("Authorization"))...)
	reason := rest.Redact(string(reply), secrets)
	return targetError{
		error:      errors.New(strings.TrimSuffix(fmt.Sprintf("it answered %d: %.300s", response.StatusCode, reason), ": ")),
		refused:    slices.Contains([]int{http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity}, response.StatusCode),
		retryAfter: rest.RetryAfter(response.Header, time.Now()),
	}
}
