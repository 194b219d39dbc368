package doctor

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/textfile"
)

type finding struct {
	result Result
	detail string
}

func newOK(format string, args ...any) finding { return finding{OK, fmt.Sprintf(format, args...)} }
func newDifference(format string, args ...any) finding {
	return finding{Differs, fmt.Sprintf(format, args...)}
}
func newUnchecked(detail string) finding { return finding{Unchecked, detail} }

// newFailure returns the finding for a documented call that did not work.
func newFailure(err error) finding {
	return finding{Failed, advice.Join(describeError(err), nextStep(err))}
}

func publicWording() settings.Wording {
	wording := settings.CommandWording("doctor")
	wording.IsPublic = true
	return wording
}

// nextStep cannot ask the user to correct a rejected request, because the report leaves out the service's reason.
func nextStep(err error) string {
	return publicWording().NextStep(err, "Run doctor again, and ask the vendor's support if it lasts.")
}

// publicCode finds the error codes that Microsoft and OAuth define.
var publicCode = regexp.MustCompile(`^(?:invalid_(?:client|grant|request|scope)|unauthorized_client|90042[01])\b|\bAADSTS\d{5,7}\b`)

// describeError says what went wrong, using only the error's type and status. The error's text is not used,
// because it may hold the tenant's data.
func describeError(err error) string {
	failure, isCall := errors.AsType[*rest.Error](err)
	switch {
	case errors.Is(err, citrix.ErrEmptyList):
		return "The list is empty, which no customer's is."
	case errors.Is(err, rest.ErrTokenLoop):
		return "The service repeats a continuation token, so the list has no end."
	case !isCall:
		return "The reply is not what the provider expects."
	case failure.Kind == rest.BadSetup:
		return "The service cannot be reached: " + failure.Setup.Cause + "."
	case failure.Status == 0:
		return "No answer came."
	case failure.WebPage:
		return fmt.Sprintf("The answer is a web page with status %d.", failure.Status)
	case failure.Status/100 == 2:
		return "The reply is not the expected JSON. With --json, the report has its shape."
	}
	answer := strings.TrimSpace(fmt.Sprintf("%d %s", failure.Status, http.StatusText(failure.Status)))
	if codes := publicCode.FindAllString(failure.Reason, 2); codes != nil {
		answer += " (" + strings.Join(codes, ", ") + ")"
	}
	return "The answer is " + answer + "."
}

func statusOf(err error) int {
	if failure, isCall := errors.AsType[*rest.Error](err); isCall {
		return failure.Status
	}
	return 0
}

// newSettingsFailure returns the finding for settings that give no client. It leaves out their values.
func newSettingsFailure(problem *settings.Problem) finding {
	wording := publicWording()
	var text string
	for _, mistake := range problem.Invalid {
		mistake.Value = ""
		text += " " + wording.Mistake(mistake)
	}
	var missing []string
	for _, setting := range problem.Missing {
		missing = append(missing, wording.Missing(setting))
	}
	if len(missing) > 0 {
		text += " These are not set: " + strings.Join(missing, "; ")
	}
	return finding{Failed, advice.Sentence(textfile.OneLine(text))}
}
