// Package spreadsheet reads and writes CSV files and workbooks as rows of cells. Text stays text: nothing that it writes
// is taken for a formula or a number.
package spreadsheet

import "time"

// Table is a sheet to write.
type Table struct {
	// Name is the name of a workbook's sheet.
	Name    string
	Columns []TableColumn
	Rows    [][]Value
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
