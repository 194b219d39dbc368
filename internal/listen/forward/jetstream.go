package forward

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// ackTimeout is short because a message sent to a leader that has just stopped gets no reply, and must be sent
	// again. The stream drops duplicates by their ID.
	ackTimeout = 2 * time.Second
	// maxTypeBytes limits how much of an event's type goes into the subject. The server closes the connection if a
	// subject is too long.
	maxTypeBytes = 200
	// errCodeTooLarge is JetStream's error code for a message larger than the stream's max_msg_size.
	errCodeTooLarge jetstream.ErrorCode = 10054
)

var (
	validSubject      = regexp.MustCompile(`^[^\s.*>/]+(\.[^\s.*>/]+)*$`)
	invalidTokenChars = regexp.MustCompile(`[^A-Za-z0-9_-]`)
)

// IsJetStream reports whether a --forward URL names a NATS server.
func IsJetStream(target string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(target), "://")
	return scheme == "nats" || scheme == "tls"
}

// JetStream publishes events to a NATS stream.
type JetStream struct {
	host, subject string
	connection    *nats.Conn
	client        jetstream.JetStream
}

// NewJetStream returns at once, and keeps trying to connect in the background. The credentials file is read again for
// each connection.
func NewJetStream(target, credentialsFile, name string, log *slog.Logger) (*JetStream, error) {
	parsed, err := url.Parse(target)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.RawQuery != "" || !validSubject.MatchString(strings.Trim(parsed.Path, "/")):
		return nil, errors.New("it must be nats://HOST:PORT/SUBJECT, with no wildcard or space in the subject, such as nats://127.0.0.1:4222/events")
	case parsed.User != nil:
		return nil, errors.New("it must have no user name; name a credentials file in LISTEN_NATS_CREDENTIALS_FILE")
	}

	options := []nats.Option{
		nats.Name(name), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.ReconnectWait(time.Second / 2), nats.IgnoreAuthErrorAbort(),
		// Turn off the client's buffer. A message buffered while the server is down would be sent later, after its
		// caller had been told that it failed.
		nats.ReconnectBufSize(-1), nats.PingInterval(5 * time.Second),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "reason", err) }),
	}
	if credentialsFile != "" {
		options = append(options, nats.UserCredentials(credentialsFile))
	}
	j := &JetStream{host: parsed.Host, subject: strings.Trim(parsed.Path, "/")}
	if j.connection, err = nats.Connect(parsed.Scheme+"://"+parsed.Host, options...); err != nil {
		return nil, err
	}
	j.client, err = jetstream.New(j.connection)
	return j, err
}

// Close ends the connection.
func (j *JetStream) Close() { j.connection.Close() }

// Publish is a Target. It retries for long enough to outlast the election of a new stream leader.
func (j *JetStream) Publish(ctx context.Context, line []byte) error {
	event, _ := parseHeader(line)
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout-time.Second/2)
	defer cancel()
	for {
		retry, err := j.publishOnce(ctx, event, line)
		if err == nil {
			return nil
		}
		if !retry || rest.Sleep(ctx, time.Second/5) != nil {
			return fmt.Errorf("publishing to %s: %w", j.host, err)
		}
	}
}

// publishOnce publishes the event once. With an error, retry says whether another attempt may succeed soon.
func (j *JetStream) publishOnce(ctx context.Context, event eventHeader, line []byte) (retry bool, err error) {
	if !j.connection.IsConnected() {
		return true, errors.Join(errors.New("there is no connection; check the server, and LISTEN_NATS_CREDENTIALS_FILE"), j.connection.LastError())
	}
	ctx, cancel := context.WithTimeout(ctx, ackTimeout)
	defer cancel()
	message := &nats.Msg{Subject: j.subject + "." + subjectOf(event.Type), Data: bytes.TrimSpace(line), Header: nats.Header{"Content-Type": {"application/cloudevents+json"}}}
	_, err = j.client.PublishMsg(ctx, message, jetstream.WithMsgID(event.ID), jetstream.WithRetryAttempts(0))

	apiErr, isAPIErr := errors.AsType[*jetstream.APIError](err)
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, and the server takes %d; raise max_payload in its configuration", len(line), j.connection.MaxPayload())}
	case isAPIErr && apiErr.ErrorCode == errCodeTooLarge:
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, which is over the stream's limit; raise its max_msg_size", len(line))}
	case errors.Is(err, jetstream.ErrNoStreamResponse):
		return j.diagnoseNoResponse(ctx, message.Subject, err)
	default:
		return true, err
	}
}

// diagnoseNoResponse finds out why no stream replied: the stream is missing, JetStream is off, or the stream has no
// leader at the moment.
func (j *JetStream) diagnoseNoResponse(ctx context.Context, subject string, publishErr error) (retry bool, err error) {
	switch _, err := j.client.StreamNameBySubject(ctx, subject); {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		return false, fmt.Errorf("no stream takes the subject; create one, as with: nats stream add EVENTS --subjects '%s.>' --defaults", j.subject)
	case errors.Is(err, nats.ErrNoResponders), errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return true, fmt.Errorf("JetStream does not answer; start the server with -js, and create a stream for '%s.>'", j.subject)
	default:
		return true, publishErr
	}
}

// subjectOf converts an event's type to subject tokens. The type contains text from the caller, so wildcards, spaces
// and other special characters are replaced.
func subjectOf(eventType string) string {
	tokens := strings.Split(eventType[:min(len(eventType), maxTypeBytes)], ".")
	for i, token := range tokens {
		if tokens[i] = invalidTokenChars.ReplaceAllString(token, "_"); token == "" {
			tokens[i] = "_"
		}
	}
	return strings.Join(tokens, ".")
}
