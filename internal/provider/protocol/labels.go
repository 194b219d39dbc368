package protocol

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/provider/run"
)

// Labels says in each diagnostic whom it is about. That also makes the summaries of warnings distinct, which matters
// because Terraform prints only the first of several with the same summary. A resource names its own object in a summary.
// This adds the customer or tenant, and a number if two summaries are still equal.
type Labels struct {
	mu sync.Mutex
	// declaredCustomerID and declaredTenantID are written in the provider block. tenantID may come from the environment.
	declaredCustomerID, declaredTenantID, tenantID string
	// digests maps a summary to a hash of each distinct warning with that summary, in order of appearance. It is nil
	// until the provider is configured.
	digests map[string][][sha256.Size]byte
	// causes has the detail of the first error of each customer that cannot be reached.
	causes map[*run.Customer]string
}

// Declare records the IDs that are written in the provider block.
func (l *Labels) Declare(customerID, tenantID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.declaredCustomerID, l.declaredTenantID = strings.TrimSpace(customerID), strings.TrimSpace(tenantID)
}

// Configure starts the labels of a configured provider.
func (l *Labels) Configure(current *run.Run) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.tenantID, l.digests, l.causes = current.PartnerCenter.OwnerID(), map[string][][sha256.Size]byte{}, map[*run.Customer]string{}
}

// suffix returns the text to append to a summary, which depends on the vendor that the type name belongs to.
func suffix(typeName, customerID, tenantID string) string {
	switch {
	case strings.HasPrefix(typeName, "subscriptions_citrix_") && customerID != "":
		return " (customer " + customerID + ")"
	case strings.HasPrefix(typeName, "subscriptions_partner_center_") && tenantID != "":
		return " (tenant " + tenantID + ")"
	default:
		return ""
	}
}

// label labels the diagnostics of the call that had this context. object is the configuration or state in the request,
// which tells one resource's warning from another's.
func (l *Labels) label(ctx context.Context, diagnostics []*tfprotov6.Diagnostic, typeName string, object *tfprotov6.DynamicValue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.digests == nil {
		return
	}
	customers := run.SubjectOf(ctx).Customers
	var ids []string
	for _, customer := range customers {
		ids = append(ids, customer.ID)
	}
	whose := suffix(typeName, strings.Join(ids, ", then "), l.tenantID)

	for _, d := range diagnostics {
		if d.Severity == tfprotov6.DiagnosticSeverityWarning {
			d.Summary += whose
			l.number(d, object)
		} else if slices.ContainsFunc(customers, func(c *run.Customer) bool { return c.IsOneOfMany }) {
			d.Summary += whose
			if i := slices.IndexFunc(customers, (*run.Customer).IsUnreachable); i >= 0 {
				l.giveCauseOnce(d, customers[i])
			}
		}
	}
}

// number appends a number if a different warning already has the summary. A resource that gives the same warning in
// several calls gets the same number each time.
func (l *Labels) number(warning *tfprotov6.Diagnostic, object *tfprotov6.DynamicValue) {
	digest := sha256.Sum256(fmt.Append(nil, warning.Detail, object))
	if !slices.Contains(l.digests[warning.Summary], digest) {
		l.digests[warning.Summary] = append(l.digests[warning.Summary], digest)
	}
	if earlier := slices.Index(l.digests[warning.Summary], digest); earlier > 0 {
		warning.Summary += fmt.Sprintf(" #%d", earlier+1)
	}
}

// giveCauseOnce shortens the errors that repeat why a customer cannot be reached. Each resource must still fail.
func (l *Labels) giveCauseOnce(failure *tfprotov6.Diagnostic, customer *run.Customer) {
	switch cause, isGiven := l.causes[customer]; {
	case !isGiven:
		l.causes[customer] = failure.Detail
		failure.Detail += "\n\n" + customer.AfterUnreachable()
	case failure.Detail == cause:
		failure.Detail = "Another error for this customer gives the cause."
	}
}

// labelValidation labels the warnings of a validation call. A plan validates twice, first in a provider process
// that is not configured, and Terraform prints both warnings unless their text is equal. So this uses only the IDs
// in the configuration, which both processes know, and adds no number.
func (l *Labels) labelValidation(ctx context.Context, diagnostics []*tfprotov6.Diagnostic, typeName string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	customerID := l.declaredCustomerID
	if own := run.SubjectOf(ctx).DeclaredID; own != nil {
		customerID = *own
	}
	for _, d := range diagnostics {
		if d.Severity == tfprotov6.DiagnosticSeverityWarning {
			d.Summary += suffix(typeName, customerID, l.declaredTenantID)
		}
	}
}
