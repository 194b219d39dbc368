package receive

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/url"
	"slices"
	"time"
	"unicode/utf8"
)

// event is a CloudEvent in the JSON format of version 1.0. Users keep these
// lines, and match on their types, so a field can be added but never changed.
type event struct {
	SpecVersion     string          `json:"specversion"`
	ID              string          `json:"id"`
	Source          string          `json:"source"`
	Type            string          `json:"type"`
	Subject         string          `json:"subject,omitempty"`
	Time            time.Time       `json:"time"`
	DataContentType string          `json:"datacontenttype"`
	Data            json.RawMessage `json:"data,omitempty"`
	DataBase64      []byte          `json:"data_base64,omitempty"`
}

// description is what a body says of its event. Only the kind is never empty.
type description struct {
	kind, tenant, subject string
	time                  time.Time
}

func (r Route) envelope(described description, data []byte, arrival time.Time) event {
	source := r.path
	if described.tenant != "" {
		source += "/" + url.PathEscape(described.tenant)
	}
	return event{
		SpecVersion: "1.0", ID: r.id(data), Source: source, Type: r.typePrefix + "." + described.kind,
		Subject: described.subject, Time: cmp.Or(described.time, arrival).UTC(),
	}
}

// recognized takes the ID from the data, not the bytes, so that no encoding or order of keys changes it.
func (r Route) recognized(body object, described description, arrival time.Time) (event, error) {
	data, err := marshal(body)
	e := r.envelope(described, data, arrival)
	e.DataContentType, e.Data = "application/json", data
	return e, err
}

func (r Route) unrecognized(body []byte, arrival time.Time) event {
	if r.mask != nil {
		body = r.mask(body)
	}
	e := r.envelope(description{kind: "unrecognized"}, body, arrival)
	if utf8.Valid(body) {
		e.DataContentType, e.Data = "text/plain", quote(string(body))
	} else {
		e.DataContentType, e.DataBase64 = "application/octet-stream", body
	}
	return e
}

// line adds the data itself, which is compact already and may be megabytes that the encoder would copy twice.
func (e event) line() ([]byte, error) {
	data := e.Data
	e.Data = nil
	encoded, err := marshal(e)
	if err != nil || data == nil {
		return append(encoded, '\n'), err
	}
	return slices.Concat(encoded[:len(encoded)-1], []byte(`,"data":`), data, []byte("}\n")), nil
}

// marshal writes JSON on one line, and leaves <, > and & readable.
func marshal[T event | object | string | []string | []json.RawMessage](value T) ([]byte, error) {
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
