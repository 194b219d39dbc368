package forward

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/cloudevent"
)

const (
	// ackTimeout is short because a message sent to a leader that has just stopped gets no reply, and must be sent
	// again. The stream drops duplicates by their ID.
	ackTimeout = 2 * time.Second
	// defaultPingInterval finds a silently dead connection within 15 seconds: the client gives up when a third ping is
	// due and two are unanswered.
	defaultPingInterval = 5 * time.Second
	// maxTypeBytes limits how much of an event's type goes into the subject. The server closes the connection if a
	// subject is too long.
	maxTypeBytes = 200
	// errCodeTooLarge is JetStream's error code for a message larger than the stream's max_msg_size.
	errCodeTooLarge jetstream.ErrorCode = 10054

	natsSignInVariables = "LISTEN_NATS_CREDENTIALS_FILE, LISTEN_NATS_TOKEN, or LISTEN_NATS_USER with LISTEN_NATS_PASSWORD"
)

var (
	validSubject      = regexp.MustCompile(`^[^\s.*>/]+(\.[^\s.*>/]+)*$`)
	invalidTokenChars = regexp.MustCompile(`[^A-Za-z0-9_-]`)

	errNoSequence = errors.New("the acknowledgement has no sequence number, so the stream has not stored the event; check the stream's replicas and their disks")
)

// IsJetStream reports whether a --forward URL names a NATS server.
func IsJetStream(target string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(target), "://")
	return scheme == "nats" || scheme == "tls"
}

// JetStream publishes events to a NATS stream.
type JetStream struct {
	host, subject string
	idSuffix      string
	log           *slog.Logger
	connect       func() (jetstream.JetStream, error)
	closeSockets  context.CancelFunc

	mu     sync.Mutex
	client jetstream.JetStream
	closed bool
}

// JetStreamConfig says where to publish, and how to sign in.
type JetStreamConfig struct {
	// URL is the value of --forward, and Name identifies the connection to the server.
	URL, Name string
	// IDSuffix ends each message ID. A stream drops a repeated ID, even under another subject.
	IDSuffix string
	// At most one of CredentialsFile, Token and UserPassword is set. It is read again for each connection.
	CredentialsFile string
	Token           func() string
	UserPassword    func() (user, password string)
	// PingInterval is how often the connection is checked. Zero means the default.
	PingInterval time.Duration
}

// NewJetStream returns at once, and keeps trying to connect in the background.
func NewJetStream(config JetStreamConfig, log *slog.Logger) (*JetStream, error) {
	parsed, err := url.Parse(config.URL)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.RawQuery != "" || !validSubject.MatchString(strings.Trim(parsed.Path, "/")):
		return nil, errors.New("it must be nats://HOST:PORT/SUBJECT, with no wildcard or space in the subject, such as nats://127.0.0.1:4222/events")
	case parsed.User != nil:
		return nil, errors.New("it must have no user name or token; set " + natsSignInVariables)
	}

	pingInterval := cmp.Or(config.PingInterval, defaultPingInterval)
	sockets, closeSockets := context.WithCancel(context.Background())
	options := []nats.Option{
		nats.Name(config.Name), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.ReconnectWait(time.Second / 2), nats.IgnoreAuthErrorAbort(),
		// Turn off the client's buffer. A message buffered while the server is down would be sent later, after its
		// caller had been told that it failed.
		nats.ReconnectBufSize(-1),
		nats.PingInterval(pingInterval), nats.FlusherTimeout(2 * pingInterval), nats.SetCustomDialer(natsDialer{sockets}),
		nats.TokenHandler(config.Token), nats.UserInfoHandler(config.UserPassword),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "reason", err) }),
	}
	if config.CredentialsFile != "" {
		options = append(options, nats.UserCredentials(config.CredentialsFile))
	}
	j := &JetStream{host: parsed.Host, subject: strings.Trim(parsed.Path, "/"), idSuffix: config.IDSuffix, log: log, closeSockets: closeSockets}
	j.connect = func() (jetstream.JetStream, error) {
		connection, err := nats.Connect(parsed.Scheme+"://"+parsed.Host, options...)
		if err != nil {
			return nil, err
		}
		return jetstream.New(connection)
	}
	if j.client, err = j.connect(); err != nil {
		closeSockets()
		return nil, err
	}
	return j, nil
}

// currentClient replaces a client that has closed its connection for good. Whatever its options, it does so when the
// server sends an error that it does not know.
func (j *JetStream) currentClient() (jetstream.JetStream, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if connection := j.client.Conn(); !j.closed && connection.IsClosed() {
		client, err := j.connect()
		if err != nil {
			return nil, err
		}
		j.log.Warn("Connecting to NATS again, as the connection was closed", "reason", connection.LastError())
		j.client = client
	}
	return j.client, nil
}

