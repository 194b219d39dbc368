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
	// A publication to a leader that has just gone gets no answer, so it is soon made again. The stream drops the duplicate.
	ackWait = 2 * time.Second
	// The server closes a connection over a subject that is too long.
	longestType = 200
	// errCodeTooLarge is JetStream's refusal of a message over the stream's max_msg_size.
	errCodeTooLarge jetstream.ErrorCode = 10054
)

var (
	plainSubject = regexp.MustCompile(`^[^\s.*>/]+(\.[^\s.*>/]+)*$`)
	unfitInToken = regexp.MustCompile(`[^A-Za-z0-9_-]`)
)

// IsJetStream reports whether a --forward URL is a NATS server's.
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

// NewJetStream connects in the background, for as long as it takes. The credentials file is read at each connection.
func NewJetStream(target, credentialsFile, name string, log *slog.Logger) (*JetStream, error) {
	parsed, err := url.Parse(target)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.RawQuery != "" || !plainSubject.MatchString(strings.Trim(parsed.Path, "/")):
		return nil, errors.New("it must be nats://HOST:PORT/SUBJECT, with no wildcard or space in the subject, such as nats://127.0.0.1:4222/events")
	case parsed.User != nil:
		return nil, errors.New("it must have no user name; name a credentials file in LISTEN_NATS_CREDENTIALS_FILE")
	}

	options := []nats.Option{
		nats.Name(name), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.ReconnectWait(time.Second / 2), nats.IgnoreAuthErrorAbort(),
		// Nothing waits in the client while the server is away: it would be sent after its sender was told that it failed.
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

// Publish is a Sink. It rides out the election of a new leader.
func (j *JetStream) Publish(ctx context.Context, line []byte) error {
	event, _ := headingOf(line)
	ctx, cancel := context.WithTimeout(ctx, forwardLimit-time.Second/2)
	defer cancel()
	for {
		again, err := j.attempt(ctx, event, line)
		if err == nil {
			return nil
		}
		if !again || rest.Sleep(ctx, rest.SystemClock{}, time.Second/5) != nil {
			return fmt.Errorf("publishing to %s: %w", j.host, err)
		}
	}
}

func (j *JetStream) attempt(ctx context.Context, event heading, line []byte) (again bool, err error) {
	if !j.connection.IsConnected() {
		return true, errors.Join(errors.New("there is no connection; check the server, and LISTEN_NATS_CREDENTIALS_FILE"), j.connection.LastError())
	}
	ctx, cancel := context.WithTimeout(ctx, ackWait)
	defer cancel()
	message := &nats.Msg{Subject: j.subject + "." + subjectOf(event.Type), Data: bytes.TrimSpace(line), Header: nats.Header{"Content-Type": {"application/cloudevents+json"}}}
	_, err = j.client.PublishMsg(ctx, message, jetstream.WithMsgID(event.ID), jetstream.WithRetryAttempts(0))

	answer, answered := errors.AsType[*jetstream.APIError](err)
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, and the server takes %d; raise max_payload in its configuration", len(line), j.connection.MaxPayload())}
	case answered && answer.ErrorCode == errCodeTooLarge:
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, which is over the stream's limit; raise its max_msg_size", len(line))}
	case errors.Is(err, jetstream.ErrNoStreamResponse):
		return j.explainSilence(ctx, message.Subject, err)
	default:
		return true, err
	}
}

// explainSilence tells a stream that is missing from one that has no leader just now.
func (j *JetStream) explainSilence(ctx context.Context, subject string, silence error) (again bool, err error) {
	switch _, err := j.client.StreamNameBySubject(ctx, subject); {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		return false, fmt.Errorf("no stream takes the subject; create one, as with: nats stream add EVENTS --subjects '%s.>' --defaults", j.subject)
	case errors.Is(err, nats.ErrNoResponders), errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return true, fmt.Errorf("JetStream does not answer; start the server with -js, and create a stream for '%s.>'", j.subject)
	default:
		return true, silence
	}
}

// subjectOf makes an event's type, which holds a sender's text, into plain tokens of a subject.
func subjectOf(eventType string) string {
	tokens := strings.Split(eventType[:min(len(eventType), longestType)], ".")
	for i, token := range tokens {
		if tokens[i] = unfitInToken.ReplaceAllString(token, "_"); token == "" {
			tokens[i] = "_"
		}
	}
	return strings.Join(tokens, ".")
}
