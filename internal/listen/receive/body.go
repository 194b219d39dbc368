package receive

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

// maxDepth keeps every event within what JSON readers take. Several stop at 64 levels.
const maxDepth = 32

// object is a callback's body. Its values stay as they were written, so no number loses a digit.
type object map[string]json.RawMessage

// parseObject reads a JSON object, and gives the known fields their documented spelling.
func parseObject(body []byte, contentType string, known []string) (object, error) {
	text := asUTF8(body, contentType)
	if !utf8.Valid(text) {
		return nil, errors.New("the body is not UTF-8, and names no other charset")
	}
	if tooDeep(text) {
		return nil, fmt.Errorf("the body nests more than %d levels deep", maxDepth)
	}
	var sent object
	if json.Unmarshal(text, &sent) != nil {
		return nil, errors.New("the body is not a JSON object")
	}

	parsed := make(object, len(sent))
	for key, value := range sent {
		if i := slices.IndexFunc(known, func(field string) bool { return strings.EqualFold(field, key) }); i >= 0 {
			key = known[i]
		}
		if _, taken := parsed[key]; taken {
			return nil, fmt.Errorf("the body has %s in two spellings", key)
		}
		parsed[key] = value
	}
	return parsed, nil
}

// asUTF8 goes by a byte-order mark, and by the charset only where the body cannot be JSON in UTF-8.
func asUTF8(body []byte, contentType string) []byte {
	var unmarked transform.Transformer = transform.Nop
	if !utf8.Valid(body) || bytes.IndexByte(body, 0) >= 0 {
		_, parameters, _ := mime.ParseMediaType(contentType)
		if charset, err := htmlindex.Get(parameters["charset"]); err == nil && charset != textunicode.UTF8 {
			unmarked = charset.NewDecoder()
		}
	}
	return textfile.Decode(body, unmarked)
}

// tooDeep stops at the first level too many, however long the text.
func tooDeep(text []byte) bool {
	depth, inString := 0, false
	for i := 0; i < len(text) && depth <= maxDepth; i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case c == '\\':
			i++
		case inString:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return depth > maxDepth
}

// text returns a field that is a string, and whether it is one.
func (o object) text(field string) (string, bool) {
	var value *string
	if json.Unmarshal(o[field], &value) != nil || value == nil {
		return "", false
	}
	return *value, true
}

// name returns a field that is fit for a CloudEvents attribute, or else nothing.
func (o object) name(field string) string {
	value, _ := o.text(field)
	if strings.ContainsFunc(value, unicode.IsControl) {
		return ""
	}
	return strings.TrimSpace(value)
}

// time returns a field that is a time, or else the zero time.
func (o object) time(field string) time.Time {
	var parsed rest.Time
	// The year 1 is how .NET says "no time".
	if json.Unmarshal(o[field], &parsed) != nil || parsed.Year() <= 1 || parsed.Year() >= 9999 {
		return time.Time{}
	}
	return parsed.Time
}
