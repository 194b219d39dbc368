package team

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-subscriptions/internal/textfile"
)

const unknownEncoding = `has a character in an unknown encoding. Check its spelling, and save the file as "CSV UTF-8"`

var (
	// The two ways to keep a spreadsheet from taking text for a number or a formula.
	apostropheText = regexp.MustCompile(`(?s)^'([0-9=+@-].*)$`)
	formulaText    = regexp.MustCompile(`^="([^"]*)"$`)

	// formulaError matches what is saved for a failed formula, in any language, or for a column that is too narrow.
	formulaError = regexp.MustCompile(`^(#[¿¡]?\p{Lu}[\p{Lu}/0]+[?!]|#(N/[ABD]|NV)|#{4,}|Err:\d{3})$`)

	// formattedNumber matches a number with an exponent, or a long one with thousands separators or decimals.
	formattedNumber = regexp.MustCompile(`^(\d+[Ee]\+\d+|\d+[.,]\d+[Ee]\+?\d+|\d{1,3}([.,'’\pZ]\d{3}){5,}([.,]0+)?|\d{16,}[.,]0+)$`)
	// roundedNumber matches an ID as long as Google's, of which a spreadsheet has kept 15 digits.
	roundedNumber = regexp.MustCompile(`^\d{15}0{5,}$`)
)

// cellText returns a cell's value, and whether it was marked as text. The value is in Unicode's form NFC, because
// Terraform converts every string to that, and would merge two keys that differ only in their form.
func cellText(cell string) (text string, marked bool) {
	text = norm.NFC.String(textfile.Trim(cell))
	for _, mark := range []*regexp.Regexp{apostropheText, formulaText} {
		if found := mark.FindStringSubmatch(text); found != nil {
			return textfile.Trim(found[1]), true
		}
	}
	return text, false
}

// checkCell finds the damage that a spreadsheet or a stray quote does to a cell.
func checkCell(column, text string, marked bool) error {
	isID := column == columnKey || column == columnDirectory || column == columnAccount
	var problem string
	switch multiline := strings.Contains(text, "\n"); {
	case multiline && typeCell.MatchString(text):
		problem = "has another row inside its quotes. Remove the stray quote"
	case multiline && slices.Contains(standardColumns, column):
		problem = "has a line break in it. Remove that, or the stray quote before it"
	case strings.Contains(text, "\ufffd"):
		problem = unknownEncoding
	case formulaError.MatchString(text):
		problem = "is a spreadsheet's error, not a value. Enter the value again, as text"
	case isID && formattedNumber.MatchString(text):
		problem = "is an ID that a spreadsheet has turned into a number. Format the column as text, and enter the ID again"
	case isID && !marked && roundedNumber.MatchString(text):
		problem = "looks like an ID that a spreadsheet has rounded to 15 digits. Format the column as text, and enter the ID again. " +
			"If it does end in these zeros, put an apostrophe before it in the file"
	default:
		return nil
	}
	return fmt.Errorf("the %s %s %s", column, quote(text), problem)
}

// properSpelling returns the name that text spells, in any letter case and with or without separators between words.
func properSpelling(text string, names []string) (string, bool) {
	folded := fold(text)
	for _, name := range names {
		if fold(name) == folded {
			return name, true
		}
	}
	return "", false
}

func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '_' || r == '-' || (r < '!' || r > '~') && textfile.IsInvisible(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, text)
}

// quote formats a cell for a message, and shortens a long one.
func quote(text string) string {
	const most = 80
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "…"
	}
	return fmt.Sprintf("%q", text)
}
