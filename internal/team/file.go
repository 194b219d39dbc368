// Package team gives a team file its meaning: its columns, and the people, customers, roles and dates in its rows.
//
// A row that is left out removes a person. So every row that could name someone is either returned or reported.
package team

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/textfile"
)

// MaxBytes is the size of the largest file that ReadFile reads.
const MaxBytes = 8 << 20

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
	// Fault says why the row must not be used, without its place. Cells then has only what is certain.
	Fault error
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

// ReadFile reads a workbook or a CSV file. name is for messages, and may be empty. A file with a header and no rows is no error.
func ReadFile(name string, content []byte) (File, error) {
	file, err := readCSV(name, content)
	if err != nil && name != "" {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return file, err
}

func readCSV(name string, content []byte) (File, error) {
	text, err := decode(content)
	if err != nil {
		return File{}, err
	}
	head, records, err := findHeader(text)
	if err != nil {
		return File{}, err
	}
	file := File{Name: name}
	for at, column := range head.names {
		if column != "" {
			file.Columns = append(file.Columns, Column{column, head.headings[at], Place{File: name, Number: head.number}})
		}
	}
	for rec, ok := records.next(); ok; rec, ok = records.next() {
		if rec.isBlank() || head.isRepeatedBy(rec) {
			continue
		}
		if err := head.checkShape(rec); err != nil {
			return File{}, fmt.Errorf("row %d: %w", rec.number, err)
		}
		cells, fault := head.read(rec)
		file.Rows = append(file.Rows, Row{Place{File: name, Number: rec.number}, cells, fault})
	}
	return file, nil
}

// decode returns the file's text, or says what the file is instead.
func decode(content []byte) (string, error) {
	const saveAsCSV = `Save the sheet as "CSV UTF-8", and pass that file`
	switch {
	case len(content) > MaxBytes:
		return "", fmt.Errorf("the file is over the limit of %d MiB. Check that it is the team file, and delete its unused rows and columns", MaxBytes>>20)
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		return "", errors.New("the file is a workbook (.xlsx, .ods or .numbers) or another ZIP archive, not CSV. " + saveAsCSV)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return "", errors.New("the file is a workbook (.xls, or an encrypted .xlsx), not CSV. " + saveAsCSV)
	}
	switch text := textfile.Text(content); {
	case strings.Contains(text, "\x00"):
		return "", errors.New("the file has zero bytes in it, so it is damaged, or is not text in UTF-8, UTF-16 or Windows-1252. " + saveAsCSV)
	case textfile.Trim(text) == "":
		return "", errors.New("the file is empty: it has no header and no rows, which would remove everyone")
	default:
		return text, nil
	}
}
