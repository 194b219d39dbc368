// Package spreadsheet reads and writes CSV files and workbooks as rows of cells. Text stays text: nothing that it writes
// is taken for a formula or a number.
package spreadsheet

import (
	"iter"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Table is a sheet to write.
type Table struct {
	// Name is the name of a workbook's sheet.
	Name    string
	Columns []TableColumn
	Rows    [][]Value
	// MoreRows follow Rows, and are for a table that is too large to hold. It may run twice, and may reuse its slice.
	MoreRows iter.Seq[[]Value]
	// ContinuesLongText lets a text that is too long to show in one cell go on in the rows below, which repeat the first
	// cell. It suits a sheet that only people read.
	ContinuesLongText bool
}

// maxShownBytes of text fit in the tallest row that Excel allows.
const maxShownBytes = 1200

// allRows yields the rows as they are to be written.
func (t Table) allRows(yield func([]Value) bool) {
	sources := []iter.Seq[[]Value]{slices.Values(t.Rows)}
	if t.MoreRows != nil {
		sources = append(sources, t.MoreRows)
	}
	isLong := func(value Value) bool { return len(value.Text) > maxShownBytes }
	for _, rows := range sources {
		for row := range rows {
			for t.ContinuesLongText && slices.ContainsFunc(row, isLong) {
				var shown []Value
				if shown, row = splitRow(row); !yield(shown) {
					return
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// splitRow cuts each long text, after a space if it has one.
func splitRow(row []Value) (shown, rest []Value) {
	shown, rest = slices.Clone(row), make([]Value, len(row))
	rest[0] = row[0]
	for i, value := range row {
		if len(value.Text) <= maxShownBytes {
			continue
		}
		end := strings.LastIndexAny(value.Text[:maxShownBytes], " \n") + 1
		if end == 0 {
			for end = maxShownBytes - utf8.UTFMax; end < maxShownBytes && !utf8.RuneStart(value.Text[end]); {
				end++
			}
		}
		shown[i].Text, rest[i].Text = value.Text[:end], value.Text[end:]
	}
	return shown, rest
}

// TableColumn is a column to write.
type TableColumn struct {
	Heading string
	// IsForDates lets a workbook take what is later typed in the column for a date. In any other column it stays text.
	IsForDates bool
}

// TextColumns returns columns of text with these headings.
func TextColumns(headings ...string) []TableColumn {
	columns := make([]TableColumn, len(headings))
	for i, heading := range headings {
		columns[i].Heading = heading
	}
	return columns
}

// Value is a cell to write: a time if it has one, and otherwise its text. The zero Value is a blank cell.
type Value struct {
	Text string
	Time time.Time
}

// TextValues returns a cell for each text.
func TextValues(texts ...string) []Value {
	values := make([]Value, len(texts))
	for i, text := range texts {
		values[i].Text = text
	}
	return values
}
