package receive

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/url"
	"time"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/cloudevent"
)

// attributes are the parts of an event that come from the body. All but kind may be empty.
type attributes struct {
	kind, tenant, subject, customerID string
	time                              time.Time
}

func (r Route) newEvent(c callback, attrs attributes, data []byte) cloudevent.Event {
	source := r.path
	if name := cmp.Or(c.sender, attrs.tenant); name != "" {
		source += "/" + url.PathEscape(name)
	}
	return cloudevent.Event{
		SpecVersion: cloudevent.SpecVersion, ID: r.id(data), Source: source, Type: r.typePrefix + "." + attrs.kind,
		Subject: attrs.subject, CustomerID: attrs.customerID, Time: cmp.Or(attrs.time, c.arrival).UTC(),
	}
}

// parsedEvent returns the event for a body that was parsed. The ID comes from the re-encoded data rather than from the
// bytes received, so that it does not depend on the charset or the order of the keys.
func (r Route) parsedEvent(c callback, body object, attrs attributes) (cloudevent.Event, error) {
	data, err := marshal(body)
	e := r.newEvent(c, attrs, data)
	e.DataContentType, e.Data = "application/json", data
	return e, err
}

// rawEvent returns an "unrecognized" event, which holds a body that could not be parsed.
func (r Route) rawEvent(c callback) cloudevent.Event {
	body := c.body
	if r.mask != nil {
		body = r.mask(body)
	}
	e := r.newEvent(c, attributes{kind: "unrecognized"}, body)
	if utf8.Valid(body) {
		e.DataContentType, e.Data = "text/plain", quote(string(body))
	} else {
		e.DataContentType, e.DataBase64 = "application/octet-stream", body
	}
	return e
}

// marshal writes JSON on one line, and leaves <, > and & readable.
func marshal[T object | string | []string](value T) ([]byte, error) {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSuffix(encoded.Bytes(), []byte("\n")), err
}

func quote[T string | []string](value T) json.RawMessage {
	encoded, _ := marshal(value) // strings always encode
	return encoded
}
