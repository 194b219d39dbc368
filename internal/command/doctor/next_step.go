package doctor

import (
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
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
	if step := settings.AdviceAfterRequest("doctor", failure); step != "" {
		return step
	}
	switch failure.Kind {
	case rest.ServerError:
		return "The fault is on the service's side. Run doctor again, and ask the vendor's support if it lasts."
	case rest.Redirected:
		return fmt.Sprintf("Check that %sENVIRONMENT is the one that your tenant is in.", settings.VariablePrefix(failure))
	case rest.ContextEnded:
		return "The check did not finish. Run doctor again."
	default:
		// The report leaves out the service's reason, so there is nothing in it to correct.
		return "Run doctor again, and ask the vendor's support if it lasts."
	}
}

// wording names a setting by its environment variable, since doctor reads no provider block.
func wording() settings.Wording { return settings.CommandWording("doctor") }
