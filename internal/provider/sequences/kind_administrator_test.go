package sequences

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	administratorType = "subscriptions_citrix_administrator"

	user, group = "AdministratorUser", "AdministratorGroup"
	directory   = "d12ec702-0000-4000-8000-000000000001"
)

func administrators() *kind {
	identity := []string{customerID, "type", "provider_type", "email", "external_provider_id", "external_user_id"}
	return &kind{
		typeName: administratorType, most: 4, identity: identity,
		arguments: append([]string{"access_type", "policies", "first_name", "last_name", "display_name", "resend_expired_invitation", "timeouts"}, identity...),
		blank:     []string{"email", "external_provider_id", "external_user_id", "first_name", "last_name", "display_name", "policies"},
		reads:     []sandbox.Operation{sandbox.ListAdministrators, sandbox.ReadAccess},
		writes:    []sandbox.Operation{sandbox.CreateAdministrator, sandbox.DeleteAdministrator, sandbox.DeleteInvitation, sandbox.WriteAccess},

		identify: identifyAdministrator, draw: drawAdministrator, live: liveAdministrators, serves: access,
		unseen: unseenAccess, announces: announcesRemoval, put: putAdministrator, change: changeAdministrator,
		remove: func(w *world, subject, _ string) { w.removePerson(subject) },
	}
}

func identifyAdministrator(w *world) (string, arguments) {
	subject := w.unique(declaredPrefix)
	who := arguments{"type": user, "provider_type": pick(w, "CitrixSts", "CitrixSts", "AzureAd", "Google"), "email": word(addressOf(subject)), "external_provider_id": nil, "external_user_id": nil}
	if w.chance(25) {
		who["type"], who["provider_type"], who["email"] = group, pick(w, "Ad", "AzureAd", "Google"), nil
	}
	if who["provider_type"] != "CitrixSts" {
		who["external_provider_id"], who["external_user_id"] = word(directory), word(accountOf(subject))
	}
	return subject, who
}

func drawAdministrator(w *world, _ *block) []arguments {
	return []arguments{
		accessArguments(drawGrants(w)), accessArguments(drawGrants(w)), // twice, as it matters most
		{"first_name": pick[any](w, nil, "Kim", "Zoë"), "last_name": pick[any](w, nil, "Lee"), "display_name": pick[any](w, nil, nil, "Operations")},
		{"resend_expired_invitation": pick[any](w, nil, nil, true, false), "timeouts": pick[any](w, nil, map[string]string{"update": "10m"})},
	}
}

// drawGrants returns none for Full access.
func drawGrants(w *world) sandbox.Grants {
	grants := sandbox.Grants{}
	for range w.IntN(4) {
		policy := pick(w, "domains", "licensing", "R-cloud", "R-securite")
		if grants[policy] = nil; strings.HasPrefix(policy, "R-") {
			grants[policy] = pick(w, []string{"scope-europe"}, []string{"scope-sao-paulo"}, []string{"scope-europe", "scope-sao-paulo"})
		}
	}
	return grants
}

func accessArguments(grants sandbox.Grants) arguments {
	if len(grants) == 0 {
		return arguments{"access_type": "Full", "policies": nil}
	}
	return arguments{"access_type": "Custom", "policies": grants}
}

func accessTypeOf(grants sandbox.Grants) string { return text(accessArguments(grants)["access_type"]) }

func liveAdministrators(w *world) (things []thing) {
	people := w.people()
	for _, customer := range customers() {
		require.NotEmpty(w.t, people[nameAt(customer, owner)], "the owner of %s is removed", customer)
	}
	for _, name := range slices.Sorted(maps.Keys(people)) {
		if row := people[name][0]; isDeclared(name) {
			trace := path.Base(name)
			if row.Type == group {
				trace = accountOf(name)
			}
			things = append(things, thing{subject: name, id: row.UcOid, trace: trace, arguments: heldBy(row), invited: row.Pending, lapsed: row.Expired})
		}
	}
	return things
}

func heldBy(row sandbox.Administrator) arguments {
	held := accessArguments(row.Grants)
	held["access_type"] = row.AccessType
	return held
}

func access(a arguments) (items []string) {
	grants, _ := a["policies"].(sandbox.Grants)
	if a["access_type"] == "Full" {
		scopes := []string{"scope-europe", "scope-sao-paulo"}
		items, grants = []string{"Full access"}, sandbox.Grants{"domains": nil, "licensing": nil, "R-cloud": scopes, "R-securite": scopes}
	}
	for policy, scopes := range grants {
		items = append(items, policy)
		for _, scope := range scopes {
			items = append(items, policy+" in "+scope)
		}
	}
	return items
}

func unseenAccess(w *world, b *block, live thing) []string {
	// While the invitation in the state is still listed it is their row, and the row that they accepted with is not read.
	if p := w.people()[b.subject]; len(p) > 1 && w.State()[b.address()]["id"] == p[1].UcOid {
		return []string{"access_type", "policies"}
	}
	// Full access has no policies, and those of an imported invitation cannot be read.
	if b.ignores("access_type") || b.imported && live.invited {
		return []string{"policies"}
	}
	return nil
}

// announcesRemoval takes "replace" for an answer only if the user asked for it. Otherwise a warning must name the person.
func announcesRemoval(r *run, b *block) bool {
	before := about(b.subject, r.before)
	endsReplacement := b.announced && slices.Contains(r.deposed, b)
	return (b.replace || b.movedOn || renamedUnseen(b)) && r.removes(b) || endsReplacement || slices.ContainsFunc(r.warnings, func(d diagnostic) bool {
		return d.Address == b.address() && (d.says("An unknown value replaces an administrator") ||
			d.says("A new invitation will be sent") && len(before) > 0 && before[0].invited)
	})
}

// renamedUnseen reports a rename that no plan can tell from one person leaving and another coming.
func renamedUnseen(b *block) bool {
	return b.formerly != "" && !b.moved && overlap(b.late, b.kind.identity)
}

func putAdministrator(w *world, b *block) {
	a := b.arguments
	row := sandbox.Administrator{Type: text(a["type"]), ProviderType: text(a["provider_type"]), AccessType: text(a["access_type"]), Email: text(a["email"])}
	row.ExternalProviderID, row.ExternalUserID = text(a["external_provider_id"]), text(a["external_user_id"])
	row.Grants, _ = a["policies"].(sandbox.Grants)
	row.Pending = w.chance(30) && row.Type == user
	w.boxOf(b.subject).AddAdministrator(row)
}

func changeAdministrator(w *world, b *block) {
	grants := drawGrants(w)
	switch pick(w, "accept", "accept", "accept and grant", "grant", "expire", "rename") {
	case "accept":
		w.accept(b.subject)
	case "expire":
		w.editRow(b.subject, func(a *sandbox.Administrator) { a.Expired = a.Pending })
	case "rename":
		w.editRow(b.subject, func(a *sandbox.Administrator) { a.DisplayName += "x" })
		w.tell("  the display name of %s changes", b.name)
	case "accept and grant":
		w.accept(b.subject)
		fallthrough
	case "grant":
		w.grant(b.subject, grants)
	}
}
