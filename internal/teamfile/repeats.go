package teamfile

import (
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// identifier is a cell that only one row may have, within a scope such as a directory.
type identifier struct{ column, scope, value string }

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
	ids := []identifier{{columnKey, "", r[columnKey]}}
	if email := r[columnEmail]; email != "" && r[columnType] == citrix.User {
		// Citrix merges a Citrix user and an Azure AD user who have one address, but keeps a Google user apart.
		scope := ""
		if r[columnProviderType] == citrix.Google {
			scope = citrix.Google
		}
		ids = append(ids, identifier{columnEmail, scope, strings.ToLower(email)})
	}
	if account := r[columnAccount]; account != "" {
		scope := strings.Join([]string{r[columnType], r[columnProviderType], strings.ToLower(r[columnDirectory])}, " ")
		ids = append(ids, identifier{columnAccount, scope, strings.ToLower(account)})
	}
	return ids
}
