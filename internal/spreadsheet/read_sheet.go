package spreadsheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/textfile"
)

var errMissing = errors.New("is missing")

// sheetReader collects the records of one sheet from its tokens. It keeps nothing for a blank cell.
type sheetReader struct {
	*workbook
	records []Record
	// row and column count from 1, and are those of the cell that is being read or was read last.
	row, column int
	// cell is nil between cells.
	cell *storedCell
}

// storedCell is a cell as the sheet's XML has it.
type storedCell struct {
	valueType, style     string
	value, formula       []byte
	hasValue, hasFormula bool
	inline               richTextBuilder
	// element is the name of the child that is being read.
	element string
}

func (w *workbook) readSheet(name string) ([]Record, error) {
	reader := sheetReader{workbook: w}
	err := w.parts.walk(name, reader.visit)
	return reader.records, err
}

func (r *sheetReader) visit(token xml.Token) error {
	if r.cell != nil {
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "c" {
			return r.endCell()
		}
		r.cell.add(token)
		return nil
	}
	element, _ := token.(xml.StartElement)
	if strings.HasSuffix(element.Name.Space, "spreadsheetDrawing") {
		return nil // the anchor of a button or a picture has an element "row" too
	}
	switch element.Name.Local {
	case "row":
		return r.startRow(attribute(element, "r"))
	case "c":
		return r.startCell(element)
	case "mergeCell":
		return r.merge(attribute(element, "ref"))
	default:
		return nil
	}
}

// startRow takes the row's number, which may be left out. The same holds for a cell's name.
func (r *sheetReader) startRow(stored string) error {
	number, err := strconv.Atoi(cmp.Or(stored, strconv.Itoa(r.row+1)))
	if err != nil || number <= r.row || number > excelize.TotalRows {
		return damaged(fmt.Errorf("the row after row %d is out of place", r.row))
	}
	r.row, r.column = number, 0
	return nil
}

func (r *sheetReader) startCell(element xml.StartElement) (err error) {
	column, row := r.column+1, r.row
	if name := attribute(element, "r"); name != "" {
		column, row, err = excelize.CellNameToCoordinates(name)
	}
	if err != nil || row != r.row || row == 0 || column <= r.column || column > maxColumns {
		return damaged(fmt.Errorf("a cell of row %d is out of place", r.row))
	}
	r.column, r.cell = column, &storedCell{valueType: attribute(element, "t"), style: attribute(element, "s")}
	return nil
}

func (c *storedCell) add(token xml.Token) {
	c.inline.add(token)
	switch token := token.(type) {
	case xml.StartElement:
		c.element = token.Name.Local
		c.hasValue = c.hasValue || c.element == "v" || c.element == "is"
		c.hasFormula = c.hasFormula || c.element == "f"
	case xml.EndElement:
		c.element = ""
	case xml.CharData:
		switch c.element {
		case "v":
			c.value = appendText(c.value, token)
		case "f":
			c.formula = appendText(c.formula, token)
		}
	}
}

func (r *sheetReader) endCell() error {
	field, err := r.field(r.cell)
	if err != nil {
		return damaged(fmt.Errorf("cell %s%d: %w", ColumnLetters(r.column-1), r.row, err))
	}
	r.cell, field.Column = nil, r.column-1
	// A shared string counts each time that it is used.
	if r.textBytes += len(field.Text); r.textBytes > MaxUnpackedBytes {
		return errUnpacksTooLarge
	}
	if textfile.Trim(field.Text) == "" {
		return nil
	}
	if len(r.records) == 0 || r.records[len(r.records)-1].Number != r.row {
		r.records = append(r.records, Record{Number: r.row})
		r.rows++
	}
	record := &r.records[len(r.records)-1]
	record.Fields = append(record.Fields, field)
	return r.countCell()
}

func (w *workbook) countCell() error {
	if w.cells++; w.cells > MaxCells || w.rows > MaxRows {
		return ErrTooManyCells
	}
	return nil
}

func (w *workbook) field(cell *storedCell) (Field, error) {
	style, err := lookUp(w.styles, cmp.Or(cell.style, "0"))
	if err != nil && cmp.Or(cell.style, "0") != "0" {
		return Field{}, fmt.Errorf("its style %w", err)
	}
	value, err := unescape(cell.value)
	if err != nil {
		return Field{}, err
	}

	field := Field{Text: value, Kind: TextField}
	var rich richText
	switch isText := cell.valueType == "str" || cell.valueType == "inlineStr"; {
	case cell.hasFormula && (!cell.hasValue || value == "" && !isText):
		field = Field{Text: "=" + string(cell.formula), Kind: UncalculatedField}
	case len(cell.inline.text) > 0:
		rich, err = cell.inline.take()
		field.Text = rich.text
	case isText || value == "":
	case cell.valueType == "s":
		if rich, err = lookUp(w.strings, value); err != nil {
			return Field{}, fmt.Errorf("its text %w", err)
		}
		field.Text = rich.text
	case cell.valueType == "b" && value == "0":
		field.Text = "FALSE"
	case cell.valueType == "b":
		field.Text = "TRUE"
	case cell.valueType == "e":
		field.Kind = ErrorField
	case cell.valueType == "d":
		field.Text, field.Kind = style.isoDate(value)
	default:
		field.Text, field.Kind, err = style.number(strings.TrimSpace(value), w.date1904)
	}
	field.IsPlaceholder = w.awaitsCalculation && cell.hasFormula && strings.TrimSpace(value) == "0"
	field.Struck = style.struck || rich.struck
	return field, err
}

// lookUp returns the item to which a cell refers by its number.
func lookUp[T any](items []T, number string) (item T, err error) {
	at, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil || at < 0 || at >= len(items) {
		return item, errMissing
	}
	return items[at], nil
}

// merge notes the cells that the first cell of a range covers. A sheet lists its merged ranges after its rows.
func (r *sheetReader) merge(cells string) error {
	first, last, _ := strings.Cut(cells, ":")
	left, top, firstErr := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(cmp.Or(last, first))
	if firstErr != nil || lastErr != nil {
		return damaged(fmt.Errorf("%.40q is no range of cells", cells))
	}
	at, _ := slices.BinarySearchFunc(r.records, top, func(record Record, number int) int { return record.Number - number })
	for ; at < len(r.records) && r.records[at].Number <= bottom; at++ {
		covered := Span{First: left - 1, Last: right - 1}
		if r.records[at].Number == top {
			covered.First++
		}
		r.records[at].Merged = append(r.records[at].Merged, covered)
		if err := r.countCell(); err != nil {
			return err
		}
	}
	return nil
}
