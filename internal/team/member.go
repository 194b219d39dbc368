package team

import (
	"errors"
	"slices"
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
	// Until is when the first of their rows in force ends. It is zero if none will.
	Until time.Time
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
	// ExtraCells names this customer's rows that may have a stray separator, which cannot have changed their access.
	ExtraCells error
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
		ExtraCells:           own.extraCells.err(),
		MisspeltCustomers:    misspelt.err(),
		Members:              membersAt(query.Now, own.grants, people),
		NextChange:           nextChange(query.Now, own.grants),
		UnknownColumns:       unknownColumns.err(),
		OtherCustomersFaults: others.faults.err(),
	}, nil
}

func membersAt(now time.Time, grants []grant, people people) map[string]Member {
	held := map[string][]grant{}
	for _, g := range grants {
		if g.period.includes(now) {
			held[g.key] = append(held[g.key], g)
		}
	}
	members := make(map[string]Member, len(held))
	for key, inForce := range held {
		member := Member{Person: people.byKey[key].person, AccessType: citrix.Full, Roles: []string{}, Until: nextChange(now, inForce)}
		var roles []string
		for _, g := range inForce {
			roles = append(roles, g.role)
		}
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
