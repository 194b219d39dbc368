package citrixexclusive

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// invitee is a person who was still invited when an entry of allowed named them. Accepting may change their IDs and
// address, so private state follows them, and the entry goes on allowing them.
type invitee struct {
	storedPerson
	// ByID says that the entry was one of the invitation's IDs.
	ByID bool `json:"by_id,omitempty"`
	// IDChanged says that the entry is an ID that no row has any more. It then means the same as UcOid.
	IDChanged bool `json:"id_changed,omitempty"`
}

type inviteesByEntry map[string]invitee

const inviteesKey tenant.Key[inviteesByEntry] = "invitees"

// with returns the known invitees, plus each invited person among people whom an entry names.
func (known inviteesByEntry) with(entries []string, people []storedPerson) inviteesByEntry {
	invited := map[string]storedPerson{}
	for _, person := range people {
		if person.Invitation != nil {
			for _, name := range person.person().Names() {
				invited[name] = person
			}
		}
	}
	all := inviteesByEntry{}
	for _, entry := range entries {
		if person, found := invited[entry]; found {
			all[entry] = invitee{storedPerson: person, ByID: person.person().HasID(entry)}
		}
	}
	maps.Copy(all, known)
	return all
}

func (known inviteesByEntry) people() []storedPerson {
	var people []storedPerson
	for _, entry := range slices.Sorted(maps.Keys(known)) {
		people = append(people, known[entry].storedPerson)
	}
	return people
}

// refreshed finds the entries' invitees in the current list. It drops those who have gone, and those who need no
// following any more because they have accepted and their entry still matches their row.
func (known inviteesByEntry) refreshed(ctx context.Context, client *citrix.Administrators, entries []string) (inviteesByEntry, error) {
	current := inviteesByEntry{}
	for _, entry := range entries {
		last, found := known[entry]
		if !found {
			continue
		}
		row, err := currentRow(ctx, client, last.person())
		if errors.Is(err, citrix.ErrNoAdministrator) {
			continue
		}
		if err != nil {
			return nil, err
		}
		named, err := client.Named(ctx, entry)
		if err != nil {
			return nil, err
		}
		if row.Status != citrix.Active || !slices.Contains(row.Names(), entry) {
			current[entry] = invitee{storedPersonOf(row), last.ByID, last.ByID && len(named) == 0}
		}
	}
	return current, nil
}

// currentRow returns the person's active row if they have one. Their invitation may still be listed beside it.
func currentRow(ctx context.Context, client *citrix.Administrators, who citrix.Person) (citrix.Administrator, error) {
	match, err := client.Find(ctx, who, time.Time{})
	if err != nil {
		return citrix.Administrator{}, err
	}
	rows, err := client.RowsOf(ctx, match.Administrator)
	if active := slices.IndexFunc(rows, isActive); active >= 0 {
		return rows[active], nil
	}
	return match.Administrator, err
}

func isActive(row citrix.Administrator) bool { return row.Status == citrix.Active }
