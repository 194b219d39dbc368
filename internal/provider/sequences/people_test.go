package sequences

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// A person has a name, which the provider never goes by. Their address and IDs
// can change. Those whom a block declares are named with declaredPrefix, and
// that name is the block's subject. Everyone else is unmanaged.
const (
	declaredPrefix = "person"
	owner          = "owner"
)

func isDeclared(name string) bool { return strings.HasPrefix(path.Base(name), declaredPrefix) }

// addressOf returns an address that leads personOf to the name.
func addressOf(name string, suffixes ...string) string {
	return strings.Join(append([]string{path.Base(name)}, suffixes...), ".") + "@example.com"
}

// accountOf returns an external ID that leads personOf to the name. It is a GUID, as Azure AD's must be, whose bytes
// spell the name and the suffixes.
func accountOf(name string, suffixes ...string) string {
	var id uuid.UUID
	copy(id[:], path.Base(name)+"."+strings.Join(suffixes, "."))
	return id.String()
}

// personOf says whose row it is. One that the provider added is for whoever its block names.
func personOf(row sandbox.Administrator) string {
	var account string
	if id, err := uuid.Parse(row.ExternalUserID); err == nil {
		account = string(id[:])
	}
	id := cmp.Or(row.Person, account, row.Email) + "."
	return id[:strings.IndexAny(id, ".@")]
}

// named returns copies of a customer's rows, for which personOf gives the name with that customer.
func named(customer string, rows ...sandbox.Administrator) []sandbox.Administrator {
	rows = slices.Clone(rows)
	for i, row := range rows {
		rows[i].Person = nameAt(customer, personOf(row))
	}
	return rows
}

func (w *world) rowsAt(customer string) []sandbox.Administrator {
	return named(customer, w.boxes[customer].Administrators()...)
}

// person is the rows that someone has. An invitation that lingers comes after their active row.
type person []sandbox.Administrator

func (p person) isInvited() bool    { return len(p) == 1 && p[0].Pending }
func (p person) isActiveUser() bool { return len(p) == 1 && p[0].Type == user && !p[0].Pending }

// access is all that their rows grant or offer.
func (p person) access() (items []string) {
	for _, row := range p {
		items = append(items, access(heldBy(row))...)
	}
	return items
}

// history is what the search remembers of people. The sandbox's handlers use it too.
type history struct {
	mu sync.Mutex
	// ucOids has every one that each person has had.
	ucOids map[string][]string
	// changed holds those of whom the state may be out of date, as their row has changed in this step.
	changed map[string]bool
}

// people returns everyone who has a row, by name.
func (w *world) people() map[string]person {
	w.history.mu.Lock()
	defer w.history.mu.Unlock()
	people := map[string]person{}
	for _, row := range slices.Concat(w.rowsAt(defaultCustomer), w.rowsAt(otherCustomer)) {
		if row.UserID == sandbox.ServicePrincipalID {
			continue
		}
		name := personOf(row)
		if row.Pending {
			people[name] = append(people[name], row)
		} else {
			people[name] = append(person{row}, people[name]...)
		}
		if !slices.Contains(w.history.ucOids[name], row.UcOid) {
			w.history.ucOids[name] = append(w.history.ucOids[name], row.UcOid)
		}
	}
	return people
}

func (h *history) ucOidsOf(name string) []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.ucOids[name])
}

func (h *history) markChanged(name string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.changed[name] = true
}

func (h *history) hasChanged(name string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.changed[name]
}

// markAllSeen follows a refresh that the state has.
func (h *history) markAllSeen() {
	h.mu.Lock()
	defer h.mu.Unlock()
	clear(h.changed)
}

// markSeenByPlan follows a saved plan's refresh. Some CLIs drop what that found for a resource whose block is deleted.
func (w *world) markSeenByPlan() {
	w.history.mu.Lock()
	defer w.history.mu.Unlock()
	maps.DeleteFunc(w.history.changed, func(name string, _ bool) bool {
		b := w.blockFor(name)
		isDeleted := isDeclared(name) && (b == nil || b.formerly != "" && !b.moved)
		return !isDeleted || !acctest.PlansRemovalBeforeRefresh()
	})
}

// notePeopleInState begins a step. The one before ended with a refresh that was saved.
func (w *world) notePeopleInState() {
	w.knownPeople, w.inState = guests(customers()...), w.people()
	for _, b := range w.blocksOf(administratorType) {
		w.knownPeople = append(w.knownPeople, b.subject)
	}
}

// asLastSeen returns a person's rows if the state has seen them as they are, and otherwise none.
// Only such a person moves in the directory, so that the search knows what the provider can tell.
func (w *world) asLastSeen(name string) person {
	if w.history.hasChanged(name) {
		return nil
	}
	return w.people()[name]
}

// isTakenFor reports whether the provider is to take a row for someone's, once
// the row that it last saw has gone. It is the rule on the administrator's page.
func isTakenFor(lastSeen, row sandbox.Administrator) bool {
	sameProvider := row.ProviderType == lastSeen.ProviderType
	switch {
	case row.UcOid == lastSeen.UcOid, sameProvider && row.ExternalUserID != "" && row.ExternalUserID == lastSeen.ExternalUserID:
		return true
	case lastSeen.Pending:
		return row.Email == lastSeen.Email
	default:
		return row.Email == lastSeen.Email && sameProvider && row.ExternalUserID == ""
	}
}

func (w *world) isAddressInUse(customer, address string) bool {
	return slices.ContainsFunc(w.rowsAt(customer), func(row sandbox.Administrator) bool { return row.Email == address })
}

// editRow changes a person's first row, if they have one.
func (w *world) editRow(name string, edit func(*sandbox.Administrator)) {
	if p := w.people()[name]; len(p) > 0 {
		w.boxOf(name).EditAdministrator(p[0].UcOid, func(row *sandbox.Administrator) {
			row.Person = name
			edit(row)
		})
	}
}

// accept reports whether the person had an open invitation, and has accepted it.
func (w *world) accept(name string) bool {
	p := w.people()[name]
	if !p.isInvited() || !w.boxOf(name).Accept(p[0].UcOid) {
		return false
	}
	w.history.markChanged(name)
	return true
}

// removePerson removes all of someone's rows, as the console would.
func (w *world) removePerson(name string) {
	w.history.markChanged(name)
	for _, row := range w.people()[name] {
		w.boxOf(name).RemoveAdministrator(row.UcOid)
	}
}
