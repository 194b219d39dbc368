package receive

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"time"
)

// Route is where one sender calls, how it proves itself, and what its bodies mean.
type Route struct {
	path string
	// authorization and token are what the header and the rest of the path must be, where they are set.
	authorization, token *Secret
	// verify checks a proof that covers the body.
	verify func(ctx context.Context, header http.Header, body []byte) error

	// typePrefix starts the type of every event.
	typePrefix string
	// fields are the documented keys, as the sender's page spells them.
	fields []string
	// describe returns what the body says of the event. It may rewrite the body's values.
	describe func(body object) (description, error)
	// mask, if set, takes the secrets out of a body that cannot be parsed.
	mask func(body []byte) []byte
	id   func(data []byte) string
}

// String shows the route, without its secret.
func (r Route) String() string {
	if r.token != nil {
		return r.path + "/{token}"
	}
	return r.path
}

func (r Route) admit(request *http.Request) error {
	if token := request.PathValue("token"); (r.token != nil || token != "") && !r.token.accepts(token) {
		return unauthorized("the token in the path is missing or wrong")
	}
	if r.authorization != nil && !r.authorization.accepts(request.Header.Get("Authorization")) {
		return unauthorized("the Authorization header is missing or wrong")
	}
	return nil
}

// hash gives a callback that is sent again the same ID.
func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// event always returns an event. With an error, that is the body as it came.
func (r Route) event(body []byte, contentType string, arrival time.Time) (event, error) {
	parsed, err := parseObject(body, contentType, r.fields)
	if err != nil {
		return r.unrecognized(body, arrival), err
	}
	described, err := r.describe(parsed)
	if err != nil {
		return r.unrecognized(body, arrival), err
	}
	return r.recognized(parsed, described, arrival)
}
