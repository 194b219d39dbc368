package team_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/team"
)

const firstSheet = "Sheet1"

// cellsOf splits CSV text that has no quotes.
func cellsOf(text string) (cells [][]string) {
	for line := range strings.Lines(text) {
		cells = append(cells, strings.Split(strings.TrimSuffix(line, "\n"), ","))
	}
	return cells
}

func addSheet(book *excelize.File, name string, cells [][]string) error {
	_, err := book.NewSheet(name)
	for at, row := range cells {
		err = errors.Join(err, book.SetSheetRow(name, fmt.Sprint("A", at+1), &row))
	}
	return err
}

// workbook saves cells of text, after an edit if there is one.
func workbook(t require.TestingT, cells [][]string, edit func(*excelize.File) error) []byte {
	book := excelize.NewFile()
	require.NoError(t, addSheet(book, firstSheet, cells))
	if edit != nil {
		require.NoError(t, edit(book))
	}
	saved, err := book.WriteToBuffer()
	require.NoError(t, err)
	return saved.Bytes()
}

func strike(book *excelize.File, first, last string) error {
	style, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}})
	return errors.Join(err, book.SetCellStyle(firstSheet, first, last, style))
}

func TestReadFile_readsEveryVisibleSheetThatHasTheHeader(t *testing.T) {
	t.Parallel()
	file, err := team.ReadFile("team.xlsx", workbook(t, cellsOf(noteHead+"a"+user+"old\n"), func(book *excelize.File) error {
		return errors.Join(
			book.SetRowVisible(firstSheet, 2, false), strike(book, "D2", "D2"),
			addSheet(book, "Lists", cellsOf("type,provider_type,role\nAdministratorUser,CitrixSts,full\n")),
			addSheet(book, "Former", cellsOf(ops)), book.SetSheetVisible("Former", false),
			addSheet(book, "Contractors", cellsOf("Ask it@example.com\n\nKey,Type,Provider Type,Cost Centre\nb"+user+"'=1\n")),
		)
	}))
	require.NoError(t, err)
	assert.Equal(t, []team.Row{
		{Place: team.Place{File: "team.xlsx", Sheet: firstSheet, Number: 2},
			Cells: map[string]string{"key": "a", "type": "AdministratorUser", "provider_type": "CitrixSts", "note": "old"}},
		{Place: team.Place{File: "team.xlsx", Sheet: "Contractors", Number: 4},
			Cells: map[string]string{"key": "b", "type": "AdministratorUser", "provider_type": "CitrixSts", "cost_centre": "'=1"}},
	}, file.Rows)
	require.Len(t, file.Columns, 5)
	assert.Equal(t, team.Column{Name: "cost_centre", Heading: "Cost Centre", Place: team.Place{File: "team.xlsx", Sheet: "Contractors", Number: 3}}, file.Columns[4])
}

func TestReadKeyed_namesTheSheetTheRowAndTheCause(t *testing.T) {
	t.Parallel()
	type book = *excelize.File
	more := func(text string) func(book) error {
		return func(b book) error { return addSheet(b, "More", cellsOf(text)) }
	}
	for want, edit := range map[string]func(book) error{
		`sheet "More", row 2: the key "Ops" is also in sheet "Sheet1", row 2`: more(head + ops),
		`sheet "More", row 1: the header has no column provider_type`:         more("key,type,idp\na" + user),
		`sheet "More": it has no header`:                                      more(desk + ops),
		`sheet "More", row 1: it looks like an administrator`:                 more(ops + head),
		`sheet "More": the sheet is hidden`:                                   func(b book) error { return errors.Join(more(head)(b), b.SetSheetVisible("More", false, true)) },

		`row 2: the key "Ops" is struck through`: func(b book) error { return strike(b, "A2", "G2") },
		`row 2: the role "full auditor" is struck through`: func(b book) error {
			return b.SetCellRichText(firstSheet, "G2", []excelize.RichTextRun{{Text: "full", Font: &excelize.Font{Strike: true}}, {Text: " auditor"}})
		},
		`row 3: its role is merged with another cell`: func(b book) error { return b.MergeCell(firstSheet, "G2", "G3") },
		`row 2: the role "=G3" is a formula with no saved value`: func(b book) error {
			return errors.Join(b.SetCellValue(firstSheet, "G2", nil), b.SetCellFormula(firstSheet, "G2", "G3"))
		},
		`row 1: the header "=A9" is a formula with no saved`: func(b book) error { return b.SetCellFormula(firstSheet, "H1", "A9") },
		`row 2: column XFD holds "x", but has no header`:     func(b book) error { return b.SetCellValue(firstSheet, "XFD2", "x") },

		`row 3: the account "123" is an ID that a spreadsheet has turned into a number`: func(b book) error { return b.SetCellValue(firstSheet, "F3", 123) },
		`row 2: the key "1234567890123450" is an ID`:                                    func(b book) error { return b.SetCellValue(firstSheet, "A2", 1234567890123450) },
		`row 2: the key "2030-03-01" is an ID that a spreadsheet has turned into a date`: func(b book) error {
			return b.SetCellValue(firstSheet, "A2", time.Date(2030, 3, 1, 0, 0, 0, 0, time.UTC))
		},
	} {
		_, err := team.ReadKeyed(workbook(t, cellsOf(clean), edit))
		assert.ErrorContains(t, err, want)
	}
}

