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

// maxDepth limits nesting, so that consumers can parse every event. Several JSON parsers stop at 64 levels.
const maxDepth = 32

// object is a callback's body. Its values are kept as raw JSON, so that numbers lose no precision.
type object map[string]json.RawMessage

// parseObject parses a JSON object. A key that differs from a known field only in case gets the known field's
// spelling.
func parseObject(body []byte, contentType string, known []string) (object, error) {
	text := toUTF8(body, contentType)
	if !utf8.Valid(text) {
		return nil, errors.New("the body is not UTF-8, and names no other charset")
	}
	if isTooDeep(text) {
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
		if _, duplicate := parsed[key]; duplicate {
			return nil, fmt.Errorf("the body has %s in two spellings", key)
		}
		parsed[key] = value
	}
	return parsed, nil
}

// toUTF8 decodes the body as its byte-order mark says. Without a mark, it uses the charset of the Content-Type, but
// only if the body cannot be JSON in UTF-8.
func toUTF8(body []byte, contentType string) []byte {
	var fallback transform.Transformer = transform.Nop
	if !utf8.Valid(body) || bytes.IndexByte(body, 0) >= 0 {
		_, parameters, _ := mime.ParseMediaType(contentType)
		if charset, err := htmlindex.Get(parameters["charset"]); err == nil && charset != textunicode.UTF8 {
			fallback = charset.NewDecoder()
		}
	}
	return textfile.Decode(body, fallback)
}

// isTooDeep reports whether JSON text nests deeper than maxDepth. It stops reading as soon as it knows.
func isTooDeep(text []byte) bool {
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

// text returns the value of a string field. It returns false if the field is missing or is not a string.
func (o object) text(field string) (string, bool) {
	var value *string
	if json.Unmarshal(o[field], &value) != nil || value == nil {
		return "", false
	}
	return *value, true
}

// attribute returns a string field for use in a CloudEvents attribute. It returns "" if the field is missing, is not a
// string, or holds a control character, which CloudEvents forbids.
func (o object) attribute(field string) string {
	value, _ := o.text(field)
	if strings.ContainsFunc(value, unicode.IsControl) {
		return ""
	}
	return strings.TrimSpace(value)
}

// isEmptyOr reports whether a field is missing, null or empty, or else has this value in any letter case.
func (o object) isEmptyOr(field, value string) bool {
	return slices.Contains([]string{"", "null", `""`}, string(o[field])) || strings.EqualFold(o.attribute(field), value)
}

// time returns the value of a timestamp field, or the zero time if the field holds no valid timestamp.
func (o object) time(field string) time.Time {
	var parsed rest.Time
	// .NET writes an unset time as the year 1.
	if json.Unmarshal(o[field], &parsed) != nil || parsed.Year() <= 1 || parsed.Year() >= 9999 {
		return time.Time{}
	}
	return parsed.Time
}