// Close ends the connection.
func (j *JetStream) Close() {
	j.closeSockets() // first, because the client waits for a blocked write or handshake
	j.mu.Lock()
	defer j.mu.Unlock()
	j.closed = true
	j.client.Conn().Close()
}

// Publish is a Target. It retries for long enough to outlast the election of a new stream leader.
func (j *JetStream) Publish(ctx context.Context, line []byte) error {
	event, _ := cloudevent.ParseAttributes(line)
	messageID := event.ID + j.idSuffix
	var reason error
	for {
		retry, err := j.publishUntilDone(ctx, messageID, event.Type, line)
		if err == nil {
			return nil
		}
		if errors.Is(err, errNoSequence) {
			// The stream remembers this ID without its message, and would drop the event as a duplicate. The suffix is
			// random because a counter would repeat such IDs after a restart, or in another replica.
			messageID = event.ID + "-" + rand.Text()
		}
		if reason == nil || ctx.Err() == nil { // an attempt that was cut short says less than the one before it
			reason = err
		}
		if !retry || rest.Sleep(ctx, time.Second/5) != nil {
			return fmt.Errorf("publishing to %s: %w", j.host, reason)
		}
	}
}

// publishUntilDone is publishOnce, but returns as soon as the context ends. The client ignores the context while it
// waits for a blocked write or handshake.
func (j *JetStream) publishUntilDone(ctx context.Context, messageID, eventType string, line []byte) (retry bool, err error) {
	type result struct {
		retry bool
		err   error
	}
	done := make(chan result, 1)
	go func() {
		retry, err := j.publishOnce(ctx, messageID, eventType, line)
		done <- result{retry, err}
	}()
	select {
	case r := <-done:
		return r.retry, r.err
	case <-ctx.Done():
		return false, ctx.Err()
	}
}

// publishOnce publishes the event once. With an error, retry says whether another attempt may succeed soon.
func (j *JetStream) publishOnce(ctx context.Context, messageID, eventType string, line []byte) (retry bool, err error) {
	client, err := j.currentClient()
	if err != nil {
		return true, err
	}
	connection := client.Conn()
	if !connection.IsConnected() {
		if failure := rest.ExplainTLS(connection.LastError()); failure != nil {
			return len(connection.Servers()) > 1, failure // another server may have a good certificate
		}
		return true, errors.Join(errors.New("there is no connection; check the server, and "+natsSignInVariables), connection.LastError())
	}
	ctx, cancel := context.WithTimeout(ctx, ackWait(ctx))
	defer cancel()
	message := &nats.Msg{Subject: j.subject + "." + subjectOf(eventType), Data: bytes.TrimSpace(line), Header: nats.Header{"Content-Type": {"application/cloudevents+json"}}}
	ack, err := client.PublishMsg(ctx, message, jetstream.WithMsgID(messageID), jetstream.WithRetryAttempts(0))

	apiErr, isAPIErr := errors.AsType[*jetstream.APIError](err)
	switch {
	case err == nil && ack.Sequence == 0, errors.Is(err, jetstream.ErrInvalidJSAck):
		// A NATS 2.10 cluster records a message's ID before it stores the message. If storing fails, it acknowledges
		// the next attempt as a duplicate, with sequence 0.
		return true, errNoSequence
	case errors.Is(err, nats.ErrMaxPayload):
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, and the server takes %d; raise max_payload in its configuration", len(line), connection.MaxPayload())}
	case isAPIErr && apiErr.ErrorCode == errCodeTooLarge:
		return false, targetError{refused: true, error: fmt.Errorf("the event has %d bytes, which is over the stream's limit; raise its max_msg_size", len(line))}
	case errors.Is(err, jetstream.ErrNoStreamResponse):
		return j.diagnoseNoResponse(ctx, client, message.Subject, err)
	default:
		return true, err
	}
}

// ackWait returns how long to wait for one acknowledgement. Time that --forward-timeout adds to the default goes to
// this wait, as a slow stream would otherwise miss every one.
func ackWait(ctx context.Context) time.Duration {
	deadline, ok := ctx.Deadline()
	if !ok {
		return ackTimeout
	}
	return ackTimeout + max(0, time.Until(deadline)-DefaultTimeout)
}

// diagnoseNoResponse finds out why no stream replied: the stream is missing, JetStream is off, or the stream has no
// leader at the moment.
func (j *JetStream) diagnoseNoResponse(ctx context.Context, client jetstream.JetStream, subject string, publishErr error) (retry bool, err error) {
	switch _, err := client.StreamNameBySubject(ctx, subject); {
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
