package team

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/suggest"
)

// AllCustomers is the customers cell of a row that is for every customer.
const AllCustomers = "*"

var customerID = regexp.MustCompile(`^[A-Za-z0-9][\w-]*$`)

// grant is what one row says: that a person holds a role for a period.
type grant struct {
	place     Place
	key, role string
	person    admin.Person
	period    period
}

// newGrant returns a row's key and person, with no role or period yet.
func newGrant(row Row) grant {
	return grant{place: row.Place, key: row.Key(), person: row.Person()}
}

// grantList is the result of reading some rows.
type grantList struct {
	grants             []grant
	faults, extraCells faultList
}

// grantReader interprets rows for one Query.
type grantReader struct {
	customerID string
	// roles and customers map each name in lower case to the query's spelling. customers is nil if any is allowed.
	roles, customers map[string]string
	dates            dateReader
}

func newGrantReader(query Query) (grantReader, error) {
	r := grantReader{
		customerID: query.CustomerID,
		roles:      map[string]string{},
		dates:      dateReader{order: query.DateOrder, zone: query.Zone, now: query.Now},
	}
	if query.Zone == nil {
		r.dates.zone = time.UTC
	}
	for _, role := range query.Roles {
		if other, seen := r.roles[strings.ToLower(role)]; seen && other != role {
			return grantReader{}, fmt.Errorf("roles has both %q and %q, which a row cannot tell apart. Rename one", other, role)
		}
		r.roles[strings.ToLower(role)] = role
	}
	r.roles[FullRole] = FullRole
	if query.Customers != nil {
		r.customers = map[string]string{}
		for _, id := range query.Customers {
			r.customers[strings.ToLower(id)] = id
		}
	}
	return r, nil
}

// readAll separates the rows that are, or may be, for the queried customer from those that are for others only.
func (r grantReader) readAll(files []File) (own, others grantList) {
	for _, file := range files {
		// This goes by the file, so that a sheet that lacks the column does not give access to every customer.
		namesCustomers := slices.ContainsFunc(file.Columns, func(column Column) bool { return column.Name == columnCustomers })
		for _, row := range file.Rows {
			list := &own
			if namesCustomers {
				isOwn, err := r.isForCustomer(row.Cells[columnCustomers])
				if err == nil && !isOwn {
					list = &others
				}
				if row.Fault == nil {
					row.Fault = err
				}
				if row.Fault == nil && r.couldBeReadOtherwise(row, isOwn) {
					list, row.Fault = &own, strayError(columnCustomers)
				}
			}
			switch g, err := r.read(row); {
			case err == nil:
				list.grants = append(list.grants, g)
				if row.extraCells {
					list.extraCells.add(row.Place, errExtraCells)
				}
			case list == &others && row.mayHideCustomer(r.customerID):
				own.faults.add(row.Place, fmt.Errorf("its cells do not line up with the header, so check its separators: %w", err))
			default:
				list.faults.add(row.Place, err)
			}
		}
	}
	return own, others
}

// couldBeReadOtherwise reports whether a stray separator could decide whether the row is for the queried customer.
func (r grantReader) couldBeReadOtherwise(row Row, isOwn bool) bool {
	return slices.ContainsFunc(row.otherCustomers, func(cell string) bool {
		wouldBeOwn, err := r.isForCustomer(cell)
		return err == nil && wouldBeOwn != isOwn
	})
}

func splitCustomers(cell string) []string {
	return strings.FieldsFunc(cell, func(c rune) bool { return c == ',' || c == ';' || unicode.IsSpace(c) })
}

