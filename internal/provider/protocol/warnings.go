package protocol

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/provider/run"
)

// accountIDs are the Citrix customer ID and the Partner Center tenant ID of a provider block. An ID that is not
// known is empty.
type accountIDs struct{ customerID, tenantID string }

// suffix returns the text to append to a warning's summary, which depends on the vendor that the type name belongs
// to.
func (ids accountIDs) suffix(typeName string) string {
	switch {
	case strings.HasPrefix(typeName, "subscriptions_citrix_") && ids.customerID != "":
		return " (customer " + ids.customerID + ")"
	case strings.HasPrefix(typeName, "subscriptions_partner_center_") && ids.tenantID != "":
		return " (tenant " + ids.tenantID + ")"
	default:
		return ""
	}
}

// WarningLabels makes the summaries of warnings distinct, because Terraform prints only the first of several
// warnings with the same summary. A resource names its own object in a summary. This adds the customer or tenant,
// and a number if two summaries are still equal.
type WarningLabels struct {
	mu sync.Mutex
	// declared has the IDs written in the provider block. configured has the IDs that the clients use.
	declared, configured accountIDs
	// digests maps a summary to a hash of each distinct warning with that summary, in order of appearance. It is nil
	// until the provider is configured.
	digests map[string][][sha256.Size]byte
}

// Declare records the IDs that are written in the provider block.
func (l *WarningLabels) Declare(customerID, tenantID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.declared = accountIDs{strings.TrimSpace(customerID), strings.TrimSpace(tenantID)}
}

// Configure records the IDs that the clients use, which may come from the environment.
func (l *WarningLabels) Configure(current *run.Run) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.configured = accountIDs{current.Customer("").ID, current.PartnerCenter.OwnerID()}
	l.digests = map[string][][sha256.Size]byte{}
}

// label appends the customer or tenant to each warning's summary, and a number if a different warning already has
// that summary. object is the configuration or state in the request, which tells one resource's warning from
// another's.
func (l *WarningLabels) label(diagnostics []*tfprotov6.Diagnostic, typeName string, object *tfprotov6.DynamicValue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, d := range diagnostics {
		if d.Severity != tfprotov6.DiagnosticSeverityWarning || l.digests == nil {
			continue
		}
		d.Summary += l.configured.suffix(typeName)
		// A resource that gives the same warning in several calls gets the same number each time.
		digest := sha256.Sum256(fmt.Append(nil, d.Detail, object))
		if !slices.Contains(l.digests[d.Summary], digest) {
			l.digests[d.Summary] = append(l.digests[d.Summary], digest)
		}
		if earlier := slices.Index(l.digests[d.Summary], digest); earlier > 0 {
			d.Summary += fmt.Sprintf(" #%d", earlier+1)
		}
	}
}

// labelValidation labels the warnings of a validation call. A plan validates twice, first in a provider process
// that is not configured, and Terraform prints both warnings unless their text is equal. So this uses only the IDs
// in the provider block, which both processes know, and adds no number.
func (l *WarningLabels) labelValidation(diagnostics []*tfprotov6.Diagnostic, typeName string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, d := range diagnostics {
		if d.Severity == tfprotov6.DiagnosticSeverityWarning {
			d.Summary += l.declared.suffix(typeName)
		}
	}
}
