package team

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/suggest"
)

var (
	administratorTypes = []string{citrix.User, citrix.Group}
	providerTypes      = []string{citrix.CitrixSts, citrix.AzureAd, citrix.Google, citrix.Ad}

	// typeCell matches an administrator's type next to a separator, which shows that text holds a row.
	typeCell = regexp.MustCompile(`(?im)(^|[,;\t|])[\pZ"_]*administrator[ _-]?(user|group)[\pZ"_]*[,;\t|]|[,;\t|][\pZ"_]*administrator[ _-]?(user|group)[\pZ"]*$`)
)

// read interprets a record below the header.
func (h header) read(rec record) (map[string]string, error) {
	row := map[string]string{}
	for _, name := range h.names {
		if name != "" {
			row[name] = ""
		}
	}
	for at, cell := range rec.cells {
		text, marked := cellText(cell)
		if text == "" {
			continue
		}
		if at >= len(h.names) || h.names[at] == "" {
			return row, fmt.Errorf("column %s holds %s, but has no header. Name the column or clear the cell; a cell with a separator in it needs quotes",
				columnLetters(at), quote(text))
		}
		if err := checkCell(h.names[at], text, marked); err != nil {
			return row, err
		}
		row[h.names[at]] = text
	}

	if row[columnKey] == "" {
		return row, errors.New("the key is blank. Give the row a key of its own, or delete the row")
	}
	if err := respell(row, columnType, administratorTypes); err != nil {
		return row, err
	}
	return row, respell(row, columnProviderType, providerTypes)
}

// checkShape finds the records whose cells cannot be matched with the columns. It accepts a short row that ends in a
// line break, because Excel leaves out the blank cells at the end of some rows.
func (h header) checkShape(rec record) error {
	switch isShort := len(rec.cells) < len(h.names); {
	case rec.badQuote:
		return errors.New(`a cell opens a quote (") and does not end with a closing one, or the file was cut short there. Close or remove the quote, and write a quote inside quotes as ""`)
	case isShort && !strings.HasSuffix(rec.source, "\n"):
		return fmt.Errorf("the file ends after %d of the row's %d cells, so it may have been cut short. If it is complete, end it with a line break", len(rec.cells), len(h.names))
	case len(rec.cells) == 1 && typeCell.MatchString(rec.cells[0]):
		return errors.New("the whole row is in one cell. Give it the header's separator, and no quotes around the row")
	case isHeader(rec):
		return fmt.Errorf("it is a second header, which differs from that in row %d. Put all rows under one header", h.number)
	default:
		return nil
	}
}

// respell replaces a cell with the allowed value that it spells.
func respell(r map[string]string, column string, allowed []string) error {
	proper, found := properSpelling(r[column], allowed)
	switch {
	case found:
		r[column] = proper
		return nil
	case r[column] == "":
		return fmt.Errorf("the %s of %s is blank. Set it to %s, or delete the row", column, quote(r[columnKey]), suggest.Choices(allowed))
	default:
		return fmt.Errorf("the %s %s of %s is unknown. Set it to %s", column, quote(r[column]), quote(r[columnKey]), suggest.Choices(allowed))
	}
}
