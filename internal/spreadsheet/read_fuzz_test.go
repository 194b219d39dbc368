package spreadsheet_test

import (
	"encoding/csv"
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

// FuzzCSVRows checks that no character is lost or doubled, and that a file which encoding/csv accepts has the same cells here.
func FuzzCSVRows(f *testing.F) {
	for _, content := range []string{
		"a,b\r\n\r\n,c", "sep=|\na|b\n", "\"a,\n\"\"b\"\"\";c\n", "a, \"b\"\u00a0,=\"01\"\n", "a,\"b\nc,d\n", "\"a\"b\tc\n",
		"\ufeffa\n\ufeff\"b\"\n", "\xff\xfea\x00,\x00\xeb\x00", "Zo\xeb;\x92\r",
	} {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := spreadsheet.ReadCSV(content)
		if err != nil {
			return
		}
		for _, separator := range file.Separators {
			var all strings.Builder
			var got [][]spreadsheet.Field
			for record := range file.Records(separator) {
				if record.Err != nil {
					all.WriteString(record.Source)
				}
				for _, field := range record.Fields {
					all.WriteString(field.Text + "\n")
				}
				got = append(got, record.Fields)
			}
			require.Equal(t, withoutSyntax(file.Text, separator), withoutSyntax(all.String(), separator))

			// encoding/csv keeps a byte-order mark at the start of a line, and has no limit of columns.
			isComparable := !strings.Contains(file.Text, "\ufeff") && len(file.Text) <= 16_384
			if want, err := fieldsByEncodingCSV(file.Text, separator); err == nil && isComparable {
				require.Equal(t, want, got)
			}
		}
	})
}

func withoutSyntax(text string, separator byte) string {
	return strings.Map(func(r rune) rune {
		if r == '"' || r == rune(separator) || textfile.Trim(string(r)) == "" {
			return -1
		}
		return r
	}, text)
}

func fieldsByEncodingCSV(text string, separator byte) (records [][]spreadsheet.Field, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = rune(separator), -1
	rows, err := reader.ReadAll()
	for _, row := range rows {
		var fields []spreadsheet.Field
		for column, cell := range row {
			if textfile.Trim(cell) != "" {
				fields = append(fields, spreadsheet.Field{Text: cell, Column: column})
			}
		}
		if fields != nil {
			records = append(records, fields)
		}
	}
	return records, err
}

// FuzzWorkbookRows checks that any XML is refused, or gives cells that are in order and have the form of their kind.
func FuzzWorkbookRows(f *testing.F) {
	for _, rows := range []string{
		`<row r="2"><c r="B2" t="s"><v>0</v></c><c t="b"><v>1</v></c></row><row><c t="e"><f>B1</f><v>#N/A</v></c><c><f>B1</f></c></row>`,
		`<row><c t="inlineStr"><is><r><rPr><strike/></rPr><t>a_x000D_</t></r></is></c></row><mergeCell ref="A1:B2"/>`,
		`<row><c s="3"><v>42</v></c><c s="1"><v>47848.5</v></c><c s="2" t="d"><v>2030-12-31T14:00:00Z</v></c></row>`,
		`<row><c s="2" t="d"><v>9999-12-31T23:59:59.9</v></c></row>`,
	} {
		f.Add(rows)
	}
	f.Fuzz(func(t *testing.T, rows string) {
		sheets, err := spreadsheet.ReadWorkbook(partsWith(rows).pack(t))
		if err != nil {
			return
		}
		lastRow := 0
		for _, record := range sheets[0].Records {
			require.Greater(t, record.Number, lastRow)
			require.NotEmpty(t, record.Fields)
			lastRow = record.Number
			lastColumn := -1
			for _, field := range record.Fields {
				require.Greater(t, field.Column, lastColumn)
				lastColumn = field.Column
				requireFormOfKind(t, field)
			}
		}
	})
}

func requireFormOfKind(t *testing.T, field spreadsheet.Field) {
	t.Helper()
	require.NotEmpty(t, textfile.Trim(field.Text))
	require.True(t, utf8.ValidString(field.Text))
	if field.Kind == spreadsheet.NumberField {
		require.Regexp(t, `^-?\d+(\.\d+)?$`, field.Text)
	}
	if field.Kind == spreadsheet.DateField {
		require.Regexp(t, `^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d)?$`, field.Text)
	}
}

// FuzzWorkbookValues checks that a text comes back as it was stored, and that no format changes a number's value.
func FuzzWorkbookValues(f *testing.F) {
	f.Add("Zoë <a>\n_x0041_", 47848.5833333333, "dd.mm.yyyy")
	f.Add("007", 42.0, "00000")
	f.Add("a", -0.1, `[Red]0.0\ "days"`)
	f.Add("𠮷田", 1.0, "General")
	f.Add("a", math.MaxFloat64, "0")
	f.Add("a", 2958465.999999, "yyyy-mm-dd hh:mm")
	f.Fuzz(func(t *testing.T, text string, number float64, format string) {
		text = "a" + strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\r", "")
		var escaped strings.Builder
		for _, unit := range utf16.Encode([]rune(text)) {
			fmt.Fprintf(&escaped, "_x%04X_", unit)
		}
		book := partsWith(fmt.Sprintf(`<row><c t="inlineStr"><is><t>%s</t></is></c><c s="3"><v>%g</v></c></row>`, &escaped, number))
		sheets, err := spreadsheet.ReadWorkbook(book.with("xl/styles.xml", "00000", html.EscapeString(format)).pack(t))
		if err != nil {
			require.Regexp(t, "XML syntax error|is no number|over 1 MiB", err)
			return
		}
		fields := sheets[0].Records[0].Fields
		require.Len(t, fields, 2)
		require.Equal(t, text, fields[0].Text)
		requireFormOfKind(t, fields[1])

		switch got := fields[1].Text; {
		case fields[1].Kind == spreadsheet.NumberField:
			value, err := strconv.ParseFloat(got, 64)
			require.NoError(t, err)
			require.InDelta(t, number, value, math.Abs(number)/1e14)
		case number >= 61: // spreadsheets disagree on the days before March 1900
			moment, err := time.Parse("2006-01-02T15:04:05"[:len(got)], got)
			require.NoError(t, err)
			require.InDelta(t, number*24*60*60, moment.Unix()-time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC).Unix(), 1)
		}
	})
}
