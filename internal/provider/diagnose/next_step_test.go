package diagnose

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
)

func TestExplain_addsTheNextStepThatTheErrorLeavesOut(t *testing.T) {
	t.Parallel()
	invitation := admin.Row{Person: admin.Person{UcOid: "OID:/1", Email: "kim@example.com"}}
	failure := &rest.Error{Kind: rest.ServerError}
	for step, err := range map[string]error{
		"Correct what the service names, and run Terraform again.": &rest.Error{Kind: rest.Rejected},
		"lower -parallelism, or raise max_retries.":                &rest.Error{Kind: rest.Throttled},
		"The service asks for a wait of 1h0m0s.":                   &rest.Error{Kind: rest.RetryAfterTooLong, RetryAfter: time.Hour},
		"Check that the provider's environment":                    &rest.Error{Kind: rest.Redirected},
		"Check HTTPS_PROXY and the provider's URLs.":               &rest.Error{Kind: rest.UnexpectedReply},
		"raise request_timeout.":                                   &rest.Error{Kind: rest.TimedOut},
		"SSL_CERT_FILE":                                            &rest.Error{Kind: rest.BadSetup, Setup: &rest.SetupError{Cure: "Set SSL_CERT_FILE."}},
		"Check the network":                                        &rest.Error{Kind: rest.NetworkError},
		"The run was interrupted.":                                 context.Canceled,
		"with longer timeouts":                                     context.DeadlineExceeded,
		"and import it if so":                                      &rest.UnknownOutcomeError{Create: failure, Read: failure},
		"It cannot be made twice":                                  &rest.UnknownOutcomeError{Create: failure, Read: failure, Unique: true},
		"to the end.\n\nRun Terraform again, and ask":              rest.ErrTokenLoop,
		"Check that the credentials have Full access.":             citrix.ErrEmptyList,
		"keep one resource for each administrator":                 admin.ErrAddedTwice,
		"Withdraw it in the console.":                              &admin.InvitationRemainsError{Invitation: invitation},
		"Withdraw OID:/1 in the console.":                          &admin.AmbiguousInvitationError{Invitation: invitation},
		"keep one, and list all events in it":                      partnercenter.ErrRegisteredInThisRun,
		"or partner_center.tenant_id":                              &partnercenter.OtherTenantError{},
		"citrix.client_id and citrix.client_secret (CITRIX_CLIENT_ID, CITRIX_CLIENT_SECRET)": citrix.ErrSignInRefused,
	} {
		assert.Contains(t, Explain(fmt.Errorf("wrapped: %w", err)), step)
		assert.NotRegexp(t, `(?i)terraform|provider|\b(plan|apply|resource|import|console)\b|(citrix|partner_center)\.[a-z]`, err.Error())
	}
}

func TestExplain_leavesTheServicesReasonAsItIs(t *testing.T) {
	t.Parallel()
	failure := &rest.Error{Kind: rest.ServerError, Operation: "read it", Status: 500, Reason: "Something broke"}
	assert.Equal(t, failure.Error()+"\n\nThe fault is on the service's side. Run Terraform again, and ask the vendor's support if it lasts.", Explain(failure))
}
