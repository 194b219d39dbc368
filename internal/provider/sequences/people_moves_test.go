package sequences

import (
	"fmt"
	"slices"

	"terraform-provider-subscriptions/internal/sandbox"
)

// directoryMoves draw all that they need first, whether or not the person can make the move.
func directoryMoves() []move {
	return []move{
		{name: "an address passes to a newcomer", percent: 22, onPerson: passAddress},
		{name: "an address changes", percent: 30, onPerson: changeAddress},
		{name: "accept under another address", percent: 20, onPerson: acceptUnderAnotherAddress},
		{name: "accept with another account", percent: 20, onPerson: acceptWithAnotherAccount},
		{name: "an invitation lingers", percent: 15, onPerson: lingerInvitation},
		{name: "accept, and the invitation stays listed", percent: 20, onPerson: acceptBesideInvitation},
	}
}

// afterPlanMoves come between a saved plan and its apply, before the other changes outside.
func afterPlanMoves() []move {
	return []move{
		{name: "an address passes on after the plan", percent: 70, onPerson: passAddressToCitrixAccount},
		{name: "the default customer changes after the plan", percent: 65, onRun: changeDefault},
	}
}

// changeAddress may give the old address to a newcomer at once.
func changeAddress(w *world, _ *run, name string) string {
	address, newcomer, passes := addressOf(name, w.unique("at")), drawNewcomer(w), w.chance(20)
	p := w.asLastSeen(name)
	if !p.isActiveUser() {
		return ""
	}
	w.history.markChanged(name)
	w.editRow(name, func(row *sandbox.Administrator) { row.Email = address })
	if b := w.blockFor(name); b != nil {
		b.movedOn = b.catchesUp
	}
	if passes && !w.isAddressInUse(customerOf(name), p[0].Email) {
		return fmt.Sprintf("is now at %s. %s", address, w.admit(newcomer.at(p[0].Email, p[0])))
	}
	return "is now at " + address
}

func passAddress(w *world, r *run, name string) string {
	return w.giveAddress(r, name, drawNewcomer(w), w.chance(70))
}

// passAddressToCitrixAccount replaces someone whom the plan changes with the newcomer who is hardest to tell from them.
func passAddressToCitrixAccount(w *world, r *run, name string) string {
	newcomer := drawNewcomer(w)
	newcomer.providerType, newcomer.invited = "CitrixSts", false
	if p := w.people()[name]; !w.isInPlan(r, name) || len(p) == 0 || p[0].ProviderType != newcomer.providerType {
		return ""
	}
	return w.giveAddress(r, name, newcomer, true)
}

// giveAddress gives a newcomer the person's first address, if that is free, or else the one that they leave behind.
func (w *world) giveAddress(r *run, name string, newcomer newcomer, leaves bool) string {
	p := w.asLastSeen(name)
	// An invitation to a Google user names the account, so no other can have accepted it.
	if len(p) == 0 || p[0].Type != user || p[0].Pending && p[0].ProviderType == "Google" {
		return ""
	}
	address := addressOf(name)
	if w.isAddressInUse(customerOf(name), address) {
		address, leaves = p[0].Email, true
	}
	w.history.markChanged(name)
	row := newcomer.at(address, p[0])
	if !leaves {
		return "stays. " + w.admit(row)
	}

	w.removePerson(name)
	if isTakenFor(p[0], row) {
		row.Person = name
		if !p[0].Pending {
			r.expectWarning(name, address)
		}
	}
	return "leaves. " + w.admit(row)
}

type newcomer struct {
	name, providerType string
	grants             sandbox.Grants
	invited            bool
}

func drawNewcomer(w *world) newcomer {
	return newcomer{w.unique("newcomer"), pick(w, "CitrixSts", "CitrixSts", "AzureAd"), drawGrants(w), w.chance(20)}
}

// at returns the newcomer's row. Its identity provider is one that could be mistaken for that of the former holder.
func (n newcomer) at(address string, former sandbox.Administrator) sandbox.Administrator {
	row := sandbox.Administrator{
		Person: nameAt(customerOf(personOf(former)), n.name), Email: address, ProviderType: n.providerType, Pending: n.invited,
		AccessType: accessTypeOf(n.grants), Grants: n.grants,
	}
	if former.ProviderType == "Google" {
		row.ProviderType, row.Pending = "Google", false
	}
	if row.ProviderType != "CitrixSts" {
		row.ExternalProviderID, row.ExternalUserID = directory, accountOf(n.name)
	}
	return row
}

