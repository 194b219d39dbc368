package teamfile

import (
	"fmt"

	"terraform-provider-subscriptions/internal/admin"
)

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
