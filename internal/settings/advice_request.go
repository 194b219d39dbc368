package settings

import (
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// NextStep tells the user what to do about an error from a vendor's client. afterRejection is the
// program's own advice for a request that the service found fault with. It returns "" for an error that it does not know.
func (w Wording) NextStep(err error, afterRejection string) string {
	runAgain := "Run " + w.Program + " again, and ask the vendor's support if it lasts."
	failure, isRequest := errors.AsType[*rest.Error](err)
	switch {
	case errors.Is(err, rest.ErrTokenLoop):
		return runAgain
	case !isRequest || failure.Kind == rest.AccessDenied:
		return w.afterCredentials(err)
	}

	// Any request that is not Citrix's, including one for a CI job's token, follows Partner Center's settings.
	prefix := "PARTNER_CENTER_"
	if failure.Vendor == citrix.VendorName {
		prefix = "CITRIX_"
	}
	environment, urls := w.Endpoints(prefix)
	switch failure.Kind {
	case rest.ServerError:
		return "The fault is on the service's side. " + runAgain
	case rest.Throttled:
		return fmt.Sprintf("Run %s again later.", w.Program)
	case rest.RetryAfterTooLong:
		return fmt.Sprintf("The service asks for a wait of %s. Run %s again after that.", failure.RetryAfter, w.Program)
	case rest.Redirected:
		return fmt.Sprintf("Check that %s is the one that your tenant is in.", environment)
	case rest.UnexpectedReply:
		return fmt.Sprintf("A proxy or a login page may have answered in the service's place. Check HTTPS_PROXY and %s.", urls)
	case rest.BadSetup:
		return failure.Setup.Cure
	case rest.TimedOut, rest.NetworkError, rest.ContextEnded:
		return fmt.Sprintf("Check the network, HTTPS_PROXY, %s and %s, and run %s again.", environment, urls, w.Program)
	default:
		return afterRejection
	}
}
