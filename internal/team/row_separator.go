package team

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/spreadsheet"
)

// maxStraySeparators is the most in a run that are tried. It bounds the work for a row that ends in thousands.
const maxStraySeparators = 4

var errExtraCells = errors.New("it has more cells than the header")

func strayError(column string) error {
	return fmt.Errorf("%w, so a stray separator may have moved a value into or out of the column %s. "+
		"Remove the extra separator, or put quotes around a cell that has one in it", errExtraCells, column)
}

// wideRow is a CSV row that has more cells than its header, with its index among the rows.
type wideRow struct {
	index  int
	record spreadsheet.Record
}

// checkSeparators marks the rows that may have a stray separator. Some programs end every row with a separator, so a
// row that is no wider than any other has none, and one that is as wide as most gets no more than a warning.
func (h header) checkSeparators(rows []Row, wide []wideRow) {
	withWidth := map[int]int{}
	for _, one := range wide {
		withWidth[one.record.Width]++
	}
	for _, one := range wide {
		row, alike := &rows[one.index], withWidth[one.record.Width]
		isLikeMost := alike > 1 && alike > len(rows)/2
		if row.Fault != nil || isLikeMost && alike == len(rows) {
			continue
		}
		row.extraCells = true
		if !isLikeMost {
			h.compareReadings(row, one.record)
		}
	}
}

// compareReadings reads a row without each run of separators that could be stray. Other dates are a fault. Other
// customers are noted, as they concern only those customers.
func (h header) compareReadings(row *Row, record spreadsheet.Record) {
	texts := make([]string, len(h.names)+maxStraySeparators)
	for _, field := range record.Fields {
		if field.Column < len(texts) {
			texts[field.Column] = newCell(h.nameAt(field.Column), field).Text
		}
	}
	positions := map[string]int{}
	for at, name := range h.names {
		if slices.Contains(memberColumns, name) {
			positions[name] = at
		}
	}
	for stray := 1; stray <= min(record.Width-h.width, maxStraySeparators); stray++ {
		for at := range h.names {
			other := joinCells(texts, positions, at, stray)
			if !isPlausible(other, row.Cells) {
				continue
			}
			for _, column := range []string{columnUntil, columnFrom} {
				if other[column] != row.Cells[column] && row.Fault == nil {
					row.Fault = strayError(column)
				}
			}
			if cell := other[columnCustomers]; cell != row.Cells[columnCustomers] && !slices.Contains(row.otherCustomers, cell) {
				row.otherCustomers = append(row.otherCustomers, cell)
			}
		}
	}
}

// joinCells returns the cells at the positions, if the cell at first and the count after it were one.
func joinCells(texts []string, positions map[string]int, first, count int) map[string]string {
	cells := make(map[string]string, len(positions))
	for name, at := range positions {
		switch {
		case at < first:
			cells[name] = texts[at]
		case at == first:
			cells[name] = strings.Trim(strings.Join(texts[at:at+count+1], ", "), ", ")
		default:
			cells[name] = texts[at+count]
		}
	}
	return cells
}

// isPlausible reports whether another reading has the same person and role, and dates only where they belong.
func isPlausible(other, read map[string]string) bool {
	isMoved := func(column string) bool { return fold(other[column]) != fold(read[column]) }
	isBlankOrDate := func(column string) bool { return other[column] == "" || isDate(other[column]) }
	return !slices.ContainsFunc(standardColumns, isMoved) && isBlankOrDate(columnFrom) && isBlankOrDate(columnUntil) &&
		!slices.ContainsFunc(splitCustomers(other[columnCustomers]), isDate)
}

func isDate(text string) bool {
	return slices.ContainsFunc([]DateOrder{DayFirst, MonthFirst}, func(order DateOrder) bool {
		_, err := parseDate(text, order)
		return err == nil
	})
}
