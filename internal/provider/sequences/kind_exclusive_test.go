package sequences

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const exclusiveType = "subscriptions_citrix_administrators_exclusive"

// guests are the people whom no block manages, and whom the exclusive resource may allow by ucOid or by their first address.
func guests(customers ...string) (names []string) {
	for _, customer := range customers {
		for _, name := range []string{"guest1", "guest2", "guest3", "guest4"} {
			names = append(names, nameAt(customer, name))
		}
	}
	return names
}

// guestList is written with the owner, and with the id or email of each administrator's block at its customer.
type guestList []string

func exclusive() *kind {
	return &kind{
		typeName: exclusiveType, most: 1,
		arguments: []string{customerID, "allowed", "max_removals"},
		reads:     []sandbox.Operation{sandbox.ListAdministrators},
		writes:    []sandbox.Operation{sandbox.DeleteAdministrator, sandbox.DeleteInvitation},

		draw: func(w *world, b *block) []arguments {
			allowed := guestList{}
			for _, guest := range guests(b.customer()) {
				entry, byID := addressOf(guest), w.chance(60)
				if p := w.people()[guest]; byID && len(p) > 0 {
					entry = p[0].UcOid
				}
				if w.chance(50) {
					allowed = append(allowed, entry)
				}
			}
			return []arguments{{"allowed": allowed}, {"max_removals": pick[any](w, nil, nil, nil, 1)}}
		},
		// Citrix holds nothing for it but the customer, who is always there to import.
		live: func(*world) (things []thing) {
			for _, customer := range customers() {
				things = append(things, thing{subject: nameAt(customer, exclusiveType), id: customer, mayRemain: true})
			}
			return things
		},
		put: func(*world, *block) {}, serves: func(arguments) []string { return nil }, announces: (*run).removes,
	}
}

func moveGuests(w *world, _ *run) (detail string) {
	for _, customer := range slices.Repeat(customers(), 2) {
		guest, invited, grants := pick(w, guests(customer)...), w.chance(50), drawGrants(w)
		if w.accept(guest) {
			detail += guest + " accepts. "
		} else if len(w.people()[guest]) == 0 && !w.isAddressInUse(customer, addressOf(guest)) {
			w.history.markChanged(guest)
			w.boxOf(guest).AddAdministrator(sandbox.Administrator{Email: addressOf(guest), Pending: invited, AccessType: accessTypeOf(grants), Grants: grants})
			detail += fmt.Sprintf("%s comes, invited %t. ", guest, invited)
		}
	}
	return detail
}

func allowByAddress(_ *world, b *block) string {
	return set(&b.allowedByAddress, b.arguments["email"] != nil)
}

// allowedEntry is the expression by which the exclusive resource allows an administrator's block.
func (b *block) allowedEntry() string {
	switch {
	case b.allowedByAddress:
		return b.address() + ".email"
	case b.allowedAs != "":
		return strconv.Quote(b.allowedAs)
	default:
		return b.address() + ".id"
	}
}

// allowed returns the addresses and ucOids that are allowed at a customer, and false if no block says who is.
func (w *world) allowed(customer string) (guestList, bool) {
	blocks := w.blocksOf(exclusiveType)
	if len(blocks) == 0 || blocks[0].customer() != customer || blocks[0].ignores("allowed") {
		return nil, false
	}
	allowed := slices.Clone(blocks[0].arguments["allowed"].(guestList))
	for _, b := range w.blocks {
		if b.allowedByAddress && b.customer() == customer {
			allowed = append(allowed, text(b.arguments["email"]))
		}
	}
	return allowed, true
}

// isAllowed reports whether the exclusive resource has to know that someone is allowed.
func (w *world) isAllowed(name string, p person) bool {
	allowed, _ := w.allowed(customerOf(name))
	return overlap(allowed, []string{p[0].Email, p[0].UcOid, w.allowedInvitees[name]})
}

// noteAllowedInvitees comes once the exclusive resource has seen everyone as they are.
func (w *world) noteAllowedInvitees() {
	allows := func(name, ucOid string) bool {
		allowed, _ := w.allowed(customerOf(name))
		return slices.Contains(allowed, ucOid)
	}
	people := w.people()
	maps.DeleteFunc(w.allowedInvitees, func(name, ucOid string) bool { return len(people[name]) == 0 || !allows(name, ucOid) })
	for name, p := range people {
		if p.isInvited() && allows(name, p[0].UcOid) {
			w.allowedInvitees[name] = p[0].UcOid
		}
	}
}

// forgetAllowedInvitees holds that a new exclusive resource has seen nobody.
func (w *world) forgetAllowedInvitees(r *run) {
	if slices.ContainsFunc(w.blocksOf(exclusiveType), r.removes) {
		clear(w.allowedInvitees)
	}
}

// awaitsRemovals reports whether the next plan may rightly differ from an empty one. An ignored list lacks those just added.
func (w *world) awaitsRemovals(r *run) bool {
	return r.warns("The next apply will remove") || w.ignoresAllowed()
}

func (w *world) ignoresAllowed() bool {
	return slices.ContainsFunc(w.blocksOf(exclusiveType), func(b *block) bool { return b.ignores("allowed") })
}

// namesForRemoval goes by the first warning, as any later one comes from the apply.
func (r *run) namesForRemoval(ucOid string) bool {
	plan := slices.IndexFunc(r.warnings, func(d diagnostic) bool { return d.says("This plan removes administrators") })
	return plan >= 0 && r.warnings[plan].says(ucOid)
}

// checkOnlyAllowedRemain lets an entry that named an invitation go on allowing whoever accepted it.
func (w *world) checkOnlyAllowedRemain() {
	for name, p := range w.people() {
		if allowed, said := w.allowed(customerOf(name)); said && path.Base(name) != owner && !isDeclared(name) {
			entries := append(w.history.ucOidsOf(name), p[0].Email, w.invitedAt[name])
			require.True(w.t, overlap(allowed, entries), "%s (%s) is not allowed, and remains", name, p[0].Email)
		}
	}
}
