package citrix

import (
	"net/http"

	"terraform-provider-subscriptions/internal/api/rest"
)

// byID makes a call that addresses an administrator. For Google users,
// Citrix's page says to use the user ID and its spec the ucOid, so both are tried.
func byID(row Administrator, call func(id string) error) error {
	if row.AdminID() == "" {
		return call(row.UcOid)
	}
	err := call(row.AdminID())
	if row.Type == User && row.ProviderType == Google && rest.HasStatus(err, http.StatusNotFound) {
		return call(row.UcOid)
	}
	return err
}
