package receive

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"
)

// An event about a Citrix webhook holds that webhook's credential, which may be the very one that listen accepts.
const (
	secretField = "authheaders"
	masked      = "********"
)

func mentionsSecret(text []byte) bool {
	return bytes.Contains(bytes.ToLower(text), []byte(secretField))
}

// maskMembers masks the field at any depth, and leaves every value that lacks it as it was written.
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
	if !mentionsSecret(value) {
		return value
	}
	var members object
	var elements []json.RawMessage
	var text string
	switch {
	case json.Unmarshal(value, &members) == nil:
		maskMembers(members)
		value, _ = marshal(members) // it was JSON a moment ago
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

var secretOpening = regexp.MustCompile(`(?i)` + secretField + `\\*"\s*:\s*(\\*")`)

// maskText does what it can for JSON that is broken, or nested in a string. A
// value ends at a quote that is escaped just as its first was, or with the text.
func maskText(text []byte) (result []byte) {
	if !mentionsSecret(text) {
		return text
	}
	for found := secretOpening.FindSubmatchIndex(text); found != nil; found = secretOpening.FindSubmatchIndex(text) {
		quote := text[found[2]:found[3]]
		result = append(append(result, text[:found[1]]...), masked...)
		text = text[found[1]:]
		text = text[closingQuote(text, quote):]
	}
	return append(result, text...)
}

func closingQuote(text, quote []byte) int {
	for at := range text {
		if bytes.HasPrefix(text[at:], quote) && (at == 0 || text[at-1] != '\\') {
			return at
		}
	}
	return len(text)
}
