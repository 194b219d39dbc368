// Package teamfile reads a list of administrators from a CSV file, in the forms in which spreadsheets save it.
//
// A row that is left out removes a person. So every row that could name someone is either returned or reported.
package teamfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/textfile"
)

// MaxBytes is the size of the largest file that Parse reads.
const MaxBytes = 8 << 20

// maxProblems keeps the error readable when every row has the same fault.
const maxProblems = 10

// Team is the content of a team file.
type Team struct {
	// Columns has the standard columns, even those that the file lacks, and then the file's other named columns.
	Columns []string
	// Rows holds each row under its key.
	Rows map[string]Row
}

// Row holds a row's cells under the names of their columns. Blank cells are left out.
type Row map[string]string

// Parse reads a team file. Its error has a line for each faulty row, numbered as a spreadsheet numbers it.
func Parse(content []byte) (Team, error) {
	text, err := decode(content)
	if err != nil {
		return Team{}, err
	}
	head, records, err := findHeader(text)
	if err != nil {
		return Team{}, err
	}

	team := Team{Columns: head.columns(), Rows: map[string]Row{}}
	seen := firstRows{}
	var problems []error
	for rec, ok := records.next(); ok; rec, ok = records.next() {
		if rec.isBlank() || head.isRepeatedBy(rec) {
			continue
		}
		row, err := head.read(rec)
		if err == nil {
			err = seen.add(row, rec.number)
		}
		if err == nil {
			team.Rows[row[columnKey]] = row
			continue
		}
		if len(problems) == maxProblems {
			problems = append(problems, fmt.Errorf("more faults follow, from row %d on", rec.number))
			break
		}
		problems = append(problems, fmt.Errorf("row %d: %w", rec.number, err))
		if rec.badQuote {
			break // it is not known where the next row starts
		}
	}
	switch {
	case len(problems) > 0:
		return Team{}, errors.Join(problems...)
	case len(team.Rows) == 0:
		return Team{}, fmt.Errorf("the file has no rows below its header in row %d, which would remove everyone. If you mean that, remove the resource", head.number)
	default:
		return team, nil
	}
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
