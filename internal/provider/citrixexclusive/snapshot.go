package citrixexclusive

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/conflict"
)

// customerSnapshot is who administers the customer, and as whom the provider is signed in.
type customerSnapshot struct {
	rows []citrix.Administrator
	// caller is empty if the token names nobody.
	caller       string
	callerHasRow bool
	// conflicts knows whom the resources that have been planned so far manage.
	conflicts *conflict.Plan
}

func takeSnapshot(ctx context.Context, client *citrix.Administrators, conflicts *conflict.Plan) (s customerSnapshot, err error) {
	if s.rows, err = client.List(ctx); err == nil {
		s.caller, err = client.CallerID(ctx)
	}
	slices.SortStableFunc(s.rows, citrix.CompareByName)
	s.callerHasRow = slices.ContainsFunc(s.rows, func(row citrix.Administrator) bool { return row.HasID(s.caller) })
	s.conflicts = conflicts
	return s, err
}

// describe returns what is stored of a row, including whether a resource manages it.
func (s customerSnapshot) describe(row citrix.Administrator) unlistedAdmin {
	admin := unlistedAdminOf(row)
	claim, managed := s.conflicts.ClaimOn(conflict.Administrator, admin.UcOid, conflict.Keeps, conflict.Adds)
	admin.Managed = managed
	if claim.Intent == conflict.Keeps && len(claim.Object.Declared) > 0 {
		admin.DeclaredEmail = claim.Object.Declared[0]
	}
	return admin
}

// sparedAdmin is someone who is not allowed, and is never removed.
type sparedAdmin struct {
	unlistedAdmin
	reason string
}

// unlisted returns the administrators that are not allowed, in two lists: the ones that could be removed, and the ones
// that are never removed.
func (s customerSnapshot) unlisted(allowed allowList) (removable []unlistedAdmin, spared []sparedAdmin) {
	for _, row := range s.rows {
		if allowed.hasRow(row) {
			continue
		}
		admin := s.describe(row)
		if reason := s.reasonToSpare(row, allowed); reason != "" {
			spared = append(spared, sparedAdmin{admin, reason})
		} else {
			removable = append(removable, admin)
		}
	}
	return removable, spared
}

// reasonToSpare is empty for a row that may be removed.
func (s customerSnapshot) reasonToSpare(row citrix.Administrator, allowed allowList) string {
	switch {
	case row.HasID(s.caller):
		return "the provider's credentials are theirs"
	case !row.Manageable():
		return "the provider cannot manage their kind"
	case row.Type == citrix.Group && !s.callerHasRow:
		return "the provider's credentials may have their access through this group"
	case s.caller == "" && hasFullAccess(row):
		return "the provider's token names nobody, so its credentials may be theirs"
	case slices.ContainsFunc(s.invitationsBeside(row), allowed.hasRow):
		return "withdrawing it might withdraw an allowed invitation to the same address"
	default:
		return ""
	}
}

// invitationsBeside returns the other invitations to an invitation's address.
// Citrix withdraws by address alone, so it might take any of them.
func (s customerSnapshot) invitationsBeside(row citrix.Administrator) (others []citrix.Administrator) {
	if isActive(row) {
		return nil
	}
	for _, other := range s.rows {
		if !isActive(other) && other.UcOid != row.UcOid && strings.EqualFold(other.Email, row.Email) {
			others = append(others, other)
		}
	}
	return others
}

// unmatchedEntries returns the entries that allow no row.
func (s customerSnapshot) unmatchedEntries(entries []string, invitees inviteesByEntry) []string {
	isName := map[string]bool{}
	for _, row := range s.rows {
		for _, name := range s.describe(row).names() {
			isName[name] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(entries), func(entry string) bool { return isName[entry] || invitees[entry].UcOid != "" })
}

func (s customerSnapshot) people() []storedPerson {
	people := make([]storedPerson, len(s.rows))
	for i, row := range s.rows {
		people[i] = storedPersonOf(row)
	}
	return people
}

// withFullAccess returns the IDs of the active people and groups that have Full access.
func (s customerSnapshot) withFullAccess() (ids []string) {
	for _, row := range s.rows {
		if hasFullAccess(row) {
			ids = append(ids, idOf(row))
		}
	}
	return ids
}

// hasFullAccess reports whether the row is an active person or group with Full access. A service principal does not
// count, as it cannot sign in to the console.
func hasFullAccess(row citrix.Administrator) bool {
	return isActive(row) && row.AccessType == citrix.Full && (row.Type == citrix.User || row.Type == citrix.Group)
}
