package protocol

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/provider/tenant"
)

// owners is the Citrix customer and the Partner Center tenant of a provider block. An ID that is not known is empty.
type owners struct{ customerID, tenantID string }

func ownersOf(t tenant.Tenant) (o owners) {
	if client := t.Citrix.Client; client != nil {
		o.customerID = client.CustomerID()
	}
	if client := t.PartnerCenter.Client; client != nil {
		o.tenantID = client.TenantID()
	}
	return o
}

// suffix ends the summary of a warning about a type of resource, data source or list.
func (o owners) suffix(typeName string) string {
	switch {
	case strings.HasPrefix(typeName, "subscriptions_citrix_") && o.customerID != "":
		return " (customer " + o.customerID + ")"
	case strings.HasPrefix(typeName, "subscriptions_partner_center_") && o.tenantID != "":
		return " (tenant " + o.tenantID + ")"
	default:
		return ""
	}
}

// WarningLabels keeps the summaries of warnings apart, as Terraform prints only the first of
// those that share one. Each warning names its own subject, and this adds what it cannot know.
type WarningLabels struct {
	mu sync.Mutex
	// declared is what the provider block itself names, and configured is what the clients use.
	declared, configured owners
	// sources has, for each summary, a digest of each different warning that has had it.
	sources map[string][][sha256.Size]byte
}

// Declare records the IDs that are written in the provider block.
func (l *WarningLabels) Declare(customerID, tenantID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.declared = owners{strings.TrimSpace(customerID), strings.TrimSpace(tenantID)}
}

// Configure records the IDs that the clients use, which may come from the environment.
func (l *WarningLabels) Configure(clients tenant.Tenant) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.configured, l.sources = ownersOf(clients), map[string][][sha256.Size]byte{}
}

// label adds the customer or tenant to each warning, and a number if another already has that
// summary. The source is the configuration or state that the call is about.
func (l *WarningLabels) label(diagnostics []*tfprotov6.Diagnostic, typeName string, source *tfprotov6.DynamicValue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, d := range diagnostics {
		if d.Severity != tfprotov6.DiagnosticSeverityWarning || l.sources == nil {
			continue
		}
		d.Summary += l.configured.suffix(typeName)
		// One resource may give the same warning in several calls, and keeps its number.
		digest := sha256.Sum256(fmt.Append(nil, d.Detail, source))
		if !slices.Contains(l.sources[d.Summary], digest) {
			l.sources[d.Summary] = append(l.sources[d.Summary], digest)
		}
		if earlier := slices.Index(l.sources[d.Summary], digest); earlier > 0 {
			d.Summary += fmt.Sprintf(" #%d", earlier+1)
		}
	}
}

// labelValidation is as label, for validation. A plan validates in two processes, the first of them
// not configured, and prints a warning twice unless both word it alike. So this adds only what both know.
func (l *WarningLabels) labelValidation(diagnostics []*tfprotov6.Diagnostic, typeName string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, d := range diagnostics {
		if d.Severity == tfprotov6.DiagnosticSeverityWarning {
			d.Summary += l.declared.suffix(typeName)
		}
	}
}
