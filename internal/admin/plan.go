package admin

// Plan returns what the resources of a Terraform plan mean to do to the person with a ucOid or user ID. They are planned
// one by one, so it knows only of those that have had their turn.
type Plan func(id string) Planned

// Planned is what a plan does to one person.
type Planned struct {
	IsManaged, IsRemoved, LosesFullAccess bool
	// DeclaredEmail is the address by which a resource names the person. Theirs may have changed since.
	DeclaredEmail string
	// NewUcOid has replaced the ID that was asked for, as when an invitation is accepted or sent again.
	NewUcOid string
}
