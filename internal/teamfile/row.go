package teamfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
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
func (h header) read(rec record) (Row, error) {
	if err := h.checkShape(rec); err != nil {
		return nil, err
	}
	row := Row{}
	for at, cell := range rec.cells {
		text, marked := cellText(cell)
		if text == "" {
			continue
		}
		if at >= len(h.names) || h.names[at] == "" {
			return nil, fmt.Errorf("column %s holds %s, but has no header. Name the column or clear the cell; a cell with a separator in it needs quotes",
				columnLetters(at), quote(text))
		}
		if err := checkCell(h.names[at], text, marked); err != nil {
			return nil, err
		}
		row[h.names[at]] = text
	}

	if row[columnKey] == "" {
		return nil, errors.New("the key is blank. Give the row a key of its own, or delete the row")
	}
	if err := row.respell(columnType, administratorTypes); err != nil {
		return nil, err
	}
	return row, row.respell(columnProviderType, providerTypes)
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
func (r Row) respell(column string, allowed []string) error {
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

// identifier is a value that only one row may have, and the column that it comes from.
type identifier struct{ column, value string }

// firstRows holds the number of the row in which each key and each person first appeared.
type firstRows map[identifier]int

// add records a row, or returns an error if an earlier one has its key or names its person.
func (f firstRows) add(row Row, number int) error {
	for _, id := range row.identifiers() {
		switch earlier, repeated := f[id]; {
		case repeated && id.column == columnKey:
			return fmt.Errorf("the key %s is also in row %d. Give each row a key of its own", quote(id.value), earlier)
		case repeated:
			return fmt.Errorf("the %s %s is also in row %d. Keep one row for each person or group", id.column, quote(row[id.column]), earlier)
		}
		f[id] = number
	}
	return nil
}

func (r Row) identifiers() []identifier {
	ids := []identifier{{columnKey, r[columnKey]}}
	add := func(column string, who admin.Person) {
		who.Type, who.ProviderType = r[columnType], r[columnProviderType]
		for _, key := range who.UniqueKeys() {
			ids = append(ids, identifier{column, key})
		}
	}
	add(columnEmail, admin.Person{Email: r[columnEmail]})
	add(columnAccount, admin.Person{ExternalProviderID: r[columnDirectory], ExternalUserID: r[columnAccount]})
	return ids
}
