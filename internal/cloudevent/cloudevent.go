// Package cloudevent is the form in which listen writes and forwards events: CloudEvents 1.0, one line of JSON each.
package cloudevent

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"time"
)

// SpecVersion is the version of CloudEvents that is written.
const SpecVersion = "1.0"

// Event is one event. Users store its lines and match on their types, so a field can be added but never changed.
type Event struct {
	SpecVersion string `json:"specversion"`
	ID          string `json:"id"`
	Source      string `json:"source"`
	Type        string `json:"type"`
	Subject     string `json:"subject,omitempty"`
	// CustomerID is an extension: the customer whom a Partner Center event is about.
	CustomerID      string    `json:"customerid,omitempty"`
	Time            time.Time `json:"time,omitzero"`
	DataContentType string    `json:"datacontenttype"`
	// Data must be compact JSON.
	Data       json.RawMessage `json:"data,omitempty"`
	DataBase64 []byte          `json:"data_base64,omitempty"`
}

// Line encodes the event. It appends the data without the encoder, because the data may be megabytes long, and the
// encoder would copy it twice.
func (e Event) Line() ([]byte, error) {
	data := e.Data
	e.Data = nil
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(e); err != nil || data == nil {
		return line.Bytes(), err
	}
	return slices.Concat(bytes.TrimSuffix(line.Bytes(), []byte("}\n")), []byte(`,"data":`), data, []byte("}\n")), nil
}

// The reasons why a line holds no event.
var (
	ErrTorn    = errors.New("the line is not whole JSON")
	ErrNoEvent = errors.New("the line is JSON, but no event with a specversion, an id and a type")
)

// ParseAttributes returns the attributes by which a line is routed and forwarded, without its data. A time that cannot
// be read is zero.
func ParseAttributes(line []byte) (Event, error) {
	var read struct {
		SpecVersion, ID, Source, Type string
		Time                          json.RawMessage
	}
	err := json.Unmarshal(line, &read)
	e := Event{SpecVersion: read.SpecVersion, ID: read.ID, Source: read.Source, Type: read.Type}
	_ = e.Time.UnmarshalJSON(read.Time)
	switch {
	case errors.As(err, new(*json.SyntaxError)):
		return Event{}, ErrTorn
	case e.SpecVersion == "" || e.ID == "" || e.Type == "":
		return Event{}, ErrNoEvent
	default:
		return e, nil
	}
}
