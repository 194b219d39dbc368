package team

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"terraform-provider-subscriptions/internal/spreadsheet"
)

// personText matches an address, a GUID, a Windows SID or Google's ID of a user or customer.
var personText = regexp.MustCompile(`\w@[\w-]+\.|[[:xdigit:]]{8}-[[:xdigit:]]{4}-|S-1-5-|\d{20}|\bC0\w{6,}`)

// readWorkbook reads each sheet that has the header.
func (r *fileReader) readWorkbook(content []byte) error {
	sheets, err := spreadsheet.ReadWorkbook(content)
	if err != nil {
		return Place{File: r.file.Name}.fault(err)
	}
	best := header{place: Place{File: r.file.Name}}
	for _, sheet := range sheets {
		place := Place{File: r.file.Name, Sheet: sheet.Name}
		found := findHeader(place, slices.Values(sheet.Records))
		switch hasHeader := len(found.missing()) == 0; {
		case hasHeader && sheet.Hidden:
			err = place.fault(errors.New("the sheet is hidden, but has a team's header. Unhide it if its rows count, and delete it if they do not"))
		case hasHeader:
			err = errors.Join(found.checkHeadings(), r.addSheet(found))
		case !sheet.Hidden:
			err = found.checkHoldsNobody()
		}
		if err != nil {
			return err
		}
		if len(found.missing()) < len(best.missing()) {
			best = found.header
		}
	}
	return best.checkComplete()
}

// checkHeadings refuses a formula that gives a column no name. The column could be the one that limits access.
func (c candidate) checkHeadings() error {
	for record := range c.records {
		if record.Number != c.place.Number {
			continue
		}
		for _, field := range record.Fields {
			if field.IsPlaceholder {
				field.Kind = spreadsheet.UncalculatedField
			}
			if field.Kind == spreadsheet.UncalculatedField || field.Kind == spreadsheet.ErrorField {
				return c.place.fault(newCell("header", field).checkValue())
			}
		}
	}
	return nil
}

// checkHoldsNobody refuses to skip a sheet of administrators whose header is misspelt or missing. A sheet of notes,
// or of the values for drop-down lists, names no key or person beside a type.
func (c candidate) checkHoldsNobody() error {
	hasKeys := slices.Contains(c.names, columnKey) && len(c.missing()) == 1
	for record := range c.records {
		line := lineOf(record)
		hasType := typeCell.MatchString(line) || hasCell(record, administratorTypes...)
		if hasType && (hasKeys || personText.MatchString(line)) {
			return fmt.Errorf("%w. Row %d looks like an administrator; if the sheet is no part of the team, hide it", c.checkComplete(), record.Number)
		}
	}
	return nil
}
