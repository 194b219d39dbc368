package provider

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/settings"
)

const (
	credentialsAttribute = "citrix_credentials"

	defaultRetries  = 5
	maxRetriesLimit = 100
	defaultTimeout  = 60 * time.Second
)

type model struct {
	Citrix            types.Object `tfsdk:"citrix"`
	PartnerCenter     types.Object `tfsdk:"partner_center"`
	CitrixCredentials types.String `tfsdk:"citrix_credentials"`
	MaxRetries        types.Int64  `tfsdk:"max_retries"`
	RequestTimeout    types.String `tfsdk:"request_timeout"`
}

func (m model) requestOptions(diags *diag.Diagnostics) rest.Options {
	options := rest.Options{MaxRetries: defaultRetries, Timeout: defaultTimeout}
	if !m.MaxRetries.IsNull() && !m.MaxRetries.IsUnknown() {
		options.MaxRetries = int(m.MaxRetries.ValueInt64())
	}
	if timeout, err := parseTimeout(m.RequestTimeout.ValueString()); err == nil {
		options.Timeout = timeout
	} else if !m.RequestTimeout.IsNull() && !m.RequestTimeout.IsUnknown() {
		// The validator has refused any other value that cannot be parsed.
		diags.AddWarning("request_timeout is empty, so the default is used",
			fmt.Sprintf("The default is %.0fs. Give it a value, or set it to null or leave it out.", defaultTimeout.Seconds()))
	}
	return options
}

func parseTimeout(text string) (time.Duration, error) {
	timeout, err := time.ParseDuration(strings.TrimSpace(text))
	if err != nil || timeout <= 0 {
		return 0, errors.New(`it must be a duration above zero, with its unit, such as "30s" or "2m"`)
	}
	return timeout, nil
}

func (p *subscriptionsProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Manages webhooks in Citrix Cloud and Microsoft Partner Center, and Citrix Cloud's administrators.",
		Attributes: map[string]schema.Attribute{
			"citrix":         vendorAttribute(settings.Citrix()),
			"partner_center": vendorAttribute(settings.PartnerCenter()),
			credentialsAttribute: schema.StringAttribute{
				MarkdownDescription: "The credentials of each Citrix customer, as the JSON that `CITRIX_CREDENTIALS` holds. Use it for secrets that come from a vault. Falls back on that variable, or its file.",
				Optional:            true,
				Sensitive:           true,
			},
			"max_retries": schema.Int64Attribute{
				MarkdownDescription: fmt.Sprintf("How often a throttled or failed request is repeated, from 0 to %d. Defaults to `%d`.", maxRetriesLimit, defaultRetries),
				Optional:            true,
				Validators:          []validator.Int64{int64validator.Between(0, maxRetriesLimit)},
			},
			"request_timeout": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("How long one attempt at a request may take, such as `30s` or `2m`. Defaults to `%.0fs`.", defaultTimeout.Seconds()),
				Optional:            true,
				Validators:          []validator.String{diagnose.RuleFromParser(parseTimeout).OrEmpty()},
			},
		},
	}
}

func vendorAttribute[C any](vendor settings.Vendor[C]) schema.SingleNestedAttribute {
	attributes := map[string]schema.Attribute{}
	for _, member := range vendor.Members {
		attributes[member.Name] = schema.StringAttribute{
			MarkdownDescription: fmt.Sprintf("%s Falls back on `%s`.", member.Description, vendor.Variable(member)),
			Optional:            true,
			Sensitive:           member.Sensitive,
		}
	}
	return schema.SingleNestedAttribute{
		MarkdownDescription: "How to reach " + vendor.Title + ". Needed only if it is used, and then only for what the environment does not set. " +
			"A credential here turns off the environment's credentials.",
		Optional:   true,
		Attributes: attributes,
	}
}
