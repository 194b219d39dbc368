package sandbox

import (
	"cmp"
	"slices"
)

// Copy is the administrators of a real customer. The sandbox lists them exactly as given, and adds nobody.
type Copy struct {
	Administrators []Administrator
	// CallerID is the user ID or ucOid of the administrator to whom the credentials belong. If it is empty, the caller
	// has Full access and is not listed.
	CallerID string
	// TokenNamesNobody is the assumption of that name, as the real customer has it.
	TokenNamesNobody bool
}

func (s *Sandbox) load(original Copy) {
	s.administrators, s.ownerID = nil, cmp.Or(original.CallerID, s.ownerID)
	s.behaviour.TokenNamesNobody = original.TokenNamesNobody
	s.copiedCaller = &Administrator{UserID: s.ownerID, AccessType: full, DisplayName: servicePrincipalName}
	for _, given := range original.Administrators {
		a := given.clone()
		a.copied = true
		s.administrators = append(s.administrators, &a)
		if slices.Contains([]string{a.UserID, a.UcOid}, s.ownerID) {
			s.copiedCaller = &a
		}
	}
}
