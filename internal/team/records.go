package team

import (
	"bufio"
	"encoding/csv"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/textfile"
)

// record is one row of the file, before its cells are interpreted.
type record struct {
	// number counts as a spreadsheet does: an empty line is a row, and a line break in a quoted cell starts none.
	number int
	cells  []string
	// source is the text from which the cells were read.
	source string
	// badQuote says that a cell opens a quote and does not end with its closing quote. Source is then one line.
	badQuote bool
}

func (r record) isBlank() bool {
	return !r.badQuote && !slices.ContainsFunc(r.cells, func(cell string) bool { return textfile.Trim(cell) != "" })
}

// scanner splits text into records. It gives each its own csv.Reader, so that it can go on after a bad quote.
type scanner struct {
	rest      string
	separator rune
	number    int
	buffer    *bufio.Reader
}

func newScanner(text string, separator rune) *scanner {
	return &scanner{rest: text, separator: separator, buffer: bufio.NewReaderSize(nil, 256)}
}

// next returns the next record that is not an empty line, or false at the end of the text.
func (s *scanner) next() (record, bool) {
	text := strings.TrimLeft(s.rest, "\n")
	s.number += len(s.rest) - len(text) + 1
	// If files were concatenated, a byte-order mark can start any line.
	if text = strings.TrimLeft(text, "\ufeff"); text == "" {
		return record{}, false
	}
	if text[0] == '\n' {
		s.rest = text[1:]
		return record{number: s.number, source: "\n"}, true
	}

	s.buffer.Reset(strings.NewReader(text))
	reader := csv.NewReader(s.buffer)
	reader.Comma = s.separator
	reader.LazyQuotes = true                      // for ="123"; quotesAreClosed checks what this lets through
	reader.TrimLeadingSpace = s.separator != '\t' // it would take an empty cell's tab for white space
	cells, err := reader.Read()

	rec := record{number: s.number, cells: cells, source: text[:reader.InputOffset()]}
	if err != nil || !s.quotesAreClosed(rec) {
		line, _, _ := strings.Cut(text, "\n")
		rec = record{number: s.number, source: text[:min(len(line)+1, len(text))], badQuote: true}
	}
	s.rest = text[len(rec.source):]
	return rec, true
}

// quotesAreClosed reports whether each quoted cell, when quoted again, gives the text from which it was read.
func (s *scanner) quotesAreClosed(rec record) bool {
	rest := rec.source
	for _, cell := range rec.cells {
		if s.separator != '\t' {
			rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		}
		if strings.HasPrefix(rest, `"`) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		after, found := strings.CutPrefix(rest, cell)
		if !found {
			return false
		}
		rest = strings.TrimPrefix(after, string(s.separator))
	}
	return true
}
