package provider

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/settings"
)

// vendorBlock is a vendor's attribute in the provider block.
type vendorBlock struct {
	vendor string
	isSet  bool
	// values has the members that are not null, by name.
	values map[string]string
	// unknown has the paths of the settings that are unknown until apply.
	unknown []string
}

func decodeBlock(vendor string, object types.Object) vendorBlock {
	block := vendorBlock{vendor: vendor, isSet: !object.IsNull(), values: map[string]string{}}
	if object.IsUnknown() {
		block.unknown = []string{vendor}
	}
	members := object.Attributes()
	for _, name := range slices.Sorted(maps.Keys(members)) {
		value, _ := members[name].(types.String)
		if value.IsUnknown() {
			block.unknown = append(block.unknown, vendor+"."+name)
		}
		if !value.IsNull() {
			block.values[name] = value.ValueString()
		}
	}
	return block
}

// isKnown reports whether a member's value is known. A URL may come from the customer's entry, and so depends on more.
func (b vendorBlock) isKnown(member string) bool {
	needed := []string{b.vendor, b.vendor + "." + member}
	if strings.HasSuffix(member, "_url") {
		needed = append(needed, b.vendor+".customer_id", credentialsAttribute)
	}
	return !slices.ContainsFunc(b.unknown, func(path string) bool { return slices.Contains(needed, path) })
}

// forOtherCustomer returns a block that has only a customer ID, so that the default customer's credentials and URLs
// serve no other.
func (b vendorBlock) forOtherCustomer(id string, getenv func(string) string, diags *diag.Diagnostics) vendorBlock {
	if !b.isKnown("customer_id") {
		return b // this may turn out to be the default customer
	}
	other := vendorBlock{vendor: b.vendor, values: map[string]string{"customer_id": id}}
	if slices.Contains(b.unknown, credentialsAttribute) {
		other.unknown = []string{credentialsAttribute}
	}
	if len(b.values) > 0 && strings.TrimSpace(b.values["customer_id"]) == "" && settings.CitrixCustomerID(getenv) == "" {
		diags.AddWarning("The provider's citrix settings have no effect",
			"They apply to the default customer alone, and there is none. Set citrix.customer_id, or move them to each customer's entry in CITRIX_CREDENTIALS.")
	}
	return other
}

// connect builds a vendor's client. Missing settings are an error only when a resource uses the vendor. An invalid
// setting is an error at once, if the provider block has that vendor's attribute.
func connect[C any](vendor settings.Vendor[C], block vendorBlock, getenv func(string) string, options rest.Options, diags *diag.Diagnostics) run.Connection[C] {
	connection := run.Connection[C]{Setting: func(member string) (string, bool) {
		if !block.isKnown(member) {
			return "", false
		}
		return vendor.Value(member, block.values, getenv), true
	}}
	if len(block.unknown) > 0 {
		connection.Unavailable = run.UnknownUntilApply(strings.Join(block.unknown, " and "))
		return connection
	}
	// No diagnostic has an attribute path, because Terraform would print that line of the configuration, which may hold
	// a secret.
	client, warnings, problem := vendor.Client(block.values, getenv, options)
	for _, warning := range warnings {
		diags.AddWarning(diagnose.Wording().Warning(warning))
	}
	if connection.Client = client; problem != nil {
		connection.Problem = diagnose.Settings(problem)
		if len(problem.Invalid) > 0 && block.isSet {
			diags.AddError(fmt.Sprintf("Invalid %s settings", vendor.Name), connection.Problem)
		}
	}
	return connection
}
