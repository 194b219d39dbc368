package team

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

const unknownEncoding = `has a character in an unknown encoding. Check its spelling, and save the file as "CSV UTF-8"`

var (
	// The two ways to keep a spreadsheet from taking text for a number or a formula.
	apostropheText = regexp.MustCompile(`(?s)^'(\s*[0-9=+@-].*|[\t\n].*)$`)
	formulaText    = regexp.MustCompile(`^="([^"]*)"$`)

	// formulaError matches what is saved for a failed formula, in any language, or for a column that is too narrow.
	formulaError = regexp.MustCompile(`^(#[¿¡]?\p{Lu}[\p{Lu}/0]+[?!]|#(N/[ABD]|NV)|#{4,}|Err:\d{3})$`)

	// formattedNumber matches a number with an exponent, or a long one with thousands separators or decimals.
	formattedNumber = regexp.MustCompile(`^(\d+[Ee]\+\d+|\d+[.,]\d+[Ee]\+?\d+|\d{1,3}([.,'’\pZ]\d{3}){5,}([.,]0+)?|\d{16,}[.,]0+)$`)
	// roundedNumber matches an ID as long as Google's, of which a spreadsheet has kept 15 digits.
	roundedNumber = regexp.MustCompile(`^\d{15}0{5,}$`)
	// exactNumber matches a whole number of which a spreadsheet keeps every digit.
	exactNumber = regexp.MustCompile(`^\d{1,15}$`)

	// commentSign matches how shells and programming languages start a comment, but not a number such as #123.
	commentSign = regexp.MustCompile(`^([#＃](\D|$)|//|/\*|<!--|;|::|REM\s|--\s*[\pL\d"]|'\s)`)
)

// cell is a field, under the name of its column.
type cell struct {
	spreadsheet.Field
	name string
	// marked says that the file marks the value as text.
	marked bool
}

// newCell puts the text in Unicode's form NFC, because Terraform converts every string to that, and would merge two
// keys that differ only in their form.
func newCell(name string, field spreadsheet.Field) cell {
	c := cell{Field: field, name: name}
	c.Text = norm.NFC.String(textfile.Trim(field.Text))
	// A workbook needs no marks, but its IDs keep those of the CSV file from which it was made.
	if field.Kind != spreadsheet.UntypedField && !c.isID() {
		return c
	}
	for _, mark := range []*regexp.Regexp{apostropheText, formulaText} {
		if found := mark.FindStringSubmatch(c.Text); found != nil {
			c.Text, c.marked = textfile.Trim(found[1]), true
			break
		}
	}
	return c
}

func (c cell) isID() bool {
	return c.name == columnKey || c.name == columnDirectory || c.name == columnAccount
}

// checkValue finds the damage that a spreadsheet or a stray quote does to a cell.
func (c cell) checkValue() error {
	const enterAsText = "Format the column as text, and enter the ID again"
	var problem string
	switch {
	// In a column of the user's own, a placeholder gives no access, and may be a true 0.
	case c.Kind == spreadsheet.UncalculatedField, c.IsPlaceholder && slices.Contains(memberColumns, c.name):
		problem = "is a formula with no saved value. Open the workbook in a spreadsheet, and save it again"
	case strings.Contains(c.Text, "\n") && slices.Contains(standardColumns, c.name):
		problem = "has a line break in it. Remove that, or the stray quote before it"
	// After a byte-order mark, bytes that are not UTF-8 are left as they are. In a note they do no harm.
	case strings.Contains(c.Text, "\ufffd"), !utf8.ValidString(c.Text) && slices.Contains(memberColumns, c.name):
		problem = unknownEncoding
	case c.Kind == spreadsheet.ErrorField || formulaError.MatchString(c.Text):
		problem = "is a spreadsheet's error, not a value. Enter the value again, as text"
	case c.isID() && c.Kind == spreadsheet.DateField:
		problem = "is an ID that a spreadsheet has turned into a date. " + enterAsText
	case c.isIDAsNumber():
		problem = "is an ID that a spreadsheet has turned into a number. " + enterAsText
	case c.isID() && c.Kind == spreadsheet.UntypedField && !c.marked && roundedNumber.MatchString(c.Text):
		problem = "looks like an ID that a spreadsheet has rounded to 15 digits. " + enterAsText +
			". If it does end in these zeros, put an apostrophe before it in the file"
	default:
		return nil
	}
	return fmt.Errorf("the %s %s %s", c.name, quote(c.Text), problem)
}

// isIDAsNumber reports whether an ID may have lost digits or leading zeros. Only a key may be a number, such as an employee's.
func (c cell) isIDAsNumber() bool {
	switch {
	case c.Kind != spreadsheet.NumberField:
		return c.isID() && formattedNumber.MatchString(c.Text)
	case c.name == columnKey:
		return !exactNumber.MatchString(c.Text)
	default:
		return c.isID() || c.name == columnCustomers
	}
}

// isStruck reports whether the cell is struck through, in a column that says who has which access.
func (c cell) isStruck() bool {
	const longStroke = "\u0336" // how plain text is struck through
	return (c.Struck || strings.Contains(c.Text, longStroke)) && slices.Contains(memberColumns, c.name)
}

func (c cell) startsWithCommentSign() bool {
	return !c.marked && commentSign.MatchString(c.Text) && !formulaError.MatchString(c.Text)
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
