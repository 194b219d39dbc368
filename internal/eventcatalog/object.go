package eventcatalog

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"terraform-provider-subscriptions/internal/suggest"
)

// Object is a JSON object that keeps the order of its keys.
type Object []Field

// Field is a key and a value of JSON.
type Field struct {
	key   string
	value any
}

// embedded is an object that is sent as a string of JSON, as Citrix does within an event.
type embedded Object

// MarshalJSON implements json.Marshaler.
func (o Object) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, field := range o {
		members = append(members, fmt.Appendf(nil, "%s:%s", encode(field.key, ""), encode(field.value, "")))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

func (e embedded) MarshalJSON() ([]byte, error) {
	return encode(string(encode(Object(e), "")), ""), nil
}

// Indented returns the object as JSON, with a line for each key.
func (o Object) Indented() []byte { return encode(o, "  ") }

// encode leaves the & of a URI readable.
func encode(value any, indent string) []byte {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	_ = encoder.Encode(value) // an Object holds only what can be encoded
	return bytes.TrimSpace(encoded.Bytes())
}

// Set replaces a value. The key has dots for depth, as in AfterChange.Content.0.Title, and may be in any letter case. The
// new value is text, unless it is null or the old one was a number, a boolean or a list, which take JSON.
func (o Object) Set(key, text string) error {
	var keys []string
	for _, field := range o.fields("") {
		if keys = append(keys, field.name); !strings.EqualFold(field.name, key) {
			continue
		}
		switch field.value.(type) {
		case string, embedded, nil:
			if field.value = text; text == null {
				field.value = nil
			}
		default:
			if !json.Valid([]byte(text)) {
				return fmt.Errorf("%s takes JSON, such as %s", field.name, encode(field.value, ""))
			}
			field.value = json.RawMessage(text)
		}
		return nil
	}
	return fmt.Errorf("the body has no key %q.%s It has %s", key, suggest.DidYouMean(key, keys), strings.Join(keys, ", "))
}

// fields returns the fields at every depth, each with its key as Set takes it.
func (o Object) fields(prefix string) (all []namedField) {
	for i, field := range o {
		name := prefix + field.key
		all = append(all, namedField{name, &o[i]})
		switch inner := field.value.(type) {
		case embedded:
			all = append(all, Object(inner).fields(name+".")...)
		case []Object:
			for index, item := range inner {
				all = append(all, item.fields(name+"."+strconv.Itoa(index)+".")...)
			}
		}
	}
	return all
}

type namedField struct {
	name string
	*Field
}
