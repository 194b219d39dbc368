package spreadsheet

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/width"
)

const (
	// A longer text is wrapped.
	maxColumnWidth = 60
	// maxPageWidth is how many characters are still legible across a printed page.
	maxPageWidth = 250
	dateWidth    = len("2006-01-02 15:04")
	// filterButtonWidth keeps a heading clear of its filter's button.
	filterButtonWidth = 3
	// lineHeight is in points.
	lineHeight = 15
	textFormat = 49 // the built-in format "@"
)

// workbookStyles are the IDs of a workbook's cell styles.
type workbookStyles struct{ heading, text, date int }

// WriteWorkbook writes a workbook with a sheet for each table. Each has a frozen header with filters, and columns wide
// enough for their cells. A time is a date cell, in UTC.
func WriteWorkbook(w io.Writer, tables ...Table) error {
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // it only deletes temporary files

	var styles workbookStyles
	var headingErr, textErr, dateErr error
	styles.heading, headingErr = book.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 11}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE5F0"}}, NumFmt: textFormat,
	})
	styles.text, textErr = book.NewStyle(&excelize.Style{NumFmt: textFormat, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}})
	styles.date, dateErr = book.NewStyle(&excelize.Style{
		CustomNumFmt: new("yyyy-mm-dd hh:mm"), Alignment: &excelize.Alignment{Vertical: "top", Horizontal: "left"},
	})
	if err := errors.Join(headingErr, textErr, dateErr, book.SetSheetName(book.GetSheetName(0), tables[0].Name)); err != nil {
		return err
	}
	for _, table := range tables {
		if err := writeSheet(book, table, styles); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writeSheet(book *excelize.File, table Table, styles workbookStyles) error {
	widths, rows := table.measure()
	sheet, err := startSheet(book, table, widths, rows, styles)
	if err != nil {
		return err
	}
	headings := make([]any, len(table.Columns))
	for i, column := range table.Columns {
		headings[i] = excelize.Cell{StyleID: styles.heading, Value: column.Heading}
	}
	if err := sheet.SetRow("A1", headings); err != nil {
		return err
	}
	cells, number := make([]any, len(table.Columns)), 1
	for row := range table.allRows {
		clear(cells)
		number++
		for at, value := range row {
			if isTooLong(value.Text) {
				return fmt.Errorf("cell %s%d of the sheet %s would be over Excel's limit of %d characters. Write a CSV file instead",
					ColumnLetters(at), number, table.Name, excelize.TotalCellChars)
			}
			if !value.Time.IsZero() {
				cells[at] = excelize.Cell{StyleID: styles.date, Value: value.Time.UTC()}
			} else if value.Text != "" {
				cells[at] = excelize.Cell{StyleID: styles.text, Value: value.Text}
			}
		}
		first, err := excelize.CoordinatesToCellName(1, number)
		if err = errors.Join(err, sheet.SetRow(first, cells, excelize.RowOpts{Height: heightOf(row, widths)})); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

// isTooLong reports whether excelize would cut a text, which it does with no error.
func isTooLong(text string) bool {
	return len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars
}

// startSheet sets all that must come before a sheet's rows.
func startSheet(book *excelize.File, table Table, widths []int, rows int, styles workbookStyles) (*excelize.StreamWriter, error) {
	_, sheetErr := book.NewSheet(table.Name)
	last, sizeErr := excelize.CoordinatesToCellName(len(table.Columns), rows+1)
	if err := errors.Join(sheetErr, sizeErr,
		book.AutoFilter(table.Name, "A1:"+last, nil),
		setUpPrinting(book, table.Name, widths),
	); err != nil {
		return nil, err
	}

	sheet, err := book.NewStreamWriter(table.Name)
	if err != nil {
		return nil, err
	}
	for i, column := range table.Columns {
		err = errors.Join(err, sheet.SetColWidth(i+1, i+1, float64(widths[i]+2)))
		if !column.IsForDates {
			err = errors.Join(err, sheet.SetColStyle(i+1, i+1, styles.text))
		}
	}
	return sheet, errors.Join(err, sheet.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
}

// setUpPrinting gives each page the sheet's name and headings, and a wide sheet enough pages across to be legible.
func setUpPrinting(book *excelize.File, sheet string, widths []int) error {
	total := 0
	for _, width := range widths {
		total += width
	}
	return errors.Join(
		book.SetSheetProps(sheet, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		book.SetPageLayout(sheet, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToHeight: new(0), FitToWidth: new(total/maxPageWidth + 1)}),
		book.SetHeaderFooter(sheet, &excelize.HeaderFooterOptions{OddHeader: "&L&A&R&P / &N"}),
		book.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", Scope: sheet, RefersTo: fmt.Sprintf("'%[1]s'!$A:$A,'%[1]s'!$1:$1", sheet)}),
	)
}

// measure returns the width of each column, in characters, and the number of rows.
func (t Table) measure() (widths []int, rows int) {
	widths = make([]int, len(t.Columns))
	for i, column := range t.Columns {
		widths[i] = TextWidth(column.Heading) + filterButtonWidth
		if column.IsForDates {
			widths[i] = max(widths[i], dateWidth)
		}
	}
	for row := range t.allRows {
		rows++
		for i, value := range row {
			if !value.Time.IsZero() {
				widths[i] = max(widths[i], dateWidth)
			}
			for line := range strings.Lines(value.Text) {
				widths[i] = max(widths[i], TextWidth(line))
			}
		}
	}
	for i, widest := range widths {
		// Capitals and digits, as in an ID, are wider than the average character.
		widths[i] = min(widest+widest/10, maxColumnWidth)
	}
	return widths, rows
}

// heightOf returns a height at which each cell of the row shows whole, or 0 if one line is enough. LibreOffice does not
// fit a row to its wrapped text when it opens a file.
func heightOf(row []Value, widths []int) float64 {
	tallest := 0
	for at, value := range row {
		lines := 0
		for line := range strings.Lines(value.Text) {
			// Wrapping at spaces leaves about a tenth of each line unused.
			lines += (TextWidth(line)*11/10-1)/widths[at] + 1
		}
		tallest = max(tallest, lines)
	}
	if tallest <= 1 {
		return 0
	}
	return float64(min(tallest*lineHeight, excelize.MaxRowHeight))
}

// TextWidth returns how many columns a text takes, of which an East Asian character takes two.
func TextWidth(text string) (columns int) {
	for _, r := range text {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			columns++
		}
		columns++
	}
	return columns
}
