package team

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/spreadsheet"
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

	// administratorText matches what a column's name has in it when a row has been joined to the header.
	administratorText = regexp.MustCompile(`administrator(user|group)|\w@[\w-]+\.`)
)

// maxTitleRows bounds the search for the header. Blank rows do not count.
const maxTitleRows = 100

type header struct {
	place   Place
	columns []Column
	// names has a name for each position up to the last named one, and "" where a column has none.
	names []string
	// width is the number of cells in a CSV file's header, with the blank ones.
	width int
}

func newHeader(sheet Place, record spreadsheet.Record) header {
	head := header{place: sheet.withRow(record.Number), width: record.Width}
	for _, field := range record.Fields {
		heading := newCell("", field).Text
		name, isStandard := properSpelling(heading, standardColumns)
		if !isStandard {
			name = strings.Join(strings.Fields(strings.ToLower(heading)), "_")
		}
		if name != "" {
			head.names = append(append(head.names, make([]string, field.Column-len(head.names))...), name)
			head.columns = append(head.columns, Column{Name: name, Heading: heading, Place: head.place})
		}
	}
	return head
}

// nameAt returns the name of the column at a position, or "" if it has none.
func (h header) nameAt(column int) string {
	if column >= len(h.names) {
		return ""
	}
	return h.names[column]
}

// missing returns the needed columns that the header lacks.
func (h header) missing() []string {
	return slices.DeleteFunc(slices.Clone(neededColumns), func(name string) bool { return slices.Contains(h.names, name) })
}

// checkComplete says what keeps the row from being a header.
func (h header) checkComplete() error {
	switch missing := h.missing(); len(missing) {
	case 0:
		return nil
	case len(neededColumns):
		return h.place.withRow(0).fault(errors.New("it has no header. Above the people, a row must name the columns key, type and provider_type, " +
			"each in its own cell. A CSV file needs commas, semicolons or tabs between them"))
	default:
		return h.place.fault(fmt.Errorf("the header has no column %s. It needs key, type and provider_type", strings.Join(missing, " or ")))
	}
}

// isRepeatedBy reports whether a record is the same header again, as in two exports that were joined.
func (h header) isRepeatedBy(record spreadsheet.Record) bool {
	return isHeader(record) && slices.Equal(h.names, newHeader(h.place, record).names)
}

func isHeader(record spreadsheet.Record) bool {
	return !slices.ContainsFunc(neededColumns, func(name string) bool { return !hasCell(record, name) })
}

// hasCell reports whether a cell of the record spells one of the words.
func hasCell(record spreadsheet.Record, words ...string) bool {
	return slices.ContainsFunc(record.Fields, func(field spreadsheet.Field) bool {
		_, found := properSpelling(field.Text, words)
		return found
	})
}

// candidate is the row of a sheet that is most like a header.
type candidate struct {
	header
	records iter.Seq[spreadsheet.Record]
}

// findHeader returns the first row that names the needed columns, or else the one that names most of them.
func findHeader(sheet Place, records iter.Seq[spreadsheet.Record]) candidate {
	best, titleRows := header{place: sheet}, 0
	for record := range records {
		if head := newHeader(sheet, record); len(head.missing()) < len(best.missing()) {
			best = head
		}
		if titleRows++; len(best.missing()) == 0 || titleRows > maxTitleRows {
			break
		}
	}
	return candidate{best, records}
}

// checkTitle refuses to skip an administrator as if it were a title. Sorting a sheet can move its header down.
func (c candidate) checkTitle() error {
	for record := range c.records {
		if record.Number >= c.place.Number {
			break
		}
		cells := map[string]string{}
		for _, field := range record.Fields {
			cells[c.nameAt(field.Column)] = newCell("", field).Text
		}
		_, hasProviderType := properSpelling(cells[columnProviderType], providerTypes)
		hasPerson := cells[columnKey] != "" && (strings.Contains(cells[columnEmail], "@") || cells[columnDirectory] != "" && cells[columnAccount] != "")
		if hasProviderType || hasPerson || typeCell.MatchString(lineOf(record)) {
			return c.place.withRow(record.Number).fault(fmt.Errorf("it looks like an administrator, but is above the header in row %d. Move the header to the top", c.place.Number))
		}
	}
	return nil
}

// lineOf returns a record as a CSV file has it, or would have it.
func lineOf(record spreadsheet.Record) string {
	if record.Source != "" {
		return record.Source
	}
	texts := make([]string, len(record.Fields))
	for at, field := range record.Fields {
		texts[at] = field.Text
	}
	return strings.Join(texts, ",")
}

func (h header) checkNames() error {
	first := map[string]int{}
	for at, name := range h.names {
		var err error
		switch earlier, repeated := first[name]; {
		case name == "":
		case repeated:
			err = fmt.Errorf("columns %s and %s are both named %s. Rename or delete one", spreadsheet.ColumnLetters(earlier), spreadsheet.ColumnLetters(at), quote(name))
		case strings.Contains(name, "\ufffd"):
			err = fmt.Errorf("the header %s %s", quote(name), unknownEncoding)
		case strings.Trim(name, ",;") != name:
			err = fmt.Errorf("the header %s has a second kind of separator. Use one kind in the whole file", quote(name))
		case administratorText.MatchString(name):
			err = fmt.Errorf("the header of column %s has an administrator in it. Look for a stray quote or a missing line break", spreadsheet.ColumnLetters(at))
		}
		if err != nil {
			return h.place.fault(err)
		}
		first[name] = at
	}
	return nil
}
