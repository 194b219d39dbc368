package spreadsheet

import (
	"bytes"
	"fmt"
)

// The limits of what is read. They bound the memory that any file can take.
const (
	MaxBytes         = 8 << 20
	MaxUnpackedBytes = 64 << 20
	// MaxRows and MaxCells count over all the sheets of a file. Blank rows do not count.
	MaxRows  = 100_000
	MaxCells = 1_000_000

	maxColumns = 16_384 // as in Excel
)

const deleteUnused = "Check that it is the right file, and delete its unused sheets, rows and columns"

var (
	errTooLarge = fmt.Errorf("the file is over the limit of %d MiB. %s", MaxBytes>>20, deleteUnused)
	// ErrTooManyCells is the error for a file that is past MaxRows or MaxCells.
	ErrTooManyCells = fmt.Errorf("the file is over the limit of %d rows or %d cells. %s", MaxRows, MaxCells, deleteUnused)
)

// Record is a row that is not blank, as it was read.
type Record struct {
	// Number counts as a spreadsheet does: an empty line is a row, and a line break in a quoted cell starts none.
	Number int
	// Fields has the cells that are not blank, from left to right.
	Fields []Field

	// Merged has the columns of a workbook's row that show another cell's value.
	Merged []Span

	// Source is the text from which a CSV file's row was read.
	Source string
	// Width is the number of cells in Source, with the blank ones.
	Width int
	// Err says why Source could not be split into cells. Source is then one line, and later rows are in doubt.
	Err error
}

// Span is a range of columns, with both ends.
type Span struct{ First, Last int }

// Field is a cell that is not blank.
type Field struct {
	// Text has a date in ISO 8601 with no offset, and a number in plain digits.
	Text string
	// Column counts from 0.
	Column int
	Kind   FieldKind
	// Struck says that some or all of the text is struck through.
	Struck bool
	// IsPlaceholder marks a formula's 0 in a workbook that asks to be calculated when it is opened. Libraries such as
	// XlsxWriter save that for every formula.
	IsPlaceholder bool
}

// FieldKind is the type of a cell's value.
type FieldKind uint8

// Every cell of a CSV file is an UntypedField. The other kinds are a workbook's.
const (
	UntypedField FieldKind = iota
	TextField
	NumberField
	DateField
	// ErrorField is the result of a formula that failed.
	ErrorField
	// UncalculatedField is a formula that was saved with no value. Its text is the formula.
	UncalculatedField
)

// IsWorkbook reports whether content is for ReadWorkbook, and not for ReadCSV.
func IsWorkbook(content []byte) bool {
	return bytes.HasPrefix(content, []byte("PK\x03\x04")) || isCompoundFile(content)
}

// isCompoundFile reports whether content is in the container of .xls files and of encrypted workbooks.
func isCompoundFile(content []byte) bool { return bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")) }

// ColumnLetters names a column, counted from 0, as a spreadsheet does: A to Z, then AA.
func ColumnLetters(column int) (letters string) {
	for ; column >= 0; column = column/26 - 1 {
		letters = string(rune('A'+column%26)) + letters
	}
	return letters
}
