package sandbox

import "slices"

// ServicePrincipalID is the ID that Citrix's tokens name under CallerIsServicePrincipal.
const ServicePrincipalID = "5a4db0c5-0000-4000-8000-000000000003"

const (
	servicePrincipalName = "Terraform"
	ownerName            = "Sandbox owner"
	// citrixUcOidPrefix and a user ID make the ucOid by which the log names a person.
	citrixUcOidPrefix = "OID:/citrix/"
)

// caller returns the ID and the name of whoever the Citrix credentials belong to.
func (s *Sandbox) caller() (id, name string) {
	if s.behaviour.CallerIsServicePrincipal {
		return ServicePrincipalID, servicePrincipalName
	}
	return s.ownerID, ownerName
}

func (s *Sandbox) isCaller(a *Administrator) bool {
	id, _ := s.caller()
	return a.UserID == id
}

// listServicePrincipal gives the service principal a row while it is the caller, and only then.
func (s *Sandbox) listServicePrincipal() {
	isPrincipal := func(a *Administrator) bool { return a.UserID == ServicePrincipalID }
	switch {
	case !s.behaviour.CallerIsServicePrincipal:
		s.administrators = slices.DeleteFunc(s.administrators, isPrincipal)
	case s.firstAdministrator(isPrincipal) == nil:
		s.add(Administrator{UserID: ServicePrincipalID, Type: "ServicePrincipal", ProviderType: citrixSts, AccessType: full, DisplayName: servicePrincipalName})
	}
}
