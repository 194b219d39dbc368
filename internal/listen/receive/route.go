package receive

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"time"

	"terraform-provider-subscriptions/internal/cloudevent"
)

// Route is one vendor's endpoint: its path, how callers authenticate, and how a body becomes an event.
type Route struct {
	path string
	// authorization is the required Authorization header, and token is the required rest of the path. Each is nil if
	// the route does not require it.
	authorization, token *Secret
	// verify, if set, checks a signature of the body.
	verify func(ctx context.Context, header http.Header, body []byte) error

	// typePrefix is the start of the type of each event on this route.
	typePrefix string
	// fields are the body's documented keys, spelled as in the vendor's documentation.
	fields []string
	// extractAttributes reads the event's attributes from the body. It may also rewrite the body's values.
	extractAttributes func(body object) (attributes, error)
	// mask, if set, removes the secrets from a body that cannot be parsed.
	mask func(body []byte) []byte
	// id returns the ID of the event with this data.
	id func(data []byte) string
}

// String shows the route, without its secret.
func (r Route) String() string {
	if r.token != nil {
		return r.path + "/{token}"
	}
	return r.path
}

// checkSecrets checks the token in the path and the Authorization header.
func (r Route) checkSecrets(request *http.Request) error {
	if token := request.PathValue("token"); (r.token != nil || token != "") && !r.token.accepts(token) {
		return unauthorized("the token in the path is missing or wrong")
	}
	if r.authorization != nil && !r.authorization.accepts(request.Header.Get("Authorization")) {
		return unauthorized("the Authorization header is missing or wrong")
	}
	return nil
}

// hashID derives an event's ID from its data, so that a callback that is sent again gets the same ID.
func hashID(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// toEvent converts a body to an event. If it cannot parse the body, it returns the reason together with an
// "unrecognized" event that holds the raw body.
func (r Route) toEvent(body []byte, contentType string, arrival time.Time) (cloudevent.Event, error) {
	parsed, err := parseObject(body, contentType, r.fields)
	if err != nil {
		return r.rawEvent(body, arrival), err
	}
	attrs, err := r.extractAttributes(parsed)
	if err != nil {
		return r.rawEvent(body, arrival), err
	}
	return r.parsedEvent(parsed, attrs, arrival)
}
