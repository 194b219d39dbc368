package citrix

import (
	"net/http"

	"terraform-provider-subscriptions/internal/api/rest"
)

// callWithID makes a call that needs the administrator's ID. For Google users, Citrix's documentation says to use
// the user ID and its OpenAPI spec says the ucOid, so both are tried.
func callWithID(row Administrator, call func(id string) error) error {
	if row.AdminID() == "" {
		return call(row.UcOid)
	}
	err := call(row.AdminID())
	if row.Type == User && row.ProviderType == Google && rest.HasStatus(err, http.StatusNotFound) {
		return call(row.UcOid)
	}
	return err
}
