package spreadsheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"time"
)

// notText matches what a spreadsheet would take for a formula, a number or a date.
var notText = regexp.MustCompile(`^(\s*[=+@-]|[\t\r]|\s*\d[\d.,:/eE+ -]*$)`)

// WriteCSV writes a table as a whole CSV file.
func WriteCSV(w io.Writer, table Table) error {
	if err := WriteCSVHeader(w, table.Columns); err != nil {
		return err
	}
	for row := range table.allRows {
		if err := WriteCSVRows(w, row); err != nil {
			return err
		}
	}
	return nil
}

// WriteCSVHeader starts a CSV file. Without its byte-order mark, Excel would not read it as UTF-8.
func WriteCSVHeader(w io.Writer, columns []TableColumn) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	headings := make([]Value, len(columns))
	for i, column := range columns {
		headings[i].Text = column.Heading
	}
	return WriteCSVRows(w, headings)
}

// WriteCSVRows continues a CSV file. It puts an apostrophe before text that a spreadsheet would not keep as text. A time
// is written in RFC 3339 and UTC.
func WriteCSVRows(w io.Writer, rows ...[]Value) error {
	records := make([][]string, len(rows))
	for i, row := range rows {
		for _, value := range row {
			switch {
			case !value.Time.IsZero():
				value.Text = value.Time.UTC().Format(time.RFC3339Nano)
			case notText.MatchString(value.Text):
				value.Text = "'" + value.Text
			}
			records[i] = append(records[i], value.Text)
		}
	}
	writer := csv.NewWriter(w)
	writer.UseCRLF = true
	return writer.WriteAll(records)
}
