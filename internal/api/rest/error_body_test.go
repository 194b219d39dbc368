package rest

import (
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
)

// ErrorShapes maps the bodies with which the vendors refuse to the reason that a user reads.
func ErrorShapes() map[string]string {
	return map[string]string{
		`{"type": "https://errors/x", "detail": "No such role.", "parameters": [{"name": "role", "value": "a"}]}`: "No such role. (role: a)",
		`{"Type": "https://errors/x", "Detail": "No such role.", "Parameters": {"role": "a", "count": 2}}`:        "No such role. (count: 2) (role: a)",
		`{"type": "https://errors/conflict", "parameters": null}`:                                                 "conflict",
		`{"title": "Invalid", "status": 400, "errors": {"Email": ["is empty"]}}`:                                  `Invalid (Email: ["is empty"])`,
		`{"statusCode": 400, "message": "Bad\r\ncustomer."}`:                                                      "Bad customer.",
		`{"Error": {"Message": "Not allowed.", "Code": 7}}`:                                                       "7: Not allowed.",
		`{"error": "invalid_client", "error_description": "Wrong secret."}`:                                       "invalid_client: Wrong secret.",
		`{"code": 900420, "description": "Wrong audience."}`:                                                      "900420: Wrong audience.",
		"\xef\xbb\xbf" + `{"code": "2000", "description": "No events.", "data": []}`:                              "2000: No events.",
		`{"message": "Cannot reach https://example.com/hook?key=abc today"}`:                                      "Cannot reach https://example.com today",
		`"In a string."`:                  "In a string.",
		`In plain text.`:                  "In plain text.",
		`<html><h1>Blocked</h1></html>`:   "none, as the reply is a web page",
		``:                                "",
		`{"detail": {"nested": "cause"}}`: `{"nested": "cause"}`,
	}
}

func FuzzErrorBody(f *testing.F) {
	const secret = "s3cr3t/+ value"
	for body := range ErrorShapes() {
		f.Add([]byte(body))
	}
	f.Add([]byte(`{"message": "` + secret + `", "parameters": {"retryDelay": "1e999", "sent": "s3cr3t%2F%2B+value"}}`))
	f.Add([]byte("s3cr3t/+\nvalue s3cr3t/+ \xffvalue"))
	f.Add([]byte(strings.Repeat("é", maxReasonBytes)))

	f.Fuzz(func(t *testing.T, body []byte) {
		found := parseErrorBody(trimReply(body))
		reason := Redact(found.reason, []string{secret})
		assert.NotContains(t, reason, secret)
		assert.True(t, utf8.ValidString(reason))
		assert.False(t, strings.ContainsFunc(reason, unicode.IsControl))
		assert.LessOrEqual(t, len(reason), maxReasonBytes+len("…"))
		assert.GreaterOrEqual(t, found.retryDelay, time.Duration(0))
	})
}

func TestRedact_cutsAURLThatHoldsAnInvisibleCharacter(t *testing.T) {
	t.Parallel()
	assert.Equal(t, "bad URL https://example.com here", Redact("bad\u202eURL https://example.com/a\u200bsecret here", nil))
}
