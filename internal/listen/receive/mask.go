package receive

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"
)

// A Citrix event about a webhook includes that webhook's auth header, which may be the same secret that listen
// accepts. The functions in this file replace its value with asterisks.
const (
	secretField = "authheaders"
	masked      = "********"
)

func containsSecretField(text []byte) bool {
	return bytes.Contains(bytes.ToLower(text), []byte(secretField))
}

// maskMembers masks secretField at any depth. Values that do not contain that field stay byte for byte as they were.
func maskMembers(members object) {
	for key, value := range members {
		if strings.EqualFold(key, secretField) && string(value) != "null" && string(value) != `""` {
			members[key] = quote(masked)
		} else {
			members[key] = maskValue(value)
		}
	}
}

func maskValue(value json.RawMessage) json.RawMessage {
	if !containsSecretField(value) {
		return value
	}
	var members object
	var elements []json.RawMessage
	var text string
	switch {
	case json.Unmarshal(value, &members) == nil:
		maskMembers(members)
		value, _ = marshal(members) // values that were just parsed always encode
	case json.Unmarshal(value, &elements) == nil:
		for i := range elements {
			elements[i] = maskValue(elements[i])
		}
		value, _ = marshal(elements)
	case json.Unmarshal(value, &text) == nil:
		value = quote(string(maskText([]byte(text))))
	}
	return value
}

var secretValueStart = regexp.MustCompile(`(?i)` + secretField + `\\*"\s*:\s*(\\*")`)

// maskText masks secretField in text that cannot be parsed: broken JSON, or JSON nested in a string. A value ends at
// the next quote that is escaped in the same way as its opening quote, or else at the end of the text.
func maskText(text []byte) (result []byte) {
	if !containsSecretField(text) {
		return text
	}
	for found := secretValueStart.FindSubmatchIndex(text); found != nil; found = secretValueStart.FindSubmatchIndex(text) {
		quote := text[found[2]:found[3]]
		result = append(append(result, text[:found[1]]...), masked...)
		text = text[found[1]:]
		text = text[closingQuote(text, quote):]
	}
	return append(result, text...)
}

// closingQuote returns the index of the first quote that has no further backslash before it, or len(text).
func closingQuote(text, quote []byte) int {
	for at := range text {
		if bytes.HasPrefix(text[at:], quote) && (at == 0 || text[at-1] != '\\') {
			return at
		}
	}
	return len(text)
}
