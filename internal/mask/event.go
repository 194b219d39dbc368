package mask

import (
	"bytes"
	"encoding/json"
	"regexp"
)

type object = map[string]json.RawMessage

// Event masks the members of a Citrix event's body, at any depth. An event that is not about a webhook stays byte for
// byte as it was.
func Event(body map[string]json.RawMessage) {
	isAboutWebhook := namesWebhook(string(body["Type"]))
	for key, value := range body {
		isAboutWebhook = isAboutWebhook || isHeaderKey(key) || holdsHeaderKey(string(value))
	}
	if !isAboutWebhook {
		return
	}
	headersInObject(body)
	for key, value := range body {
		body[key] = json.RawMessage(URLs(string(value)))
	}
}

// UnparsedEvent masks the body of a Citrix event that cannot be parsed. Its type is not known, so any mention of a
// webhook counts.
func UnparsedEvent(body []byte) []byte {
	if text := string(body); !namesWebhook(text) && !holdsHeaderKey(text) {
		return body
	}
	return []byte(URLs(string(headersInText(body))))
}

func headersInObject(members object) {
	for key, value := range members {
		if isHeaderKey(key) && string(value) != "null" && string(value) != `""` {
			members[key] = encode(Hidden)
		} else {
			members[key] = headersInValue(value)
		}
	}
}

func headersInValue(value json.RawMessage) json.RawMessage {
	var members object
	var elements []json.RawMessage
	var text string
	switch {
	case !holdsHeaderKey(string(value)):
	case json.Unmarshal(value, &members) == nil:
		headersInObject(members)
		return encode(members)
	case json.Unmarshal(value, &elements) == nil:
		for i := range elements {
			elements[i] = headersInValue(elements[i])
		}
		return encode(elements)
	case json.Unmarshal(value, &text) == nil:
		return encode(string(headersInText([]byte(text))))
	}
	return value
}

var headerValueStart = regexp.MustCompile(`(?i)auth_?headers?\\*"\s*:\s*(\\*")`)

// headersInText masks headers in broken JSON, or in JSON that is nested in a string. A value ends at the next quote
// that is escaped in the same way as its opening quote, or else at the end of the text.
func headersInText(text []byte) (result []byte) {
	for found := headerValueStart.FindSubmatchIndex(text); found != nil; found = headerValueStart.FindSubmatchIndex(text) {
		quote := text[found[2]:found[3]]
		result = append(append(result, text[:found[1]]...), Hidden...)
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

// encode leaves <, > and & readable.
func encode[T object | []json.RawMessage | string](value T) json.RawMessage {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // values that were just parsed always encode
	return bytes.TrimSpace(encoded.Bytes())
}
