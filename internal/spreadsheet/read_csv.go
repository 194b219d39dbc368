package spreadsheet

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/textfile"
)

var (
	// separatorLine is the first line by which a file tells Excel its separator. Excel does not show it as a row.
	separatorLine = regexp.MustCompile(`(?i)\A"?sep=([,;\t|])"?[,;\t ]*\n`)

	errQuote   = errors.New(`a cell opens a quote (") and does not end with a closing one, or the file was cut short there. Close or remove the quote, and write a quote inside quotes as ""`)
	errTooWide = fmt.Errorf("it is over the limit of %d columns. Look for missing line breaks", maxColumns)
)

// CSVFile is a CSV file whose separator is not yet known. Only its caller can tell which one gives the right cells.
type CSVFile struct {
	// Text is the decoded file, with "\n" at the end of each line.
	Text string
	// Separators has those that the file may use, the likeliest first.
	Separators []byte
}

// ReadCSV decodes a CSV file in UTF-8, UTF-16 or Windows-1252.
func ReadCSV(content []byte) (CSVFile, error) {
	if len(content) > MaxBytes {
		return CSVFile{}, errTooLarge
	}
	file := CSVFile{Text: textfile.Text(content), Separators: []byte(",;\t")}
	if before, _, found := strings.Cut(file.Text, "\x00"); found {
		return CSVFile{}, fmt.Errorf("line %d has zero bytes in it, so the file is damaged, mixes encodings, or is not text in UTF-8, UTF-16 or Windows-1252. "+
			`Save the sheet as "CSV UTF-8"`, strings.Count(before, "\n")+1)
	}
	if line := separatorLine.FindStringSubmatch(file.Text); line != nil {
		// A tool that saves the file with another separator may keep the line, so the others remain possible.
		file.Text, file.Separators = file.Text[len(line[0]):], append([]byte(line[1]), file.Separators...)
	}
	return file, nil
}

// Records splits the file at a separator. Unlike encoding/csv, it allows padding after a closing quote and a quote
// within an unquoted cell, as in ="0123", without letting a stray quote take in the rows below it.
func (f CSVFile) Records(separator byte) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for rest, number := f.Text, 1; rest != ""; number++ {
			// If files were concatenated, a byte-order mark can start any line.
			rest = strings.TrimLeft(rest, "\ufeff")
			record, err := splitRecord(rest, separator)
			if err != nil {
				line, _, _ := strings.Cut(rest, "\n")
				record = Record{Source: rest[:min(len(line)+1, len(rest))], Err: err}
			}
			record.Number, rest = number, rest[len(record.Source):]
			if isBlank := err == nil && len(record.Fields) == 0; !isBlank && !yield(record) {
				return
			}
		}
	}
}

// splitRecord reads the row at the start of text.
func splitRecord(text string, separator byte) (record Record, err error) {
	for rest := text; ; rest = rest[1:] {
		var cell string
		if cell, rest, err = cutCell(rest, separator); err != nil {
			return Record{}, err
		}
		if textfile.Trim(cell) != "" {
			if record.Width >= maxColumns {
				return Record{}, errTooWide
			}
			record.Fields = append(record.Fields, Field{Text: cell, Column: record.Width})
		}
		record.Width++
		if rest == "" || rest[0] == '\n' {
			record.Source = text[:len(text)-len(strings.TrimPrefix(rest, "\n"))]
			return record, nil
		}
	}
}

// cutCell reads the cell at the start of text. rest starts with the separator or line break that ends it.
func cutCell(text string, separator byte) (cell, rest string, err error) {
	cell, rest = cutAtCellEnd(text, separator)
	start := len(cell) - len(strings.TrimLeftFunc(cell, unicode.IsSpace))
	if !strings.HasPrefix(cell[start:], `"`) {
		return cell, rest, nil
	}

	quoted := text[start+1:]
	for end := 0; ; end += len(`""`) {
		next := strings.IndexByte(quoted[end:], '"')
		if next < 0 {
			return "", "", errQuote
		}
		if end += next; strings.HasPrefix(quoted[end:], `""`) {
			continue
		}
		padding, rest := cutAtCellEnd(quoted[end+1:], separator)
		if textfile.Trim(padding) != "" {
			return "", "", errQuote
		}
		return strings.ReplaceAll(quoted[:end], `""`, `"`), rest, nil
	}
}

func cutAtCellEnd(text string, separator byte) (before, rest string) {
	for at := range len(text) {
		if text[at] == separator || text[at] == '\n' {
			return text[:at], text[at:]
		}
	}
	return text, ""
}
