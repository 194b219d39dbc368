package admin

import (
	"slices"
	"strings"
)

// Evidence is the reason for believing that a row belongs to a person.
type Evidence int

// The kinds of evidence, weakest first.
const (
	NoEvidence Evidence = iota
	// SameAddress means that an active person's IDs are gone, and the row has their last e-mail address. This is
	// weak enough that the user should be warned.
	SameAddress
	// InvitedAddress means that an invitation's IDs are gone, as can happen on acceptance, and the row has the
	// address that was invited.
	InvitedAddress
	SameExternalID
	SameID
)

// Match is a person's row. With NoEvidence there is none.
type Match struct {
	Row
	Evidence Evidence
}

// Found reports whether the person has a row.
func (m Match) Found() bool { return m.Evidence != NoEvidence }

// Match says which of the rows is the person's. No other code decides that.
//
// The row with the strongest evidence wins. Among equals an active row wins over an invitation,
// since it holds the access. If two active rows are equally likely, neither is the person's.
func (p Person) Match(rows []Row) Match {
	var best []Row
	strongest := NoEvidence
	for _, row := range rows {
		switch evidence := p.evidence(row); {
		case evidence > strongest:
			best, strongest = []Row{row}, evidence
		case evidence == strongest && evidence != NoEvidence:
			best = append(best, row)
		}
	}
	if len(best) == 0 {
		return Match{}
	}

	first := slices.MinFunc(best, func(a, b Row) int {
		if a.IsActive() == b.IsActive() {
			return strings.Compare(a.UcOid, b.UcOid)
		}
		if a.IsActive() {
			return -1
		}
		return 1
	})
	otherActiveRow := slices.ContainsFunc(best, func(row Row) bool { return row.IsActive() && row.UcOid != first.UcOid })
	if otherActiveRow && strongest < SameExternalID {
		return Match{}
	}
	return Match{first, strongest}
}

func (p Person) evidence(row Row) Evidence {
	sameProvider := slices.Contains(row.ProviderTypes(), p.ProviderType)
	switch {
	case row.HasID(p.UcOid) || row.HasID(p.UserID):
		return SameID
	case row.Type != p.Type:
		return NoEvidence
	case sameProvider && p.hasExternalIDOf(row):
		return SameExternalID
	case p.Email == "" || !strings.EqualFold(row.Email, p.Email):
		return NoEvidence
	case !p.IsActive() && p.mergesByEmail() && row.mergesByEmail():
		// Any Citrix or Azure AD account can accept an invitation to its address.
		return InvitedAddress
	case !sameProvider || p.isOtherAccountThan(row):
		return NoEvidence
	case !p.IsActive():
		return InvitedAddress
	default:
		return SameAddress
	}
}

// hasExternalIDOf reports whether the person and the row have the same external ID in the same directory. Citrix
// may leave out the directory, so an empty one matches any.
func (p Person) hasExternalIDOf(row Row) bool {
	sameDirectory := row.ExternalProviderID == "" || p.ExternalProviderID == "" || SameIdentifier(row.ExternalProviderID, p.ExternalProviderID)
	return p.ExternalUserID != "" && SameIdentifier(row.ExternalUserID, p.ExternalUserID) && sameDirectory
}

// isOtherAccountThan reports whether the row has an external ID that is not the person's.
// A Citrix user who had none gains one when their row is merged with an Azure AD user's.
func (p Person) isOtherAccountThan(row Row) bool {
	gainedByMerge := p.ExternalUserID == "" && slices.Contains(row.MergedProviderTypes, p.ProviderType)
	return row.ExternalUserID != "" && !p.hasExternalIDOf(row) && !gainedByMerge
}

// hasInvitation reports whether the row is an invitation to this person.
func (p Person) hasInvitation(row Row) bool {
	p.Status = Pending
	evidence := p.evidence(row)
	forOtherAccount := evidence == InvitedAddress && p.ExternalUserID != "" && p.isOtherAccountThan(row)
	return !row.IsActive() && evidence != NoEvidence && !forOtherAccount
}
