// Package token derives a token for each sender of callbacks from one key, so that no sender can speak for another.
//
// Users put tokens in their vendors' settings, so the derivation must never change.
package token

import (
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MinKeyLength is the least number of characters in a key.
const MinKeyLength = 32

var validSource = regexp.MustCompile(`^/(?:citrix|partner-center|teamdrive)/[a-z0-9][a-z0-9._-]{0,127}$`)

// CheckKey returns why a key cannot be used, as the rest of a sentence that starts with its name. It does not quote the key.
func CheckKey(key string) error {
	switch {
	case strings.ContainsFunc(key, unicode.IsControl):
		return errors.New("holds a control character, such as a line break; give one key alone")
	case utf8.RuneCountInString(key) < MinKeyLength:
		return fmt.Errorf("must have at least %d characters; make one with `openssl rand -hex 32`", MinKeyLength)
	default:
		return nil
	}
}

// ParseSource returns a source in lower case. Its error does not quote the text, which may be a key in the wrong place.
func ParseSource(text string) (string, error) {
	source := strings.ToLower(strings.TrimSpace(text))
	if !validSource.MatchString(source) {
		return "", errors.New("it must be /citrix/CUSTOMER, /partner-center/NAME or /teamdrive/NAME, " +
			"and its last part up to 128 letters, digits, dots, hyphens and underscores")
	}
	return source, nil
}

// Make returns the token of a source that ParseSource has returned.
func Make(key, source string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(source))
	return fmt.Sprintf("%s.%x", source[strings.LastIndex(source, "/")+1:], mac.Sum(nil))
}

// Sender returns the last part of the source whose token this is, if one of the keys made it for this route.
func Sender(keys []string, route, token string) (name string, ok bool) {
	name = token[:max(0, strings.LastIndex(token, "."))]
	source := route + "/" + name
	if !validSource.MatchString(source) {
		return "", false
	}
	for _, key := range keys {
		if hmac.Equal([]byte(Make(key, source)), []byte(token)) {
			return name, true
		}
	}
	return "", false
}