func (w *world) admit(row sandbox.Administrator) string {
	w.boxOf(row.Person).AddAdministrator(row)
	return fmt.Sprintf("A new %s row at %s counts as %s, with %s access, invited %t", row.ProviderType, row.Email, row.Person, row.AccessType, row.Pending)
}

// acceptUnderAnotherAddress leaves someone unmanaged if no ID leads to them any more.
func acceptUnderAnotherAddress(w *world, r *run, name string) string {
	address, unmanaged := addressOf(name, w.unique("at")), nameAt(customerOf(name), w.unique("invitee"))
	p := w.asLastSeen(name)
	if len(p) == 0 || !w.accept(name) {
		return ""
	}
	var counts string
	w.editRow(name, func(row *sandbox.Administrator) {
		if row.Email = address; !isTakenFor(p[0], *row) {
			row.Person = unmanaged
			r.expectWarning(name, p[0].Email)
		}
		counts = row.Person
	})
	w.invitedAt[counts] = p[0].Email
	return fmt.Sprintf("is now at %s, and counts as %s", address, counts)
}

func acceptWithAnotherAccount(w *world, _ *run, name string) string {
	account := accountOf(name, w.unique(""))
	if p := w.asLastSeen(name); len(p) == 0 || p[0].ProviderType == "Google" || !w.accept(name) {
		return ""
	}
	w.editRow(name, func(row *sandbox.Administrator) {
		if row.ProviderType == "CitrixSts" {
			row.LegacyProviders = []string{"CitrixSts"}
		}
		row.ProviderType, row.ExternalProviderID, row.ExternalUserID = "AzureAd", directory, account
	})
	return "is now the AzureAd account " + account
}

func lingerInvitation(w *world, _ *run, name string) string {
	expired := w.chance(30)
	p := w.asLastSeen(name)
	if !p.isActiveUser() {
		return ""
	}
	w.history.markChanged(name)
	row := p[0]
	row.Person, row.UcOid, row.UserID, row.Pending, row.Expired = name, "", "", true, expired
	w.boxOf(name).AddAdministrator(row)
	return fmt.Sprintf("has one beside their row, expired %t", expired)
}

// acceptBesideInvitation gives the person a new row, so that the IDs in the state go on naming the invitation.
func acceptBesideInvitation(w *world, _ *run, name string) string {
	p := w.asLastSeen(name)
	if !p.isInvited() || p[0].Expired {
		return ""
	}
	w.history.markChanged(name)
	row := p[0]
	row.Person, row.UcOid, row.Pending = name, "", false
	return "is now " + w.boxOf(name).AddAdministrator(row).UcOid
}

// drawDeparture has someone leave just before the service handles one of the run's requests.
func drawDeparture(w *world, r *run) string {
	name, k := pick(w, slices.Concat(w.knownPeople, w.knownPeople[len(guests(customers()...)):])...), administrators()
	f := sandbox.Fault{On: pick(w, slices.Concat(k.reads, k.reads, k.writes)...), Skip: pick(w, 0, 0, 1)}
	f.First = func() {
		if len(w.asLastSeen(name)) > 0 {
			r.left.Store(&name)
			w.removePerson(name)
			w.did(departure, fmt.Sprintf("%s, at %s", name, f.On))
		}
	}
	r.faults = append(r.faults, f)
	return ""
}

// catchUp writes the address that the directory has for someone into their block, which must change the state alone.
func catchUp(w *world, b *block) string {
	if b.kind.typeName != administratorType || b.isNew || b.isOther {
		return ""
	}
	p := w.asLastSeen(b.subject)
	if !p.isActiveUser() || p[0].Email == text(b.arguments["email"]) {
		return ""
	}
	b.arguments["email"], b.catchesUp = word(p[0].Email), true
	return "now says " + p[0].Email
}

// acceptAsDeclared leaves out an invitation that may rightly grant something else than its block says.
func acceptAsDeclared(w *world, b *block) string {
	if b.imported || len(b.ignored) > 0 || !w.accept(b.subject) {
		return ""
	}
	return "accepts"
}

// changeAddressQuietly gives the next step an address to catch up with. It leaves out whoever may be allowed by theirs.
func changeAddressQuietly(w *world, b *block) string {
	address := addressOf(b.subject, w.unique("at"))
	if b.allowedByAddress || w.ignoresAllowed() || !w.people()[b.subject].isActiveUser() {
		return ""
	}
	w.editRow(b.subject, func(row *sandbox.Administrator) { row.Email = address })
	return "is now at " + address
}
