package team

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-subscriptions/internal/admin"
)

// maxListedFaults keeps the error readable when every row has the same fault.
const maxListedFaults = 10

// Keyed is a team file in which each person has one row.
type Keyed struct {
	// Columns has the standard columns, even those that the file lacks, and then the file's other named columns.
	Columns []string
	// Rows holds each row's cells under its key. Blank cells are left out.
	Rows map[string]map[string]string
}

// ReadKeyed reads a file that must have rows, and only one for each key and each person. Its error has a line for
// each faulty row.
func ReadKeyed(content []byte) (Keyed, error) {
	file, err := ReadFile("", content)
	if err != nil {
		return Keyed{}, err
	}
	if len(file.Rows) == 0 {
		return Keyed{}, fmt.Errorf("the file has no rows below its header in %s, which would remove everyone. If you mean that, remove the resource", file.Columns[0].Place)
	}

	keyed := Keyed{Columns: slices.Clone(standardColumns), Rows: make(map[string]map[string]string, len(file.Rows))}
	for _, column := range file.Columns {
		if !slices.Contains(standardColumns, column.Name) {
			keyed.Columns = append(keyed.Columns, column.Name)
		}
	}
	seen := firstRows{}
	var faults []error
	for _, row := range file.Rows {
		fault := row.Fault
		if fault == nil {
			fault = seen.add(row)
		}
		switch {
		case fault == nil:
			maps.DeleteFunc(row.Cells, func(_, text string) bool { return text == "" })
			keyed.Rows[row.Cells[columnKey]] = row.Cells
		case len(faults) == maxListedFaults:
			return Keyed{}, errors.Join(append(faults, fmt.Errorf("more faults follow, from %s on", row.Place))...)
		default:
			faults = append(faults, row.Place.fault(fault))
		}
	}
	if len(faults) > 0 {
		return Keyed{}, errors.Join(faults...)
	}
	return keyed, nil
}

// identifier is a value that only one row may have, and the column that it comes from.
type identifier struct{ column, value string }

// firstRows holds the row in which each key and each person first appeared.
type firstRows map[identifier]Place

// add records a row, or returns an error if an earlier one has its key or names its person.
func (f firstRows) add(row Row) error {
	for _, id := range row.identifiers() {
		switch earlier, repeated := f[id]; {
		case repeated && id.column == columnKey:
			return fmt.Errorf("the key %s is also in %s. Give each row a key of its own", quote(id.value), earlier)
		case repeated:
			return fmt.Errorf("the %s %s is also in %s. Keep one row for each person or group", id.column, quote(row.Cells[id.column]), earlier)
		}
		f[id] = row.Place
	}
	return nil
}

func (r Row) identifiers() []identifier {
	ids := []identifier{{columnKey, r.Cells[columnKey]}}
	add := func(column string, who admin.Person) {
		who.Type, who.ProviderType = r.Cells[columnType], r.Cells[columnProviderType]
		for _, key := range who.UniqueKeys() {
			ids = append(ids, identifier{column, key})
		}
	}
	add(columnEmail, admin.Person{Email: r.Cells[columnEmail]})
	add(columnAccount, admin.Person{ExternalProviderID: r.Cells[columnDirectory], ExternalUserID: r.Cells[columnAccount]})
	return ids
}
