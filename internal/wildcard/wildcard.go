// Package wildcard matches text against patterns in which * stands for anything, in any letter case.
package wildcard

import (
	"slices"
	"strings"
)

// Match reports whether the whole text fits the pattern. White space around the pattern is ignored.
func Match(pattern, text string) bool {
	text = strings.ToLower(text)
	first, rest, hasStar := strings.Cut(strings.ToLower(strings.TrimSpace(pattern)), "*")
	text, fits := strings.CutPrefix(text, first)
	if !fits || !hasStar {
		return fits && text == ""
	}
	for {
		part, more, hasStar := strings.Cut(rest, "*")
		if !hasStar {
			return strings.HasSuffix(text, part)
		}
		if _, text, fits = strings.Cut(text, part); !fits {
			return false
		}
		rest = more
	}
}

// Filter is a list of patterns. An empty one lets everything pass.
type Filter []string

// Passes reports whether the text fits one of the patterns, or there is none.
func (f Filter) Passes(text string) bool {
	return len(f) == 0 || slices.ContainsFunc(f, func(pattern string) bool { return Match(pattern, text) })
}
