package mask

import (
	"regexp"
	"slices"
	"strings"
)

// IsAboutWebhook reports whether a log record is about a webhook, given its event type, target type and changes.
// Citrix documents no such record, so any mention of a webhook or its header in those types or keys counts.
func IsAboutWebhook[T ~string](eventType, targetType string, changes ...map[string]T) bool {
	for _, values := range changes {
		for key, value := range values {
			if namesWebhook(key) || isHeaderKey(key) || holdsHeaderKey(string(value)) {
				return true
			}
		}
	}
	return namesWebhook(eventType) || namesWebhook(targetType)
}

var mentionsHeader = regexp.MustCompile(`(?i)auth.?header`)

// UnparsedChanges masks the text under key, which holds changes that were no object. A header cannot be told from the
// rest of such a text, so all of it is masked if it may be a webhook's.
func UnparsedChanges[T ~string](eventType, targetType string, changes map[string]T, key string) {
	if IsAboutWebhook(eventType, targetType, changes) || mentionsHeader.MatchString(string(changes[key])) {
		changes[key] = Hidden
	}
}

// RecordHeaders masks each value of a record's changes that is or holds a header, and returns the record's message
// without those values. An empty value stays empty, which shows that no header was set.
func RecordHeaders[T ~string](message string, changes ...map[string]T) string {
	var secrets []string
	for _, values := range changes {
		for key, value := range values {
			if value != "" && isHeaderKey(key) || holdsHeaderKey(string(value)) {
				values[key], secrets = Hidden, append(secrets, string(value))
			}
		}
	}
	// The longest goes first, because one header may be the start of another.
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })
	for _, secret := range secrets {
		message = strings.ReplaceAll(message, secret, Hidden)
	}
	return message
}

// RecordURLs masks the URLs in a record's changes, and returns the record's message with its URLs masked.
func RecordURLs[T ~string](message string, changes ...map[string]T) string {
	for _, values := range changes {
		for key, value := range values {
			values[key] = T(URLs(string(value)))
		}
	}
	return URLs(message)
}