// isForCustomer reads a customers cell. After an error it is not known whom the row is for.
func (r grantReader) isForCustomer(cell string) (bool, error) {
	ids := splitCustomers(cell)
	switch {
	case len(ids) == 0:
		return false, errors.New("the row names no customers. In the column customers, list their IDs, or write * for all")
	case len(ids) == 1 && ids[0] == AllCustomers:
		return true, nil
	}
	for _, id := range ids {
		_, isListed := r.customers[strings.ToLower(id)]
		switch {
		case isListed:
		case !customerID.MatchString(id), strings.EqualFold(id, "all"):
			return false, fmt.Errorf("customers is %s, and %s is no customer ID. List IDs with spaces, commas or semicolons between, or write * alone for all", quote(cell), quote(id))
		case r.customers != nil:
			return false, unknownName{"the customer %s is not in the argument customers. Correct or delete it, or add it there.", id, r.customers}
		}
	}
	return slices.ContainsFunc(ids, func(id string) bool { return strings.EqualFold(id, r.customerID) }), nil
}

func (r grantReader) read(row Row) (g grant, err error) {
	if row.Fault != nil {
		return grant{}, row.Fault
	}
	g = newGrant(row)
	if err := checkPerson(g.person); err != nil {
		return grant{}, err
	}
	if g.role, err = r.role(row.Cells[columnRole]); err != nil {
		return grant{}, err
	}
	g.period, err = r.dates.period(row.Cells[columnFrom], row.Cells[columnUntil])
	return g, err
}

func (r grantReader) role(cell string) (string, error) {
	switch role, exists := r.roles[strings.ToLower(cell)]; {
	case exists:
		return role, nil
	case cell == "":
		return "", errors.New("the row has no role. Name one in the column role, or delete the row")
	case strings.ContainsAny(cell, ",;+"):
		return "", fmt.Errorf("the role %s does not exist. For several roles, give the person a row for each", quote(cell))
	default:
		return "", unknownName{"the role %s does not exist. Correct it, or add it to the roles.", cell, r.roles}
	}
}

// checkPerson finds the cells that Citrix would refuse, while the row can still be named.
func checkPerson(who admin.Person) error {
	if allowed := citrix.ProviderTypes(who.Type); !slices.Contains(allowed, who.ProviderType) {
		return fmt.Errorf("the provider_type of an %s must be %s", who.Type, suggest.Choices(allowed))
	}
	inDirectory := who.ProviderType != citrix.CitrixSts
	for _, cell := range []struct {
		column, text string
		isNeeded     bool
		because      string
		check        func(string) error
	}{
		{columnEmail, who.Email, who.Type == citrix.User, "type " + who.Type, admin.CheckEmail},
		{columnDirectory, who.ExternalProviderID, inDirectory, "provider_type " + who.ProviderType, admin.CheckID},
		{columnAccount, who.ExternalUserID, inDirectory, "provider_type " + who.ProviderType, admin.CheckID},
	} {
		switch {
		case cell.isNeeded && cell.text == "":
			return fmt.Errorf("the %s is blank, and the %s needs it. Fill it in", cell.column, cell.because)
		case !cell.isNeeded && cell.text != "":
			return fmt.Errorf("the %s is %s, and the %s has none. Clear the cell", cell.column, quote(cell.text), cell.because)
		case cell.isNeeded:
			if err := cell.check(cell.text); err != nil {
				return fmt.Errorf("the %s %w", cell.column, err)
			}
		}
	}
	return nil
}

// unknownName is a name that is not among those allowed. The search for the nearest waits until the error is shown,
// as most of a long list is not.
type unknownName struct {
	format, name string
	allowed      map[string]string
}

func (e unknownName) Error() string {
	return fmt.Sprintf(e.format, quote(e.name)) + suggest.DidYouMean(e.name, slices.Collect(maps.Values(e.allowed)))
}

const maxListedFaults = 10

// faultList collects faults, and keeps the first few, so that the message stays readable when every row has one.
type faultList struct {
	first []error
	count int
}

// add does nothing if there is no error.
func (f *faultList) add(place Place, err error) {
	if err == nil {
		return
	}
	if f.count++; f.count <= maxListedFaults {
		f.first = append(f.first, place.fault(err))
	}
}

func (f *faultList) err() error {
	if more := f.count - len(f.first); more > 0 {
		return errors.Join(errors.Join(f.first...), fmt.Errorf("and %d more", more))
	}
	return errors.Join(f.first...)
}
