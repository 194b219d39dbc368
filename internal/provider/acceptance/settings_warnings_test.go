package acceptance

import (
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWarnings_ofEachSettingArePrintedOnce(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["CITRIX_ENVIRONMNT"], w.Env["CITRIX_ACCESS_TOKEN"], w.Env["CITRIX_LOG_URL"] = "eu", "", ""
	w.Config(providerBlock(`request_timeout = ""
		citrix         = { customer_id = "", client_id = null }
		partner_center = { client_certificate_password = "path-secret" }`) + webhookTo("a", "https://example.com", ""))
	requireWarnings(t, w, planWith(),
		`citrix.customer_id is empty, so "`+sandbox.CustomerID+`" from CITRIX_CUSTOMER_ID is used`,
		"partner_center.client_certificate_password has no effect",
		"request_timeout is empty, so the default is used",
		"CITRIX_LOG_URL is empty, so it is ignored",
		`The variable "CITRIX_ENVIRONMNT" is ignored`)
}
