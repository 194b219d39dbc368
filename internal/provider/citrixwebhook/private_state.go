package citrixwebhook

import "terraform-provider-subscriptions/internal/provider/tenant"

// headerSource says where the webhook's Authorization header came from, and so whether the state shows it.
type headerSource string

const (
	headerSourceKey tenant.Key[headerSource] = "header"

	// headerInState means that auth_header in the state is the header, or that there is none.
	headerInState headerSource = ""
	// headerWriteOnly means that the header came from auth_header_wo.
	headerWriteOnly headerSource = "write-only"
	// headerImported means that the webhook was imported, and may have a header that Terraform never saw.
	headerImported headerSource = "imported"
)

// neverListedIDKey holds the ID of a new webhook until Citrix's list has included it once. The list is
// undocumented, so until then a list without the webhook does not prove that the webhook is gone.
const neverListedIDKey tenant.Key[string] = "unshown"
