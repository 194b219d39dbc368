package log

import (
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

const runAgain = "Run log again, and ask Citrix's support if it lasts."

// withNextStep adds what to do after a failed request. The command's other errors say that themselves.
func withNextStep(err error) error {
	if step := nextStep(err); step != "" {
		return fmt.Errorf("%w\n%s", err, step)
	}
	return err
}

func nextStep(err error) string {
	if errors.Is(err, rest.ErrTokenLoop) {
		return runAgain
	}
	failure, ok := errors.AsType[*rest.Error](err)
	if !ok {
		return ""
	}
	if step := settings.AdviceAfterRequest("log", failure); step != "" {
		return step
	}
	switch failure.Kind {
	case rest.ServerError:
		return "The fault is on the service's side. " + runAgain
	case rest.Redirected:
		return "Check that CITRIX_ENVIRONMENT is the one that your customer is in."
	default:
		return "Run doctor, which checks the settings and the system log."
	}
}

func settingsError(problem *settings.Problem) error {
	wording := settings.CommandWording("log")
	lines := []string{"cannot sign in to Citrix Cloud with these environment variables."}
	for _, missing := range problem.Missing {
		lines = append(lines, wording.Missing(missing))
	}
	for _, mistake := range problem.Invalid {
		lines = append(lines, wording.Mistake(mistake))
	}
	return errors.New(strings.Join(lines, "\n"))
}
