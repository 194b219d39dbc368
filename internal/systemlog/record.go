package systemlog

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// DefaultLocale is the language of a message if none is asked for, or the record lacks the one that is.
const DefaultLocale = "en-US"

// Details are the parts of a record that need decoding or formatting before a user sees them.
type Details struct {
	// Timestamp is in RFC 3339 and UTC. Its width is fixed, so timestamps sort as text.
	Timestamp string
	Message   string
	// BeforeChanges and AfterChanges are nil if the record has none.
	BeforeChanges, AfterChanges map[string]rest.Text
}

// DetailsOf decodes a record's details, with its message in the given locale. It masks a webhook's auth header.
func DetailsOf(record citrix.Record, locale string) (Details, error) {
	messages, messagesErr := record.Message.Map()
	before, beforeErr := record.BeforeChanges.Map()
	after, afterErr := record.AfterChanges.Map()
	message := inLocale(messages, locale)
	secrets := append(maskAuthHeaders(before), maskAuthHeaders(after)...)
	// The longest goes first, because one header may be the start of another.
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })
	for _, secret := range secrets {
		message = strings.ReplaceAll(message, secret, maskedValue)
	}
	return Details{
		Timestamp:     record.Timestamp.UTC().Format("2006-01-02T15:04:05.0000000Z"),
		Message:       message,
		BeforeChanges: before,
		AfterChanges:  after,
	}, errors.Join(messagesErr, beforeErr, afterErr)
}

// inLocale picks the message in the locale, or else in its language, or else in English.
func inLocale(messages map[string]rest.Text, locale string) string {
	locale = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(locale), "_", "-"))
	language, _, _ := strings.Cut(locale, "-")
	available := slices.Sorted(maps.Keys(messages))
	for _, prefix := range []string{locale, language, strings.ToLower(DefaultLocale)} {
		for _, key := range available {
			if strings.HasPrefix(strings.ToLower(key)+"-", prefix+"-") && messages[key] != "" {
				return string(messages[key])
			}
		}
	}
	return ""
}

// maskedValue replaces a webhook's auth header.
const maskedValue = "********"

// nestedAuthHeader finds the key inside a value that is itself an object, or JSON in a string.
var nestedAuthHeader = regexp.MustCompile(`(?i)auth_?headers?[\\"']*\s*[:=]`)

// maskAuthHeaders masks each value that is or holds a webhook's auth header, and returns those values. An empty
// value stays empty, which shows that no header was set.
func maskAuthHeaders(changes map[string]rest.Text) (secrets []string) {
	for key, value := range changes {
		isHeader := strings.Contains(strings.ToLower(strings.ReplaceAll(key, "_", "")), "authheader")
		// The cheap test spares most values the pattern, which matters in an export of the whole log.
		holdsHeader := strings.Contains(strings.ToLower(string(value)), "header") && nestedAuthHeader.MatchString(string(value))
		if value != "" && isHeader || holdsHeader {
			changes[key], secrets = maskedValue, append(secrets, string(value))
		}
	}
	return secrets
}
