// Package team gives a team file its meaning: its columns, and the people, customers, roles and dates in its rows.
//
// A row that is left out removes a person. So every row that could name someone is either returned or reported.
package team

import (
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/spreadsheet"
)

// MaxBytes is the size of the largest file that ReadFile reads.
const MaxBytes = spreadsheet.MaxBytes

// File is the content of a team file.
type File struct {
	Name string
	// Columns has the named columns that the file has, over all its sheets.
	Columns []Column
	Rows    []Row
}

// Column is a column that has a name in a header.
type Column struct {
	// Name is in lower case, with underscores for spaces. Heading is as it was typed.
	Name, Heading string
	// Place is the first header that has the column.
	Place Place
}

// Row is a row below a header.
type Row struct {
	Place Place
	// Cells has an entry for every named column of the row's sheet, with "" for a blank cell.
	Cells map[string]string
	// Fault says why the row must not be used, without its place. A cell that is in doubt is then "".
	Fault error
	// unevenLine is the text of a CSV row that has more or fewer cells than its header.
	unevenLine string
	// extraCells says that a CSV row may have a stray separator. Without it, the cell customers could be one of otherCustomers.
	extraCells     bool
	otherCustomers []string
}

// Key returns the row's key.
func (r Row) Key() string { return r.Cells[columnKey] }

// Person returns whom the row is about.
func (r Row) Person() admin.Person {
	return admin.Person{
		Type: r.Cells[columnType], ProviderType: r.Cells[columnProviderType], Email: r.Cells[columnEmail],
		ExternalProviderID: r.Cells[columnDirectory], ExternalUserID: r.Cells[columnAccount], DisplayName: r.Cells[columnName],
	}
}

// Place is a row of a file, numbered as a spreadsheet numbers it.
type Place struct {
	File, Sheet string
	Number      int
}

// String gives the parts that are known, as in `team.xlsx, sheet "Team", row 4`.
func (p Place) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Sheet != "" {
		parts = append(parts, "sheet "+quote(p.Sheet))
	}
	if p.Number > 0 {
		parts = append(parts, fmt.Sprintf("row %d", p.Number))
	}
	return strings.Join(parts, ", ")
}

// fault returns an error that names the place.
func (p Place) fault(err error) error {
	if p == (Place{}) {
		return err
	}
	return fmt.Errorf("%s: %w", p, err)
}

// withRow returns the place of another row of the same sheet.
func (p Place) withRow(number int) Place {
	p.Number = number
	return p
}

// ReadFile reads a workbook or a CSV file. name is for messages, and may be empty. A file with a header and no rows is no error.
//
// A fault that concerns one row alone is in that row's Fault. One that leaves other rows in doubt is the error.
func ReadFile(name string, content []byte) (File, error) {
	reader := fileReader{file: File{Name: name}, hasColumn: map[string]bool{}}
	read := reader.readCSV
	if spreadsheet.IsWorkbook(content) {
		read = reader.readWorkbook
	}
	if err := read(content); err != nil {
		return File{}, err
	}
	return reader.file, nil
}

// fileReader collects the columns and rows of a file's sheets.
type fileReader struct {
	file      File
	hasColumn map[string]bool
	cells     int
}

// addSheet adds the columns of a header, and the records below it.
func (r *fileReader) addSheet(found candidate) error {
	if err := errors.Join(found.checkTitle(), found.checkNames()); err != nil {
		return err
	}
	for _, column := range found.columns {
		if !r.hasColumn[column.Name] {
			r.hasColumn[column.Name] = true
			r.file.Columns = append(r.file.Columns, column)
		}
	}
	first := len(r.file.Rows)
	var wide []wideRow
	for record := range found.records {
		if record.Number <= found.place.Number || found.isRepeatedBy(record) {
			continue
		}
		if r.cells += len(found.columns); r.cells > spreadsheet.MaxCells || len(r.file.Rows) == spreadsheet.MaxRows {
			return Place{File: r.file.Name}.fault(spreadsheet.ErrTooManyCells)
		}
		if err := found.checkShape(record); err != nil {
			return found.place.withRow(record.Number).fault(err)
		}
		if record.Width > found.width {
			wide = append(wide, wideRow{len(r.file.Rows) - first, record})
		}
		r.file.Rows = append(r.file.Rows, found.read(record))
	}
	found.checkSeparators(r.file.Rows[first:], wide)
	return nil
}
