// Package timeout owns the timeouts argument of the resources that have one.
package timeout

import (
	"context"
	"errors"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
)

// Attribute returns the attribute of terraform-plugin-framework-timeouts, with validators that also accept an
// empty string as "not set".
func Attribute(ctx context.Context, description string, operations timeouts.Opts) schema.SingleNestedAttribute {
	attribute, _ := timeouts.Attributes(ctx, operations).(schema.SingleNestedAttribute)
	attribute.MarkdownDescription = description
	for name, member := range attribute.Attributes {
		nested, _ := member.(schema.StringAttribute)
		nested.Validators = Validators()
		attribute.Attributes[name] = nested
	}
	return attribute
}

// Validators returns the validators for one timeout.
func Validators() []validator.String {
	return []validator.String{diagnose.Rule(checkDuration).OrEmpty()}
}

func checkDuration(value string) error {
	if _, err := time.ParseDuration(value); err != nil {
		return errors.New(`it must be a duration with its unit, such as "30s" or "2h45m"`)
	}
	return nil
}

// ForOperation returns the timeout for an operation such as "create", or fallback if it is not set.
func ForOperation(configured timeouts.Value, operation string, fallback time.Duration) time.Duration {
	text, _ := configured.Attributes()[operation].(types.String)
	return Parse(text, fallback)
}

// Parse returns the duration in a validated timeout, or fallback if it is null or empty.
func Parse(text types.String, fallback time.Duration) time.Duration {
	if duration, err := time.ParseDuration(text.ValueString()); err == nil {
		return duration
	}
	return fallback
}
