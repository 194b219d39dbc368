package receive

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/token"
)

// Route is one vendor's endpoint: its path, how callers authenticate, and how a body becomes an event.
type Route struct {
	path string
	// secret is the route's own, which says nothing of who the sender is. key makes a token for each sender. Either will do,
	// and with neither the route asks for none.
	secret, key *Secret
	// isInHeader says that the caller sends either as its Authorization header, and not as the rest of the path.
	isInHeader bool
	// verify, if set, checks a signature of the body.
	verify func(ctx context.Context, header http.Header, body []byte) error

	// typePrefix is the start of the type of each event on this route.
	typePrefix string
	// fields are the body's documented keys, spelled as in the vendor's documentation.
	fields []string
	// extractAttributes reads the event's attributes from the body. It may also rewrite the body's values.
	extractAttributes func(body object) (attributes, error)
	// senderField, if set, is the field that must not name another sender than the token does.
	senderField string
	// mask, if set, removes the secrets from a body that cannot be parsed.
	mask func(body []byte) []byte
	// id returns the ID of the event with this data.
	id func(data []byte) string
}

// String shows the route, without its secret.
func (r Route) String() string {
	if r.needsSecret() && !r.isInHeader {
		return r.path + "/{token}"
	}
	return r.path
}

func (r Route) needsSecret() bool { return r.secret != nil || r.key != nil }

// authenticate checks the Authorization header or the rest of the path. It returns the sender's name if they showed a
// token of the key's.
func (r Route) authenticate(authorization, restOfPath string) (sender string, err error) {
	const wrongPath = "the token in the path is missing or wrong"
	offered, refusal := restOfPath, wrongPath
	switch {
	case restOfPath != "" && (r.isInHeader || !r.needsSecret()):
		return "", unauthorized(wrongPath)
	case !r.needsSecret():
		return "", nil
	case r.isInHeader:
		offered, refusal = bearerToken(authorization), "the Authorization header is missing or wrong"
	}
	if sender, ok := token.Sender(r.key.Values(), r.path, offered); ok {
		return sender, nil
	}
	if r.isInHeader && r.secret.accepts(authorization, strings.TrimSpace) || !r.isInHeader && r.secret.accepts(restOfPath, cleanPath) {
		return "", nil
	}
	return "", unauthorized("%s", refusal)
}

func bearerToken(authorization string) string {
	if scheme, value, _ := strings.Cut(authorization, " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(value)
	}
	return ""
}

// cleanPath drops doubled slashes, and those at either end.
func cleanPath(text string) string { return path.Clean("/" + text)[1:] }

// hashID derives an event's ID from its data, so that a callback that is sent again gets the same ID.
func hashID(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// callback is an authenticated request.
type callback struct {
	// sender is empty unless a token has named them.
	sender      string
	body        []byte
	contentType string
	arrival     time.Time
}

// Convert returns the event for a body, as if it had come now with the route's own secret. If the body cannot be parsed, it
// returns the reason too.
func (r Route) Convert(body []byte) (cloudevent.Event, error) {
	return r.toEvent(callback{body: body, arrival: time.Now()})
}

// toEvent converts a callback to an event. If it cannot parse the body, or that speaks for another sender, it returns the
// reason together with an "unrecognized" event that holds the raw body.
func (r Route) toEvent(c callback) (cloudevent.Event, error) {
	parsed, err := parseObject(c.body, c.contentType, r.fields)
	if err != nil {
		return r.rawEvent(c), err
	}
	if c.sender != "" && r.senderField != "" && !parsed.isEmptyOr(r.senderField, c.sender) {
		c.body = toUTF8(c.body, c.contentType) // so that it can be masked
		return r.rawEvent(c), fmt.Errorf("its token is for %s, and its %s is %.100s", c.sender, r.senderField, parsed[r.senderField])
	}
	attrs, err := r.extractAttributes(parsed)
	if err != nil {
		return r.rawEvent(c), err
	}
	return r.parsedEvent(c, parsed, attrs)
}