// XlsxWriter saves 0 for each formula, and asks for the workbook to be calculated when it is opened.
func TestReadKeyed_takesNoPlaceholderForAValue(t *testing.T) {
	t.Parallel()
	read := func(cell string, awaitsCalculation bool) error {
		_, err := team.ReadKeyed(workbook(t, cellsOf("key,type,provider_type,name,note\na"+user+"\n"), func(book *excelize.File) error {
			return errors.Join(book.SetCellValue(firstSheet, cell, 0), book.SetCellFormula(firstSheet, cell, "A2"),
				book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &awaitsCalculation}))
		}))
		return err
	}
	require.ErrorContains(t, read("D2", true), `row 2: the name "0" is a formula with no saved value`)
	require.ErrorContains(t, read("E1", true), `row 1: the header "0" is a formula with no saved value`)
	require.NoError(t, read("E2", true), "a column of the user's own")
	require.NoError(t, read("D2", false))
}

// The files are one sheet, typed into LibreOffice 7.4 under each locale. Row 1 is merged, row 5 is hidden, row 9 is
// struck through, and D4, H5 and G7 are formulas. The CSV files are in UTF-8, Windows-1252 and UTF-16.
func TestReadFile_readsWhatLibreOfficeSaved(t *testing.T) {
	t.Parallel()
	// The first date was typed with the year 30, which LibreOffice takes for 1930. Members refuses such a date.
	dateCells := [2]string{"1930-12-31", "2030-12-31T14:00:00"}
	for name, until := range map[string][2]string{
		"en.xlsx": dateCells, "de.xlsx": dateCells, "fr.xlsx": dateCells,
		"en.csv": {"12/31/30", "12/31/30 02:00 PM"}, "de.csv": {"31.12.30", "31.12.30 14:00"}, "fr.csv": {"31/12/30", "31/12/30 14:00"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			content, err := os.ReadFile("testdata/libreoffice/" + name)
			require.NoError(t, err)
			file, err := team.ReadFile(name, content)
			require.NoError(t, err)
			require.Len(t, file.Rows, 6)

			require.NoError(t, errors.Join(file.Rows[0].Fault, file.Rows[1].Fault))
			assert.Equal(t, map[string]string{
				"key": "park", "type": "AdministratorUser", "provider_type": "CitrixSts", "email": "park@example.com", "directory": "",
				"account": "", "role": "full", "name": "Park, Zoë", "customers": "acme; globex", "until": until[0],
			}, file.Rows[0].Cells)
			assert.Equal(t, map[string]string{
				"key": "1042", "type": "AdministratorUser", "provider_type": "Google", "email": "kim@example.com", "directory": "C0123abcd",
				"account": "123456789012345678901", "role": "auditor", "name": "", "customers": "*", "until": until[1],
			}, file.Rows[1].Cells)

			faults := []string{"turned into a number", "a spreadsheet's error", "a comment sign"}
			if strings.HasSuffix(name, ".xlsx") {
				faults = append(faults, "struck through") // CSV keeps no font
			}
			for at, want := range faults {
				row := file.Rows[2+at]
				require.ErrorContains(t, row.Fault, want)
				assert.Equal(t, 6+at, row.Place.Number)
				assert.Equal(t, "acme", row.Cells["customers"])
			}
		})
	}
}

func BenchmarkReadFile(b *testing.B) {
	for _, format := range []string{"csv", "xlsx"} {
		for _, rows := range []int{1000, 10000} {
			b.Run(fmt.Sprintf("%s/rows=%d", format, rows), func(b *testing.B) {
				content := []byte("key,type,provider_type,email,directory,account,role,customers,until\n")
				for i := range rows {
					content = fmt.Appendf(content, "user-%d,AdministratorUser,Google,user-%[1]d@example.com,C0123abcd,1%019[1]d7,auditor,acme globex,2030-12-31\n", i)
				}
				if format == "xlsx" {
					content = workbook(b, cellsOf(string(content)), nil)
				}
				b.ReportAllocs()
				for b.Loop() {
					file, err := team.ReadFile("team", content)
					require.NoError(b, err)
					require.Len(b, file.Rows, rows)
					require.NoError(b, file.Rows[rows-1].Fault)
				}
			})
		}
	}
}
