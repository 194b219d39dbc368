package customers

import (
	"cmp"
	"context"
	"fmt"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// ReadPartnerCenter calls read for the tenant that the environment names. The result has the tenant's ID.
func ReadPartnerCenter[T any](ctx context.Context, o Options, read func(context.Context, *partnercenter.Client) (T, error)) Result[T] {
	vendor, wording := settings.PartnerCenter(), settings.CommandWording(o.Command)
	result := Result[T]{ID: cmp.Or(vendor.Value("tenant_id", nil, o.Getenv), partnercenter.VendorName)}
	client, warnings, problem := vendor.Client(nil, o.Getenv, o.requestOptions(result.ID, rest.NewTransport(rest.IdleConnections)))
	for _, warning := range warnings {
		fmt.Fprintln(o.Stderr, wording.WarningLine(warning))
	}
	if result.Err = settingsError(partnercenter.VendorName, wording, problem); result.Err == nil {
		result.Value, result.Err = read(ctx, client)
	}
	result.Err = o.withAdvice(result.Err, "doctor")
	return result
}
