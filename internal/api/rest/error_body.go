package rest

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// errorDetails is what the body of an error reply says.
type errorDetails struct {
	code, reason string
	retryDelay   time.Duration
}

// errorBody has the fields of every error format that either vendor uses.
type errorBody struct {
	Type             Text            `json:"type"`
	Code             Text            `json:"code"`
	Title            Text            `json:"title"`
	Detail           Text            `json:"detail"`
	Message          Text            `json:"message"`
	Description      Text            `json:"description"`
	ErrorDescription Text            `json:"error_description"`
	Error            json.RawMessage `json:"error"`
	Errors           map[string]Text `json:"errors"`
	Parameters       json.RawMessage `json:"parameters"`
}

func parseErrorBody(body []byte) errorDetails {
	if bytes.HasPrefix(body, []byte("<")) {
		return errorDetails{reason: "none, as the reply is a web page"}
	}
	if !json.Valid(body) {
		return errorDetails{reason: string(body)}
	}
	var plain string
	if json.Unmarshal(body, &plain) == nil {
		return errorDetails{reason: plain}
	}

	// Errors are ignored: a field of an unexpected type is skipped, and the other fields are still useful.
	var outer, inner errorBody
	_ = json.Unmarshal(body, &outer)
	if json.Unmarshal(outer.Error, &inner.Code) == nil && bytes.HasPrefix(outer.Error, []byte("{")) {
		inner.Code = ""
		_ = json.Unmarshal(outer.Error, &inner)
	}

	codes := distinctNonEmpty(outer.Code, inner.Code)
	parts := distinctNonEmpty(outer.Title, outer.Detail, outer.Message, outer.Description, outer.ErrorDescription, inner.Message)
	if len(parts) == 0 {
		// The type is a URL, of which Redact would leave only the host.
		parts = distinctNonEmpty(outer.Type[strings.LastIndex(string(outer.Type), "/")+1:])
	}
	found := errorDetails{reason: strings.Join(append(codes, parts...), ": ")}
	if len(codes) > 0 {
		found.code = codes[0]
	}

	details := parseParameters(outer.Parameters)
	maps.Copy(details, outer.Errors)
	for _, name := range slices.Sorted(maps.Keys(details)) {
		if strings.EqualFold(name, "retryDelay") {
			found.retryDelay = parseSeconds(string(details[name]))
		}
		found.reason += " (" + name + ": " + string(details[name]) + ")"
	}
	return found
}

func distinctNonEmpty(texts ...Text) []string {
	var kept []string
	for _, text := range texts {
		if text != "" && !slices.Contains(kept, string(text)) {
			kept = append(kept, string(text))
		}
	}
	return kept
}

// parseParameters reads Citrix's two forms: an object, or a list of names and values.
func parseParameters(raw json.RawMessage) map[string]Text {
	var object map[string]Text
	if json.Unmarshal(raw, &object) == nil && object != nil {
		return object
	}
	var list []struct{ Name, Value Text }
	_ = json.Unmarshal(raw, &list)
	object = map[string]Text{}
	for _, parameter := range list {
		object[string(parameter.Name)] = parameter.Value
	}
	return object
}

// RetryAfter returns the wait that a reply asks for, or 0.
func RetryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if date, err := http.ParseTime(value); err == nil {
		return max(date.Sub(now), 0)
	}
	return parseSeconds(value)
}

// parseSeconds reads a count of seconds, up to a year's. Anything else is 0.
func parseSeconds(text string) time.Duration {
	count, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(count > 0) {
		return 0
	}
	return time.Duration(min(count, 365*24*3600) * float64(time.Second))
}
