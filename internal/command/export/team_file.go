package export

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/team"
)

func teamTable(people []*person) spreadsheet.Table {
	table := spreadsheet.Table{Name: "Team", Columns: append(
		spreadsheet.TextColumns("key", "name", "email", "role", "customers"),
		spreadsheet.TableColumn{Heading: "from", IsForDates: true}, spreadsheet.TableColumn{Heading: "until", IsForDates: true})}
	table.Columns = append(table.Columns, spreadsheet.TextColumns("type", "provider_type", "directory", "account")...)
	for _, who := range people {
		for _, held := range who.holdings {
			table.Rows = append(table.Rows, spreadsheet.TextValues(
				who.Key, who.DisplayName, who.Email, held.role.Name, strings.Join(held.customers, " "), "", "",
				who.Type, who.ProviderType, who.ExternalProviderID, who.ExternalUserID))
		}
	}
	return table
}

func encode(table spreadsheet.Table, format string) ([]byte, error) {
	var content bytes.Buffer
	var err error
	if format == CSV {
		err = spreadsheet.WriteCSV(&content, table)
	} else {
		err = spreadsheet.WriteWorkbook(&content, table)
	}
	return content.Bytes(), err
}

// refusals holds what a team file cannot hold, under each person's identity.
type refusals struct {
	// names has display names, and people has the reason to leave someone out.
	names, people map[string]string
}

// readableConfiguration returns a configuration whose team file has been read back. Someone whose rows cannot be read
// loses their display name, and is left out if that does not help.
func readableConfiguration(results []customers.Result[[]admin.Row], format string) (configuration, error) {
	refused := refusals{names: map[string]string{}, people: map[string]string{}}
	for {
		c := newConfiguration(results, refused)
		faults, err := findUnreadable(c.People, format)
		if err != nil || len(faults) == 0 {
			return c, err
		}
		for who, fault := range faults {
			if who.DisplayName != "" {
				refused.names[who.identity] = who.DisplayName
			} else {
				refused.people[who.identity] = "a team file cannot hold them: " + fault.Error()
			}
		}
	}
}

// findUnreadable halves a list that cannot be read back, until it knows whose rows are at fault. The error is for a
// fault that is nobody's, such as the size of the file.
func findUnreadable(people []*person, format string) (map[*person]error, error) {
	faults := map[*person]error{}
	if len(people) == 0 {
		return faults, nil
	}
	fault := readBack(people, format)
	switch {
	case fault == nil:
		return faults, nil
	case len(people) == 1:
		return map[*person]error{people[0]: fault}, nil
	}
	for _, half := range [][]*person{people[:len(people)/2], people[len(people)/2:]} {
		found, err := findUnreadable(half, format)
		if err != nil {
			return nil, err
		}
		maps.Copy(faults, found)
	}
	if len(faults) == 0 {
		return nil, fmt.Errorf("nothing was written, as the team file could not be read back: %w", fault)
	}
	return faults, nil
}

// readBack writes a team file, and checks that the data source would read the same people from it.
func readBack(people []*person, format string) error {
	content, err := encode(teamTable(people), format)
	if err != nil {
		return err
	}
	file, err := team.ReadFile("", content)
	if err != nil {
		return err
	}
	// One customer's query checks the other customers' rows too.
	query := team.Query{CustomerID: people[0].holdings[0].customers[0]}
	byKey := map[string]*person{}
	for _, who := range people {
		byKey[who.Key] = who
		for _, held := range who.holdings {
			query.Roles, query.Customers = append(query.Roles, held.role.Name), append(query.Customers, held.customers...)
		}
	}
	for _, row := range file.Rows {
		if row.Fault != nil {
			return row.Fault
		}
		read, who := row.Person(), byKey[row.Key()]
		if who == nil || read.KeyAcrossCustomers() != who.KeyAcrossCustomers() {
			return fmt.Errorf("their key, address or IDs would be read as someone else's: %s", read)
		}
	}
	membership, err := team.Members([]team.File{file}, query)
	return cmp.Or(err, membership.OtherCustomersFaults)
}
