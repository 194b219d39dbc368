package team

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/suggest"
	"terraform-provider-subscriptions/internal/textfile"
)

var (
	administratorTypes = citrix.AdministratorTypes()
	providerTypes      = citrix.AllProviderTypes()

	// typeCell matches an administrator's type next to a separator, which shows that text holds a row.
	typeCell = regexp.MustCompile(`(?im)(^|[,;\t|])[\pZ"_]*administrator[ _-]?(user|group)[\pZ"_]*[,;\t|]|[,;\t|][\pZ"_]*administrator[ _-]?(user|group)[\pZ"]*$`)
)

// checkShape finds the records that leave other rows in doubt. It accepts a short row that ends in a line break,
// because Excel leaves out the blank cells at the end of some rows.
func (h header) checkShape(record spreadsheet.Record) error {
	switch isCutShort := record.Source != "" && record.Width < len(h.names) && !strings.HasSuffix(record.Source, "\n"); {
	case record.Err != nil:
		return record.Err
	case isCutShort:
		return fmt.Errorf("the file ends after %d of the row's %d cells, so it may have been cut short. If it is complete, end it with a line break", record.Width, len(h.names))
	case len(record.Fields) == 1 && typeCell.MatchString(record.Fields[0].Text):
		return errors.New("the whole row is in one cell. Split it as the header is split, with no quotes around the row")
	case isHeader(record):
		return fmt.Errorf("it is a second header, which differs from that in row %d. Put all rows under one header", h.place.Number)
	}
	for _, field := range record.Fields {
		if text := textfile.Trim(field.Text); strings.Contains(text, "\n") && typeCell.MatchString(text) {
			return fmt.Errorf("column %s, %s, has another row inside its quotes. Remove the stray quote", spreadsheet.ColumnLetters(field.Column), quote(text))
		}
	}
	return nil
}

// read interprets a record below the header.
func (h header) read(record spreadsheet.Record) Row {
	cells := make(map[string]string, len(h.columns))
	for _, column := range h.columns {
		cells[column.Name] = ""
	}
	var disabled, unnamed, damaged error
	for at, field := range record.Fields {
		c := newCell(h.nameAt(field.Column), field)
		if disabled == nil {
			disabled = c.checkEnabled(at == 0 && (field.Column == 0 || h.nameAt(field.Column-1) == ""))
		}
		switch {
		case c.Text == "":
		case c.name == "" && unnamed == nil:
			unnamed = fmt.Errorf("column %s holds %s, but has no header. Name the column or clear the cell; in a CSV file, a cell with a separator in it needs quotes",
				spreadsheet.ColumnLetters(c.Column), quote(c.Text))
		case c.name != "":
			err := c.checkValue()
			if damaged = cmp.Or(damaged, err); err == nil {
				cells[c.name] = c.Text
			}
		}
	}
	merged := h.clearMerged(record, cells)

	fault := cmp.Or(disabled, damaged, unnamed, merged, checkKey(cells),
		respell(cells, columnType, administratorTypes), respell(cells, columnProviderType, providerTypes))
	row := Row{Place: h.place.withRow(record.Number), Cells: cells, Fault: fault}
	hasExtraCells := record.Source != "" && (unnamed != nil || record.Width > h.width)
	if hasExtraCells || record.Width < len(h.names) {
		row.unevenLine = record.Source
	}
	if hasExtraCells && fault != nil {
		for _, column := range h.columns[1:] {
			cells[column.Name] = ""
		}
	}
	return row
}

// mayHideCustomer reports whether a missing or extra separator may have moved a customer out of the column customers.
func (r Row) mayHideCustomer(id string) bool {
	return r.unevenLine != "" && (strings.Contains(strings.ToLower(r.unevenLine), strings.ToLower(id)) || strings.Contains(r.unevenLine, AllCustomers))
}

// checkEnabled refuses a row that someone has marked as disabled, since to skip it would remove a person unasked.
func (c cell) checkEnabled(startsRow bool) error {
	const fix = "Delete the row, or give it an end date in the column until"
	switch {
	case (startsRow || c.name == columnKey) && c.startsWithCommentSign():
		return fmt.Errorf("%s starts with a comment sign, which does not disable a row. %s", quote(c.Text), fix)
	case c.isStruck():
		return fmt.Errorf("the %s %s is struck through, which does not disable it. %s; or remove what is struck through", c.name, quote(c.Text), fix)
	default:
		return nil
	}
}

// clearMerged refuses a cell that shows its neighbour's value. Read as blank, a merged end date would never come.
func (h header) clearMerged(record spreadsheet.Record, cells map[string]string) (fault error) {
	for _, span := range record.Merged {
		for column := span.First; column <= min(span.Last, len(h.names)-1); column++ {
			if name := h.names[column]; name != "" {
				cells[name] = ""
				if fault == nil {
					fault = fmt.Errorf("its %s is merged with another cell. Unmerge them, and give each row its own value", name)
				}
			}
		}
	}
	return fault
}

func checkKey(cells map[string]string) error {
	if cells[columnKey] == "" {
		return errors.New("the key is blank. Give the row a key of its own, or delete the row")
	}
	return nil
}

// respell replaces a cell with the allowed value that it spells.
func respell(cells map[string]string, column string, allowed []string) error {
	proper, found := properSpelling(cells[column], allowed)
	switch {
	case found:
		cells[column] = proper
		return nil
	case cells[column] == "":
		return fmt.Errorf("the %s of %s is blank. Set it to %s, or delete the row", column, quote(cells[columnKey]), suggest.Choices(allowed))
	default:
		return fmt.Errorf("the %s %s of %s is unknown. Set it to %s", column, quote(cells[column]), quote(cells[columnKey]), suggest.Choices(allowed))
	}
}
