package doctor

import (
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// nextStep tells the user what to do about a failed check. It returns "" for an error that it does not know.
func nextStep(err error) string {
	if failure, ok := errors.AsType[*rest.Error](err); ok {
		return afterRequest(failure)
	}
	if errors.Is(err, rest.ErrTokenLoop) {
		return "Run doctor again, and ask the vendor's support if it lasts."
	}
	return wording().Credentials(err)
}

func afterRequest(failure *rest.Error) string {
	// Any request that is not Citrix's, including one for a CI job's token, belongs to Partner Center's settings.
	prefix := "PARTNER_CENTER_"
	if failure.Vendor == citrix.VendorName {
		prefix = "CITRIX_"
	}
	switch failure.Kind {
	case rest.AccessDenied:
		return wording().Credentials(failure)
	case rest.Throttled:
		return "Run doctor again later."
	case rest.RetryAfterTooLong:
		return fmt.Sprintf("The service asks for a wait of %s. Run doctor again after that.", failure.RetryAfter)
	case rest.ServerError:
		return "The fault is on the service's side. Run doctor again, and ask the vendor's support if it lasts."
	case rest.Redirected:
		return fmt.Sprintf("Check that %sENVIRONMENT is the one that your tenant is in.", prefix)
	case rest.UnexpectedReply:
		return fmt.Sprintf("A proxy or a login page may have answered in the service's place. Check HTTPS_PROXY and the %s*_URL variables.", prefix)
	case rest.UnknownAuthority:
		return advice.TrustProxyAuthority
	case rest.TimedOut, rest.NetworkError:
		return fmt.Sprintf("Check the network, HTTPS_PROXY, %[1]sENVIRONMENT and the %[1]s*_URL variables, and run doctor again.", prefix)
	case rest.ContextEnded:
		return "The check did not finish. Run doctor again."
	default:
		// The report leaves out the service's reason, so there is nothing in it to correct.
		return "Run doctor again, and ask the vendor's support if it lasts."
	}
}

// wording names a setting by its environment variable, since doctor reads no provider block.
func wording() advice.Wording { return advice.ForCommand("doctor") }
