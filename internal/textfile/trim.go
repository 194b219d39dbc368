package textfile

import (
	"strings"
	"unicode"
)

// Trim drops the white space and invisible characters that pasting leaves around a value.
func Trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || IsInvisible(r) })
}

// IsInvisible reports whether a character cannot be seen when printed, such as a zero-width space or a soft hyphen.
func IsInvisible(r rune) bool {
	isPlainASCII := r >= ' ' && r <= '~' // spares most characters the search of five tables
	return !isPlainASCII && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Z, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// OneLine makes someone's text fit for a terminal, a comment or a cell: each run of white space, control characters and
// invisible characters becomes one space, and bytes that are not UTF-8 are dropped.
func OneLine(text string) string {
	isBreak := func(r rune) bool { return unicode.IsSpace(r) || IsInvisible(r) }
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, ""), isBreak), " ")
}
