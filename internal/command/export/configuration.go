package export

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/textfile"
)

// configuration is what is exported. Its exported fields are for the templates.
type configuration struct {
	Customers []customer
	// People are sorted by key, and Roles by name.
	People []*person
	Roles  []*role
	Only   admin.Only
}

type customer struct {
	ID      string
	Imports []rowImport
	LeftOut []leftOut
}

// rowImport is a person's row at one customer. Its ID has the form CUSTOMER,ID.
type rowImport struct {
	Person *person
	ID     string
}

type leftOut struct {
	Label, Reason string
	// Allowed is the entry that keeps the exclusive resource from removing them.
	Allowed string
}

// person is one user or group, at however many customers.
type person struct {
	admin.Person
	Key string
	// identity is the same at each customer.
	identity string
	// refusedName is their display name, if a team file cannot hold it.
	refusedName string
	// holdings have each role that they hold, in the order in which it was first seen.
	holdings []holding
}

// holding is a row of the team file: one role of a person, and the customers at which they hold it.
type holding struct {
	role      *role
	customers []string
}

type role struct {
	Name     string
	Policies []policy.Entry
}

// Managed returns the customers that have someone to import.
func (c configuration) Managed() []customer {
	return slices.DeleteFunc(slices.Clone(c.Customers), func(one customer) bool { return len(one.Imports) == 0 })
}

func newConfiguration(results []customers.Result[[]admin.Row], refused refusals) (c configuration) {
	people, roles, full := map[string]*person{}, map[string]*role{}, &role{Name: "full"}
	for _, result := range results {
		exported, left := splitExportable(result.Value, refused)
		one := customer{ID: result.ID, LeftOut: left}
		for _, row := range exported {
			held := full
			if row.Access != nil && row.Access.Type == citrix.Custom {
				held = roleOf(row.Access.Policies, roles)
			}
			who := personOf(row.Person, people)
			if name := refused.names[who.identity]; name != "" {
				who.DisplayName, who.refusedName = "", name
			}
			who.hold(held, result.ID)
			one.Imports = append(one.Imports, rowImport{who, result.ID + "," + row.ID()})
		}
		c.Customers = append(c.Customers, one)
	}

	c.People, c.Roles = inKeyOrder(people), inKeyOrder(roles)
	c.giveNames()
	slices.SortFunc(c.People, func(a, b *person) int { return cmp.Compare(a.Key, b.Key) })
	slices.SortFunc(c.Roles, func(a, b *role) int { return cmp.Compare(a.Name, b.Name) })
	return c
}

func inKeyOrder[T any](byKey map[string]T) (values []T) {
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		values = append(values, byKey[key])
	}
	return values
}

// splitExportable returns the rows that a team file can keep as they are, and why it cannot keep the others.
func splitExportable(rows []admin.Row, refused refusals) (exported []admin.Row, left []leftOut) {
	// A person has one resource, so of two rows that are theirs, the active one is exported.
	taken := map[string]bool{}
	for _, isActive := range []bool{true, false} {
		for _, row := range rows {
			if row.IsActive() != isActive {
				continue
			}
			reason := cmp.Or(row.WhyNotImportable(), refused.people[row.KeyAcrossCustomers()])
			switch {
			case row.Status == admin.Expired:
				reason = "the invitation has expired, and an apply would send a new one"
			case reason == "" && slices.ContainsFunc(row.UniqueKeys(), func(key string) bool { return taken[key] }):
				reason = "another entry of Citrix's list has the same address or account"
			}
			if reason != "" {
				left = append(left, newLeftOut(row, reason))
				continue
			}
			for _, key := range row.UniqueKeys() {
				taken[key] = true
			}
			exported = append(exported, row)
		}
	}
	return exported, left
}

func newLeftOut(row admin.Row, reason string) leftOut {
	one := leftOut{Label: textfile.OneLine(row.Label()), Reason: reason, Allowed: row.ID()}
	if !row.IsActive() {
		one.Allowed = row.String() // their IDs may change when they accept
	}
	return one
}

// personOf returns the person whom the row describes, and adds them if they are new.
func personOf(listed admin.Person, people map[string]*person) *person {
	who, identity := listed.IdentityArguments(), listed.KeyAcrossCustomers()
	if people[identity] == nil {
		people[identity] = &person{Person: who, identity: identity}
		people[identity].DisplayName = textfile.OneLine(listed.DisplayName)
	}
	// Where Citrix has no name for them, one in the team file would be a change.
	if listed.DisplayName == "" {
		people[identity].DisplayName = ""
	}
	return people[identity]
}

func (p *person) hold(held *role, customerID string) {
	at := slices.IndexFunc(p.holdings, func(h holding) bool { return h.role == held })
	if at < 0 {
		at, p.holdings = len(p.holdings), append(p.holdings, holding{role: held})
	}
	p.holdings[at].customers = append(p.holdings[at].customers, customerID)
}

// roleOf returns the role that gives this access, and adds it if it is new. Policies and scopes go by their display
// names where they can, as those are the same at every customer.
func roleOf(access []citrix.Policy, roles map[string]*role) *role {
	entries := policy.Declare(access)
	var signature []string
	for _, entry := range entries {
		signature = append(signature, strings.Join(append([]string{entry.Name, *entry.Service}, entry.Scopes...), "\t"))
	}
	key := strings.Join(signature, "\n")
	if roles[key] == nil {
		roles[key] = &role{Policies: entries}
	}
	return roles[key]
}
