package team

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
)

// FullRole is the role that gives Full access. It always exists.
const FullRole = "full"

// Query asks who should have access to one customer at one time.
type Query struct {
	CustomerID string
	Now        time.Time
	// Roles has the names of the roles that exist.
	Roles []string
	// Customers has every customer ID that the files may name. If it is nil, they may name any.
	Customers []string
	// KnownCustomers are IDs that are no misspelling of CustomerID, however like it they are.
	KnownCustomers []string
	IgnoreColumns  []string
	DateOrder      DateOrder
	// Zone is for dates and times that have no offset. It is UTC if nil.
	Zone *time.Location
}

// Member is someone who should have access.
type Member struct {
	admin.Person
	// AccessType is citrix.Full or citrix.Custom.
	AccessType string
	// Roles is sorted, and spelled as in the query. It is empty with Full access.
	Roles []string
}

// Membership is the answer to a Query.
type Membership struct {
	// Members holds each member under their key.
	Members map[string]Member
	// NextChange is when one of the customer's rows next starts or ends. It is zero if none will.
	NextChange time.Time

	// UnknownColumns names the columns that were not read, if there are any.
	UnknownColumns error
	// OtherCustomersFaults names the faulty rows that are for other customers only, if there are any.
	OtherCustomersFaults error
	// MisspeltCustomers names the rows that may have been meant for this customer, if there are any.
	MisspeltCustomers error
}

// Members says who should have access. Its error has a line for each fault that could change the answer.
func Members(files []File, query Query) (Membership, error) {
	reader, err := newGrantReader(query)
	if err != nil {
		return Membership{}, err
	}
	unknownColumns, err := checkColumns(files, query.IgnoreColumns)
	if err != nil {
		return Membership{}, err
	}

	own, others := reader.readAll(files)
	people := newPeople(len(own.grants))
	for _, g := range own.grants {
		own.faults.add(g.place, people.add(g))
	}
	for _, g := range others.grants {
		others.faults.add(g.place, people.addForOtherCustomer(g))
	}
	if err := own.faults.err(); err != nil {
		return Membership{}, err
	}
	if len(own.grants) == 0 {
		return Membership{}, errors.New("no row is for this customer, which would remove everyone. " +
			"Check the paths in files, and add a row or put the customer's ID in a row's customers cell")
	}
	misspelt := findMisspeltCustomer(files, query)
	return Membership{
		MisspeltCustomers:    misspelt.err(),
		Members:              membersAt(query.Now, own.grants, people),
		NextChange:           nextChange(query.Now, own.grants),
		UnknownColumns:       unknownColumns.err(),
		OtherCustomersFaults: others.faults.err(),
	}, nil
}

func membersAt(now time.Time, grants []grant, people people) map[string]Member {
	held := map[string][]string{}
	for _, g := range grants {
		if g.period.includes(now) {
			held[g.key] = append(held[g.key], g.role)
		}
	}
	members := make(map[string]Member, len(held))
	for key, roles := range held {
		member := Member{Person: people.byKey[key].person, AccessType: citrix.Full, Roles: []string{}}
		if !slices.Contains(roles, FullRole) {
			slices.Sort(roles)
			member.AccessType, member.Roles = citrix.Custom, slices.Compact(roles)
		}
		members[key] = member
	}
	return members
}

func nextChange(now time.Time, grants []grant) (next time.Time) {
	for _, g := range grants {
		for _, change := range []time.Time{g.period.start, g.period.end} {
			// 31 December 9999 is a way to write "never", and no timestamp can hold its end.
			if change.After(now) && change.Year() < 9999 && (next.IsZero() || change.Before(next)) {
				next = change
			}
		}
	}
	return next
}

// people holds the first row of each key, and checks that keys and persons go together one to one.
type people struct {
	byKey map[string]grant
	// byUniqueKey has only the rows for the queried customer. Elsewhere an address may belong to another kind of user.
	byUniqueKey map[string]grant
}

func newPeople(rows int) people {
	return people{byKey: make(map[string]grant, rows), byUniqueKey: make(map[string]grant, rows)}
}

// add records a row for the queried customer.
func (p people) add(g grant) error {
	if first, seen := p.byKey[g.key]; seen {
		if err := g.checkSamePerson(first); err != nil {
			return err
		}
		if first.person.DisplayName == "" && g.person.DisplayName != "" {
			// A later row that disagrees is pointed to this one, which has the name.
			first.person.DisplayName, first.place = g.person.DisplayName, g.place
			p.byKey[g.key] = first
		}
		return nil
	}
	p.byKey[g.key] = g
	for _, uniqueKey := range g.person.UniqueKeys() {
		if other, seen := p.byUniqueKey[uniqueKey]; seen {
			return fmt.Errorf("%s has the key %s here, and %s in %s. Give all of a person's rows one key", quote(g.person.String()), quote(g.key), quote(other.key), other.place)
		}
		p.byUniqueKey[uniqueKey] = g
	}
	return nil
}

// addForOtherCustomer records a row that is not for the queried customer. Those that are must be added first.
func (p people) addForOtherCustomer(g grant) error {
	first, seen := p.byKey[g.key]
	if !seen {
		p.byKey[g.key] = g
		return nil
	}
	g.person.DisplayName = "" // each customer has its own name for a person
	return g.checkSamePerson(first)
}

func (g grant) checkSamePerson(first grant) error {
	here, there := g.person, first.person
	disagree := func(column, here, there string) error {
		return fmt.Errorf("the %s of %s is %s here, and %s in %s. Rows with one key are one person: make them agree, or give this row a key of its own",
			column, quote(g.key), quote(here), quote(there), first.place)
	}
	switch {
	case here.Type != there.Type:
		return disagree(columnType, here.Type, there.Type)
	case here.ProviderType != there.ProviderType:
		return disagree(columnProviderType, here.ProviderType, there.ProviderType)
	case !admin.SameIdentifier(here.Email, there.Email):
		return disagree(columnEmail, here.Email, there.Email)
	case !admin.SameIdentifier(here.ExternalProviderID, there.ExternalProviderID):
		return disagree(columnDirectory, here.ExternalProviderID, there.ExternalProviderID)
	case !admin.SameIdentifier(here.ExternalUserID, there.ExternalUserID):
		return disagree(columnAccount, here.ExternalUserID, there.ExternalUserID)
	case here.DisplayName != "" && there.DisplayName != "" && !strings.EqualFold(here.DisplayName, there.DisplayName):
		return disagree(columnName, here.DisplayName, there.DisplayName)
	default:
		return nil
	}
}
