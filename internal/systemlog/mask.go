package systemlog

import (
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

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
