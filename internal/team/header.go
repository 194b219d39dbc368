package team

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The standard columns.
const (
	columnKey          = "key"
	columnType         = "type"
	columnProviderType = "provider_type"
	columnEmail        = "email"
	columnDirectory    = "directory"
	columnAccount      = "account"
	columnRole         = "role"
)

var (
	neededColumns   = []string{columnKey, columnType, columnProviderType}
	standardColumns = []string{columnKey, columnType, columnProviderType, columnEmail, columnDirectory, columnAccount, columnRole}

	// separatorLine is the first line by which a file tells Excel its separator. Excel does not show it as a row.
	separatorLine = regexp.MustCompile(`(?i)\A"?sep=([,;\t|])"?[,;\t ]*\n`)

	// administratorText matches what a column's name has in it when a row has been joined to the header.
	administratorText = regexp.MustCompile(`administrator(user|group)|\w@[\w-]+\.`)
)

// maxTitleRows bounds the search for the header. Blank rows do not count.
const maxTitleRows = 100

type header struct {
	number int
	// names has a name for each position up to the last named one, and "" where a column has none.
	names, headings []string
}

func newHeader(rec record) header {
	head := header{number: rec.number}
	for _, cell := range rec.cells {
		text, _ := cellText(cell)
		name, isStandard := properSpelling(text, standardColumns)
		if !isStandard {
			name = strings.Join(strings.Fields(strings.ToLower(text)), "_")
		}
		head.names, head.headings = append(head.names, name), append(head.headings, text)
	}
	for len(head.names) > 0 && head.names[len(head.names)-1] == "" {
		head.names = head.names[:len(head.names)-1]
	}
	return head
}

// missing returns the needed columns that the header lacks.
func (h header) missing() []string {
	return slices.DeleteFunc(slices.Clone(neededColumns), func(name string) bool { return slices.Contains(h.names, name) })
}

// isRepeatedBy reports whether a record is the same header again, as in two exports that were joined.
func (h header) isRepeatedBy(rec record) bool {
	return isHeader(rec) && slices.Equal(h.names, newHeader(rec).names)
}

func isHeader(rec record) bool {
	for _, name := range neededColumns {
		if !slices.ContainsFunc(rec.cells, func(cell string) bool { return fold(cell) == fold(name) }) {
			return false
		}
	}
	return true
}

// candidate is the row that is most like a header when the text is split at one separator.
type candidate struct {
	header
	above []record
	below *scanner
}

func findCandidate(text string, separator rune) candidate {
	var best candidate
	var above []record
	records := newScanner(text, separator)
	for rec, ok := records.next(); ok && len(above) <= maxTitleRows; rec, ok = records.next() {
		if rec.isBlank() {
			continue
		}
		if head := newHeader(rec); len(head.missing()) < len(best.missing()) {
			best = candidate{head, above, records}
		}
		if len(best.missing()) == 0 {
			break
		}
		above = append(above, rec)
	}
	return best
}

// findHeader returns the first row that names the needed columns, and a scanner of the rows below it. The separator
// is the one with which such a row is found.
func findHeader(text string) (header, *scanner, error) {
	separators := ",;\t"
	if line := separatorLine.FindStringSubmatch(text); line != nil {
		// A tool that saves the file with another separator may keep the line, so the others are tried too.
		text, separators = text[len(line[0]):], line[1]+separators
	}
	var best candidate
	for _, separator := range separators {
		if found := findCandidate(text, separator); len(found.missing()) < len(best.missing()) {
			best = found
		}
	}

	switch missing := best.missing(); len(missing) {
	case 0:
		return best.header, best.below, errors.Join(best.checkTitle(), best.checkNames())
	case len(neededColumns):
		return header{}, nil, errors.New("the file has no header. Above the people, a row must name the columns key, type and provider_type, " +
			"each in its own cell, with commas, semicolons or tabs between them")
	default:
		return header{}, nil, fmt.Errorf("row %d: the header has no column %s. It needs key, type and provider_type", best.number, strings.Join(missing, " or "))
	}
}

// checkTitle refuses to skip an administrator as if it were a title. Sorting a sheet can move its header down.
func (c candidate) checkTitle() error {
	for _, rec := range c.above {
		cell := func(column string) (text string) {
			if at := slices.Index(c.names, column); at >= 0 && at < len(rec.cells) {
				text, _ = cellText(rec.cells[at])
			}
			return text
		}
		_, hasProviderType := properSpelling(cell(columnProviderType), providerTypes)
		hasPerson := cell(columnKey) != "" && (strings.Contains(cell(columnEmail), "@") || cell(columnDirectory) != "" && cell(columnAccount) != "")
		if hasProviderType || hasPerson || typeCell.MatchString(rec.source) {
			return fmt.Errorf("row %d: it looks like an administrator, but is above the header in row %d. Move the header to the top", rec.number, c.number)
		}
	}
	return nil
}

func (h header) checkNames() error {
	first := map[string]int{}
	for at, name := range h.names {
		switch earlier, repeated := first[name]; {
		case repeated && name != "":
			return fmt.Errorf("row %d: columns %s and %s are both named %s. Rename or delete one", h.number, columnLetters(earlier), columnLetters(at), quote(name))
		case strings.Contains(name, "\ufffd"):
			return fmt.Errorf("row %d: the header %s %s", h.number, quote(name), unknownEncoding)
		case strings.Trim(name, ",;") != name:
			return fmt.Errorf("row %d: the header %s has a second kind of separator. Use one kind in the whole file", h.number, quote(name))
		case administratorText.MatchString(name):
			return fmt.Errorf("row %d: the header of column %s has an administrator in it. Look for a stray quote or a missing line break", h.number, columnLetters(at))
		}
		first[name] = at
	}
	return nil
}

// columnLetters names a position, counted from 0, as a spreadsheet does: A to Z, then AA.
func columnLetters(at int) (letters string) {
	for ; at >= 0; at = at/26 - 1 {
		letters = string(rune('A'+at%26)) + letters
	}
	return letters
}
