package admin

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/suggest"
)

// RowToImport returns the one manageable row that an ID or address names.
func (c *Customer) RowToImport(ctx context.Context, identifier string) (Row, error) {
	rows, err := c.RowsByIDOrAddress(ctx, identifier)
	manageable := slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return !row.IsManageable() })
	switch {
	case err != nil:
		return Row{}, err
	case len(manageable) == 1:
		return manageable[0], nil
	case len(rows) == 0:
		return Row{}, fmt.Errorf("no administrator has the e-mail, user ID, ucOid or external ID %q. The data source subscriptions_citrix_administrators lists them", identifier)
	case len(manageable) == 0:
		return Row{}, fmt.Errorf("%s has the type %s and the provider type %s, which this resource cannot manage", rows[0], rows[0].Type, rows[0].ProviderType)
	}
	var ids []string
	for _, row := range manageable {
		ids = append(ids, row.UcOid)
	}
	return Row{}, fmt.Errorf("several administrators have the e-mail or external ID %s. Import one by its ucOid: %s", identifier, suggest.Choices(ids))
}

// WhyNotImportable says why a configuration written from the row would be invalid, or would plan a change. It is empty
// if there is no such reason. The row's policies are judged only if its Access was read.
func (r Row) WhyNotImportable() string {
	switch {
	case !r.IsManageable():
		return fmt.Sprintf("the resource cannot manage the type %s with the provider type %s", r.Type, r.ProviderType)
	case r.AccessType != citrix.Full && r.AccessType != citrix.Custom:
		return fmt.Sprintf("the resource cannot manage the access type %q", r.AccessType)
	case !r.IsActive() && r.AccessType == citrix.Custom:
		return "their policies cannot be read until they accept; import them by their address, and write the policies yourself"
	case r.Type == citrix.User && CheckEmail(r.Email) != nil:
		return "Citrix shows no valid e-mail address; import them by their ID, and write it yourself"
	case r.ProviderType != citrix.CitrixSts && (r.ExternalProviderID == "" || r.ExternalUserID == ""):
		return "Citrix does not show their external IDs; import them by their ID, and write those yourself"
	case r.Access != nil && r.Access.Type == citrix.Custom && len(policy.Compare(nil, r.Access.Policies).Entries) == 0:
		return "they have Custom access, and no policy that can be managed"
	default:
		return ""
	}
}

// IdentityArguments returns only what a configuration says of who the person is: the parts that their type and provider
// type take. An invalid address is left out, as a configuration could not repeat it.
func (p Person) IdentityArguments() Person {
	arguments := Person{Type: p.Type, ProviderType: p.ProviderType}
	if p.Type == citrix.User && CheckEmail(p.Email) == nil {
		arguments.Email = p.Email
	}
	if p.ProviderType != citrix.CitrixSts {
		arguments.ExternalProviderID, arguments.ExternalUserID = p.ExternalProviderID, p.ExternalUserID
	}
	return arguments
}

// KeyAcrossCustomers is equal for the rows that one person has at several customers, whose IDs may differ.
func (p Person) KeyAcrossCustomers() string {
	who := p.IdentityArguments()
	identifiers := who.Identifiers()
	if len(identifiers) == 0 {
		identifiers = p.Identifiers()
	}
	return strings.Join(append(identifiers, who.Type, who.ProviderType, NormalIdentifier(who.ExternalProviderID)), "\n")
}
