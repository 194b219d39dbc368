package diagnose

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/suggest"
)

// Rule is a string validator made of one function, which is called only for known values. Unlike the framework's
// validators, it does not add the value to the message, so it is safe for secrets.
type Rule func(value string) error

// Warning is an error that a Rule returns to produce a warning instead of an error diagnostic.
type Warning struct {
	Summary, Detail string
	// Object, if set, is appended to the summary. Terraform folds warnings that have the same summary.
	Object string
}

func (w Warning) Error() string { return w.Detail }

// Description implements validator.Describer. The attributes describe their own rules.
func (Rule) Description(context.Context) string { return "" }

// MarkdownDescription implements validator.Describer.
func (Rule) MarkdownDescription(context.Context) string { return "" }

// ValidateString implements validator.String.
func (r Rule) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	r.Check(req.Path, req.ConfigValue, &resp.Diagnostics)
}

// Check applies the rule to a value, such as a planned one.
func (r Rule) Check(at path.Path, value types.String, diags *diag.Diagnostics) {
	if value.IsNull() || value.IsUnknown() {
		return
	}
	err := r(value.ValueString())
	if warning, ok := errors.AsType[Warning](err); ok {
		if warning.Object != "" {
			warning.Summary += ": " + warning.Object
		}
		diags.AddAttributeWarning(at, warning.Summary, warning.Detail)
	} else if err != nil {
		// Within a set, the path holds the whole element.
		name, _, _ := strings.Cut(at.String(), "[")
		diags.AddAttributeError(at, "Invalid "+name, Sentence(err))
	}
}

// Refuses reports whether the rule gives an error for the value. A warning does not count.
func (r Rule) Refuses(value string) bool {
	err := r(value)
	return err != nil && !errors.As(err, new(Warning))
}

// OrEmpty also accepts the empty string, which in an optional argument is the same as null.
func (r Rule) OrEmpty() Rule {
	return func(value string) error {
		if value == "" {
			return nil
		}
		return r(value)
	}
}

// About returns the rule with a different Object in its warning.
func (r Rule) About(object string) Rule {
	return func(value string) error {
		err := r(value)
		if warning, ok := errors.AsType[Warning](err); ok {
			warning.Object = object
			return warning
		}
		return err
	}
}

// RuleFromParser accepts what a parser accepts.
func RuleFromParser[T any](parse func(string) (T, error)) Rule {
	return func(value string) error {
		_, err := parse(value)
		return err
	}
}

// OneOf accepts the listed values.
func OneOf(values []string) Rule {
	return func(value string) error {
		if slices.Contains(values, value) {
			return nil
		}
		return fmt.Errorf("it is %q, and must be %s.%s", value, suggest.Choices(values), suggest.DidYouMean(value, values))
	}
}

// WarnIfUndocumented warns of a value that is not among the documented ones, in any letter case. It is not an error,
// because Citrix accepts more values than it documents.
func WarnIfUndocumented(name string, values []string) Rule {
	return func(value string) error {
		if slices.ContainsFunc(values, func(known string) bool { return strings.EqualFold(known, value) }) {
			return nil
		}
		return Warning{Summary: fmt.Sprintf("Undocumented %s %q", name, value), Detail: fmt.Sprintf("Citrix documents no %s %q.%s\n\nIt is used as it is, and may match nothing. The documented values are %s.",
			name, value, suggest.DidYouMean(value, values), suggest.Choices(values))}
	}
}

// NotBlank refuses a value with nothing in it.
func NotBlank() Rule {
	return func(value string) error {
		if strings.TrimSpace(value) == "" {
			return errors.New("it is empty. Give it a value, or leave it out")
		}
		return nil
	}
}

// WebhookURLDescription says what WebhookURL checks.
const WebhookURLDescription = "The absolute http or https URL that receives the events. Plain http is a warning, except on loopback."

// WebhookURL checks a URL to which a vendor sends events.
func WebhookURL() Rule {
	return func(value string) error {
		parsed, err := url.Parse(value)
		switch {
		case strings.ContainsFunc(value, unicode.IsSpace):
			return errors.New("the URL holds white space. Remove it, or write a space as %20")
		case err != nil || !rest.IsAbsolute(parsed):
			return errors.New(`it must be an absolute URL, such as "https://hooks.example.com/events"`)
		case !rest.IsConfidential(parsed):
			return Warning{
				Summary: "The webhook URL is not encrypted", Object: rest.ShowURL(value),
				Detail: "Events, and any credential sent with them, will cross the internet in plain http. Use https.",
			}
		default:
			return nil
		}
	}
}
