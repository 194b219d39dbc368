package rest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"
)

var errWebPage = errors.New("it is a web page")

// Checker is a reply that can check that it is complete. Any JSON object decodes into any struct, so without a
// check "{}" would be mistaken for an empty result.
type Checker interface {
	Check() error
}

// QuickDecoder is a reply that has a faster way to decode a body of the usual shape.
type QuickDecoder interface {
	// DecodeQuickly changes nothing and returns false for any other body, which is then decoded in the ordinary way.
	DecodeQuickly(body []byte) bool
}

func trimReply(body []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\xef\xbb\xbf")))
}

// Decode decodes and checks a reply's body, as Client.Do does.
func Decode(body []byte, into any) error {
	return decode(trimReply(body), into, false)
}

// decode never quotes the body, which may hold a token.
func decode(body []byte, into any, mayBeEmpty bool) error {
	isEmpty, isNull := len(body) == 0, string(body) == "null"
	switch {
	case isEmpty && into == nil, mayBeEmpty && (isEmpty || isNull):
		return nil
	case isEmpty:
		return errors.New("it is empty")
	case into == nil:
		into = new(json.RawMessage)
	case isNull:
		return errors.New("it is null")
	}

	var err error
	if quick, ok := into.(QuickDecoder); !ok || !quick.DecodeQuickly(body) {
		err = json.Unmarshal(body, into)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("it breaks off or is malformed at byte %d", syntax.Offset)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		kind, _, _ := strings.Cut(mismatch.Value, " ")
		return fmt.Errorf("it has an unexpected %s at %q", kind, "."+mismatch.Field)
	}
	if checker, ok := into.(Checker); ok && err == nil {
		return checker.Check()
	}
	return err
}

// Text is a string that a service may also send as a number or any other JSON value. Such a value is kept as its
// JSON text. Null becomes the empty string.
type Text string

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(raw []byte) error {
	switch {
	case raw[0] == '"' && bytes.IndexByte(raw, '\\') < 0 && utf8.Valid(raw):
		// Most strings need no decoding, which matters in an export of the whole log.
		*t = Text(raw[1 : len(raw)-1])
	case raw[0] == '"', raw[0] == 'n':
		return json.Unmarshal(raw, (*string)(t))
	default:
		*t = Text(raw)
	}
	return nil
}

// Time is a time in RFC 3339. It also accepts a space in place of the T, a shorter offset, or no offset, which
// means UTC. Null is the zero time.
type Time struct{ time.Time }

// UnmarshalJSON implements json.Unmarshaler.
func (t *Time) UnmarshalJSON(raw []byte) (err error) {
	if t.Time.UnmarshalJSON(raw) == nil {
		return nil
	}
	text := strings.ToUpper(strings.Replace(string(raw), " ", "T", 1))
	for _, zone := range []string{"", "Z07:00", "Z0700", "Z07"} {
		if t.Time, err = time.Parse(`"2006-01-02T15:04:05`+zone+`"`, text); err == nil {
			return nil
		}
	}
	return errors.New("it has an unreadable time")
}

// Items is the list in a page. It tells a null list from a missing one.
type Items[T any] struct {
	Present bool
	List    []T
}

// UnmarshalJSON implements json.Unmarshaler.
func (i *Items[T]) UnmarshalJSON(raw []byte) error {
	i.Present, i.List = true, nil
	return json.Unmarshal(raw, &i.List)
}
