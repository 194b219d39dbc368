package rest

import (
	"cmp"
	"encoding/json"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/textfile"
)

const maxReasonBytes = 1000

// ShowURL returns a webhook URL's scheme and host. Any other part may hold a secret.
func ShowURL(rawURL string) string {
	parsed, err := url.Parse(rawURL)
	if err != nil || parsed.Host == "" {
		return "an unreadable URL"
	}
	return parsed.Scheme + "://" + parsed.Host
}

// URLSecrets returns what ShowURL leaves out, whole and in parts, for Request.Secrets.
func URLSecrets(rawURL string) []string {
	parsed, err := url.Parse(rawURL)
	if err != nil {
		return []string{rawURL}
	}
	password, _ := parsed.User.Password()
	secrets := []string{parsed.Path, parsed.EscapedPath(), parsed.RawQuery, parsed.Fragment, parsed.User.Username(), password}
	for _, values := range parsed.Query() {
		secrets = append(secrets, values...)
	}
	// Skip short lower-case segments such as "hook". They are not secret, and redacting them would damage words in
	// the service's message.
	for _, segment := range strings.Split(parsed.Path+"/"+parsed.EscapedPath(), "/") {
		if len(segment) > 12 || strings.ContainsFunc(segment, func(r rune) bool { return !unicode.IsLower(r) }) {
			secrets = append(secrets, segment)
		}
	}
	return secrets
}

// ReceiverSecrets is like URLSecrets, and adds the receiver's Authorization header, with and without its scheme.
func ReceiverSecrets(rawURL, authorization string) []string {
	_, credential, _ := strings.Cut(authorization, " ")
	return append([]string{authorization, credential}, URLSecrets(rawURL)...)
}

// anyURL matches a URL that is plain, JSON-escaped or query-escaped, and captures its scheme and host.
var anyURL = regexp.MustCompile(`(?i)(https?)(?::\\*/\\*/|%3A%2F%2F)(?:[^\s"/?#\\]*@)?(\[[^\]\s]*\](?::\d+)?|[\w.:-]*)(?:[/?#%\\][^\s"]*)?`)

// Redact makes a service's message safe to print. The result is one short line with no secrets, in which each URL
// is cut to its scheme and host.
func Redact(text string, secrets []string) string {
	// URLs are cut first, as OneLine would split one at an invisible character.
	text = textfile.OneLine(anyURL.ReplaceAllString(strings.ToValidUTF8(text, ""), "$1://$2"))
	var forms []string
	for _, secret := range secrets {
		quoted, _ := json.Marshal(secret)
		forms = append(forms, textfile.OneLine(secret), url.QueryEscape(secret), textfile.OneLine(string(quoted[1:len(quoted)-1])))
	}
	slices.SortFunc(forms, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, form := range forms {
		// Redacting a very short secret would garble other words, and the context would reveal it anyway.
		if len(form) >= 4 {
			text = regexp.MustCompile("(?i)"+regexp.QuoteMeta(form)).ReplaceAllLiteralString(text, "[redacted]")
		}
	}
	if len(text) > maxReasonBytes {
		text = strings.ToValidUTF8(text[:maxReasonBytes], "") + "…"
	}
	return text
}
