package sequences

import (
	"path"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// The name of a person or subject at Citrix starts with its customer, as in "south/person001". So one person at two
// customers is two people to every check, though their address and account are the same.
const (
	defaultCustomer, otherCustomer = "north", "south"

	customerID      = "customer_id"
	defaultVariable = "CITRIX_CUSTOMER_ID"
)

func customers() []string { return []string{defaultCustomer, otherCustomer} }

func nameAt(customer, name string) string { return path.Join(customer, path.Base(name)) }

// customerOf returns "" for a subject in Partner Center.
func customerOf(name string) string {
	customer, _ := path.Split(name)
	return strings.TrimSuffix(customer, "/")
}

func (b *block) customer() string { return customerOf(b.subject) }

// boxOf returns the sandbox of the customer that a person or subject belongs to.
func (w *world) boxOf(name string) *sandbox.Sandbox { return w.boxes[customerOf(name)] }

// importID leaves out the default customer.
func importID(live thing) string {
	if customerOf(live.subject) == otherCustomer && live.kind.typeName != exclusiveType {
		return otherCustomer + "," + live.id
	}
	return live.id
}

// placeAt gives a block its customer. The default one may go unsaid.
func (w *world) placeAt(b *block, customer string) {
	b.subject, b.arguments[customerID] = nameAt(customer, b.subject), word(customer)
	if w.chance(65) && customer == defaultCustomer {
		b.arguments[customerID] = nil
	}
}

// moveToOtherCustomer always writes the customer out, as a default that is not the resource's customer is an error.
func moveToOtherCustomer(_ *world, b *block) string {
	if b.customer() == "" || b.isNew || b.isOther {
		return ""
	}
	next := otherCustomer
	if b.customer() == next {
		next = defaultCustomer
	}
	b.formerSubject, b.subject, b.arguments[customerID] = b.subject, nameAt(next, b.subject), word(next)
	b.isOther, b.imported, b.allowedByAddress = true, false, false
	return "is now at " + next
}

// writeOutOrDropCustomer must change nothing, so it spares a block that is on its way from the other customer.
func writeOutOrDropCustomer(_ *world, b *block) string {
	switch {
	case b.customer() != defaultCustomer || b.isOther:
		return ""
	case b.arguments[customerID] == nil:
		b.arguments[customerID] = word(defaultCustomer)
		return "writes it out"
	default:
		b.arguments[customerID] = nil
		return "drops it"
	}
}

// changeDefault lasts for the apply. It spares a plan in which a customer is unknown and turns out to be the default.
func changeDefault(w *world, r *run) string {
	if r.failed || slices.ContainsFunc(w.blocks, func(b *block) bool { return slices.Contains(b.late, customerID) && b.arguments[customerID] == nil }) {
		return ""
	}
	w.Env[defaultVariable], r.hasOtherDefault = otherCustomer, true
	return "to " + otherCustomer
}

// holdsToPlannedCustomer reports the error with which Terraform stops a create, once the default customer has changed.
func (r *run) holdsToPlannedCustomer(d diagnostic) bool {
	return r.hasOtherDefault && d.says("inconsistent final plan") && d.says("."+customerID)
}

// citrixWrites counts the requests for a change that each customer has had, failed ones too.
func (w *world) citrixWrites() map[string]int {
	counts := map[string]int{}
	for customer, box := range w.boxes {
		counts[customer] = box.Requests(slices.Concat(administrators().writes, webhooks().writes)...)
	}
	return counts
}

// checkWritesStayWithCustomer requires that only a customer at which the plan changes something is written to, and that a
// webhook comes or goes only where the plan changes its resource. checkWritesWerePlanned does that for people.
func (w *world) checkWritesStayWithCustomer(r *run, writesBefore map[string]int) {
	shown := map[string]bool{}
	for subject := range w.addresses {
		shown[customerOf(subject)] = shown[customerOf(subject)] || w.isInPlan(r, subject)
	}
	for customer, writes := range w.citrixWrites() {
		require.True(w.t, shown[customer] || writes == writesBefore[customer], "%s is written to, and the plan showed nothing there", customer)
	}

	after := w.things()
	for _, live := range slices.Concat(r.before, after) {
		isSame := func(other thing) bool { return other.id == live.id }
		if live.kind.typeName == webhookType && slices.ContainsFunc(r.before, isSame) != slices.ContainsFunc(after, isSame) {
			require.True(w.t, w.isInPlan(r, live.subject), "a webhook of %s comes or goes, and the plan did not show it there", live.subject)
		}
	}
}

// checkStoredCustomers requires that the state has each block at its customer.
func (w *world) checkStoredCustomers() {
	state := w.State()
	for _, b := range w.blocks {
		stored := strings.ToLower(text(state[b.address()][customerID]))
		require.Equal(w.t, b.customer(), stored, "the state has %s at another customer", b.name)
	}
}
