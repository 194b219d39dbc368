package team

import (
	"fmt"
	"maps"
	"slices"
)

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
	people := newPeople(len(file.Rows))
	var faults faultList
	for _, row := range file.Rows {
		if row.Fault == nil {
			row.Fault = people.addOnlyRow(newGrant(row))
		}
		faults.add(row.Place, row.Fault)
		maps.DeleteFunc(row.Cells, func(_, text string) bool { return text == "" })
		keyed.Rows[row.Cells[columnKey]] = row.Cells
	}
	if err := faults.err(); err != nil {
		return Keyed{}, err
	}
	return keyed, nil
}
