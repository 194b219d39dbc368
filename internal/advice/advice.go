// Package advice joins what happened to what the user should do about it, for the provider and for every command.
package advice

import (
	"regexp"
	"strings"
)

// After returns an error that wraps err, and whose text goes on with the next step.
func After(err error, next string) error { return advised{err, next} }

type advised struct {
	cause error
	next  string
}

func (a advised) Error() string { return Join(a.cause.Error(), a.next) }
func (a advised) Unwrap() error { return a.cause }

// Join ends what happened as a sentence, and adds the next step, which is already whole sentences. After a text of
// several lines, the step has a line of its own. With no step, the text stays as it is.
func Join(happened, next string) string {
	switch {
	case next == "":
		return happened
	case strings.Contains(happened, "\n"):
		return withFullStop(happened) + "\n" + next
	default:
		return withFullStop(happened) + " " + next
	}
}

// Sentence gives an error's text a capital and a full stop.
func Sentence(text string) string {
	// An address or an attribute's name at the start keeps its spelling.
	first, _, _ := strings.Cut(text, " ")
	if isPlainWord := first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == ""; isPlainWord {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return withFullStop(text)
}

// endsInField matches a last line such as "Reason: ..." or "For support: ...". People copy its value, so it gets no full stop.
var endsInField = regexp.MustCompile(`\n[A-Z][a-z]+( [a-z]+)?: .*$`)

func withFullStop(text string) string {
	if strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") || endsInField.MatchString(text) {
		return text
	}
	return text + "."
}
