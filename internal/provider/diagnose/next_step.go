package diagnose

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// nextStep tells a Terraform user what to do about a client's error. It returns "" for an error that it does not know.
func nextStep(err error) string {
	if unknown, ok := errors.AsType[*rest.UnknownOutcomeError](err); ok {
		if unknown.Unique {
			return "Run Terraform again. It cannot be made twice, and the plan shows whether it exists."
		}
		return "Before the next apply, find out whether it was made, and import it if so. Otherwise that apply may make a second."
	}
	if failure, ok := errors.AsType[*rest.Error](err); ok {
		return afterRequest(failure)
	}
	if ambiguous, ok := errors.AsType[*admin.AmbiguousInvitationError](err); ok {
		return "Withdraw " + ambiguous.Invitation.UcOid + " in the console."
	}
	switch {
	case rest.IsCancelled(err):
		return afterCancellation(err)
	case errors.As(err, new(*admin.InvitationRemainsError)):
		return "Withdraw it in the console."
	case errors.Is(err, admin.ErrPlanAgain):
		return "To see what Citrix lists now, plan again, without -refresh=false."
	case errors.Is(err, admin.ErrTooLate):
		return "To grant what is due now, plan again. If apply_before is a fixed time, first change or remove it."
	case errors.Is(err, admin.ErrLastFullAccess):
		return "They keep it, or nobody could administer the customer in the console. Give Full access to a group, or to a user who has " +
			"accepted their invitation, and apply again.\n\nTo leave them as they are, go on declaring them, or forget their resource with " +
			"`terraform state rm 'ADDRESS'`. If it is the exclusive resource that removes them, add them to allowed."
	case errors.Is(err, admin.ErrAddedTwice):
		return "This happens when another resource in this run adds them too. In the configuration, keep one resource for each administrator."
	case errors.Is(err, partnercenter.ErrRegisteredInThisRun):
		return "Another resource in this run manages it too. Of the two resources, keep one, and list all events in it."
	default:
		return Wording().NextStep(err, "")
	}
}

// afterRequest has the steps that only Terraform can take. The commands share the others.
func afterRequest(failure *rest.Error) string {
	switch failure.Kind {
	case rest.Throttled:
		return "Run Terraform again later or with a lower -parallelism, or raise max_retries."
	case rest.TimedOut:
		return "Run Terraform again, or raise request_timeout."
	case rest.ContextEnded:
		return afterCancellation(failure)
	default:
		return Wording().NextStep(failure, "Correct what the service names, and run Terraform again. If it names nothing, ask the vendor's support.")
	}
}

func afterCancellation(err error) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return "The operation ran out of time. Run Terraform again, with longer timeouts on the resource if this recurs."
	}
	return "The run was interrupted. Run Terraform again to finish it."
}

// Settings returns a diagnostic's detail for settings that give no client.
func Settings(problem *settings.Problem) string {
	var paragraphs, missing []string
	for _, mistake := range problem.Invalid {
		paragraphs = append(paragraphs, Wording().Mistake(mistake))
	}
	for _, setting := range problem.Missing {
		missing = append(missing, Wording().Missing(setting))
	}
	if len(missing) > 0 {
		paragraphs = append(paragraphs, "Set these in the provider block, or as environment variables:\n\n  "+strings.Join(missing, "\n  "))
	}
	return strings.Join(paragraphs, "\n\n")
}

// Wording names a setting by its attribute in the provider block, and in full by its variable too.
func Wording() settings.Wording {
	attribute := func(key settings.Key) string { return key.Vendor + "." + key.Name }
	return settings.Wording{
		Program: "Terraform",
		Name:    attribute,
		FullName: func(keys ...settings.Key) string {
			var attributes, variables []string
			for _, key := range keys {
				attributes, variables = append(attributes, attribute(key)), append(variables, key.Variable())
			}
			return fmt.Sprintf("%s (%s)", strings.Join(attributes, " and "), strings.Join(variables, ", "))
		},
		AlternativeName: func(key settings.Key) string { return key.Name },
		Endpoints:       func(string) (string, string) { return "the provider's environment", "the provider's URLs" },
		SamePlace:       "in the same place as the refresh token: both in the provider block, or both in the environment",
	}
}
