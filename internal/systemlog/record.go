package systemlog

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/mask"
)

// DefaultLocale is the language of a message if none is asked for, or the record lacks the one that is.
const DefaultLocale = "en-US"

// Details are the parts of a record that need decoding or formatting before a user sees them.
type Details struct {
	// Timestamp is in RFC 3339 and UTC. Its width is fixed, so timestamps sort as text. It is empty if the
	// record has no readable time.
	Timestamp                  string
	Message, TargetDisplayName string
	// BeforeChanges and AfterChanges are nil if the record has none.
	BeforeChanges, AfterChanges map[string]rest.Text
}

// DetailsOf decodes a record's details, with its message in the given locale. It masks a webhook's header and URL.
func DetailsOf(record citrix.Record, locale string) Details {
	details := decode(record, locale)
	if mask.IsAboutWebhook(record.EventType, record.TargetType, details.BeforeChanges, details.AfterChanges) {
		details.Message = mask.RecordHeaders(details.Message, details.BeforeChanges, details.AfterChanges)
		details.Message = mask.RecordURLs(details.Message, details.BeforeChanges, details.AfterChanges)
		details.TargetDisplayName = mask.URLs(details.TargetDisplayName)
	}
	return details
}

// DetailsToHash returns the details from which a cursor recognizes a record. They have a webhook's whole URL, as in
// the cursors that users have stored, so they must not be shown.
func DetailsToHash(record citrix.Record) Details {
	details := decode(record, DefaultLocale)
	details.Message = mask.RecordHeaders(details.Message, details.BeforeChanges, details.AfterChanges)
	return details
}

func decode(record citrix.Record, locale string) Details {
	details := Details{
		Message:           inLocale(record.Message.Map(DefaultLocale), locale),
		TargetDisplayName: record.TargetDisplayName,
		BeforeChanges:     changesIn(record, record.BeforeChanges),
		AfterChanges:      changesIn(record, record.AfterChanges),
	}
	if !record.Undated {
		details.Timestamp = record.Timestamp.UTC().Format("2006-01-02T15:04:05.0000000Z")
	}
	return details
}

// changesIn decodes changes. Those that are no object go under the key "value".
func changesIn(record citrix.Record, raw citrix.TextMap) map[string]rest.Text {
	const key = "value"
	changes := raw.Map(key)
	if changes[key] != "" && raw.IsOdd() {
		mask.UnparsedChanges(record.EventType, record.TargetType, changes, key)
	}
	return changes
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
