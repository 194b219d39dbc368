package settings

import (
	"fmt"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// VariablePrefix returns the start of the environment variables that govern a failed request. Any request that is not
// Citrix's, including one for a CI job's token, belongs to Partner Center's settings.
func VariablePrefix(failure *rest.Error) string {
	if failure.Vendor == citrix.VendorName {
		return "CITRIX_"
	}
	return "PARTNER_CENTER_"
}

// AdviceAfterRequest tells the user of a command what to do about a failed request. It returns "" for the kinds of failure
// that each command words for itself.
func AdviceAfterRequest(command string, failure *rest.Error) string {
	prefix := VariablePrefix(failure)
	switch failure.Kind {
	case rest.AccessDenied:
		return CommandWording(command).Credentials(failure)
	case rest.Throttled:
		return fmt.Sprintf("Run %s again later.", command)
	case rest.RetryAfterTooLong:
		return fmt.Sprintf("The service asks for a wait of %s. Run %s again after that.", failure.RetryAfter, command)
	case rest.UnexpectedReply:
		return fmt.Sprintf("A proxy or a login page may have answered in the service's place. Check HTTPS_PROXY and the %s*_URL variables.", prefix)
	case rest.UnknownAuthority:
		return TrustProxyAuthority
	case rest.TimedOut, rest.NetworkError:
		return fmt.Sprintf("Check the network, HTTPS_PROXY, %[1]sENVIRONMENT and the %[1]s*_URL variables, and run %[2]s again.", prefix, command)
	default:
		return ""
	}
}
