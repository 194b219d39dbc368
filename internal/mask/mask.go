// Package mask hides a webhook's secrets in what Citrix reports about it: its Authorization header, and all of its URL
// but the scheme and host. Records of the system log and the events that listen receives both pass through it.
package mask

import (
	"regexp"
	"strings"
)

// Hidden stands in place of a secret.
const Hidden = "********"

// headerKeyInText finds the header's key inside a text, such as an object, or JSON in a string.
var headerKeyInText = regexp.MustCompile(`(?i)auth_?headers?[\\"']*\s*[:=]`)

func isHeaderKey(key string) bool {
	return strings.Contains(strings.ToLower(strings.ReplaceAll(key, "_", "")), "authheader")
}

func holdsHeaderKey(text string) bool {
	// The cheap test spares most values the pattern, which matters in an export of the whole log.
	return strings.Contains(strings.ToLower(text), "header") && headerKeyInText.MatchString(text)
}

func namesWebhook(text string) bool { return strings.Contains(strings.ToLower(text), "webhook") }

// urlInText finds a URL in plain text, or in JSON with any depth of escaping. It never takes in a quote or the
// backslashes before one, so JSON stays valid when a match is replaced.
var urlInText = regexp.MustCompile(`(?i)` +
	`(https?:(?:\\*/|\\+u002f){2})` + // the scheme
	`((?:[^/\\\s"?#]|\\+u00[2-7][0-9a-e])*@)?` + // a user and password
	`([^/\\\s"?#]*)` + // the host
	`((?:[^\\\s"]|\\+[^\\"])*)`) // the path, query and fragment

// URLs masks all but the scheme and host of each URL in a text.
func URLs(text string) string {
	return urlInText.ReplaceAllStringFunc(text, func(url string) string {
		parts := urlInText.FindStringSubmatch(url)
		scheme, user, host, path := parts[1], parts[2], parts[3], parts[4]
		if user == "" && strings.Trim(path, `\/`) == "" {
			return url
		}
		return scheme + host + "/" + Hidden
	})
}
