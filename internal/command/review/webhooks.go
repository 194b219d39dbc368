package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/mask"
	"terraform-provider-subscriptions/internal/settings"
)

// The values of a webhook's vendor.
const (
	citrixVendor  = "citrix"
	partnerVendor = "partner_center"
)

// webhook is a Citrix webhook or Partner Center's registration, as its line of JSON. It holds no secret.
type webhook struct {
	// CustomerID is the tenant ID for Partner Center.
	CustomerID string `json:"customer_id"`
	Vendor     string `json:"vendor"`
	ID         string `json:"id"`
	// URL has only the scheme and the host.
	URL string `json:"url"`
	// Events has Partner Center's names, or Citrix's TYPE.CHANGE, in which * means all.
	Events      []string `json:"events"`
	Description *string  `json:"description"`
	CreatedBy   *string  `json:"created_by"`
	// CustomerTotal lets --compare tell whether a file has all of a customer's lines.
	CustomerTotal int `json:"customer_total,omitempty"`
}

// webhookOwner is a Citrix customer or the Partner Center tenant. Its webhooks are unknown if it has an Err.
type webhookOwner struct {
	customers.Result[[]webhook]
	Vendor string
}

// runWebhooks writes who is told about what.
func runWebhooks(ctx context.Context, o Options) (err error) {
	var earlier earlierReview[webhook]
	if o.Compare != "" {
		if earlier, err = readEarlier(o.Compare, o.Output, webhook.check); err != nil {
			return err
		}
	}
	r := report{MadeAt: o.Customers.Clock.Now().UTC(), Version: o.Customers.Version}
	if r.WebhookOwners, err = readWebhooks(ctx, o); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return errInterrupted
	}
	var results []customers.Result[[]webhook]
	for _, owner := range r.WebhookOwners {
		results = append(results, owner.Result)
	}
	if o.Compare != "" {
		r.Comparison, err = compareWebhooks(earlier, r.WebhookOwners)
	}
	if err == nil {
		err = o.write(r)
	}
	return errors.Join(customers.Failures(results), err)
}

func readWebhooks(ctx context.Context, o Options) (owners []webhookOwner, err error) {
	hasPartner := settings.PartnerCenter().InEnvironment(o.Customers.Getenv)
	if !hasPartner || o.Selection.All || o.Selection.IDs != nil || settings.Citrix().InEnvironment(o.Customers.Getenv) {
		all, err := customers.Connect(o.Selection, o.Customers)
		if err != nil {
			return nil, err
		}
		for _, result := range customers.ReadAll(ctx, all, o.Customers, readCitrixWebhooks) {
			owners = append(owners, webhookOwner{result, citrixVendor})
		}
	}
	if hasPartner {
		owners = append(owners, webhookOwner{customers.ReadPartnerCenter(ctx, o.Customers, readRegistration), partnerVendor})
	}
	return owners, nil
}

func readCitrixWebhooks(ctx context.Context, c customers.Customer) (all []webhook, err error) {
	hooks, err := c.Client.Webhooks.List(ctx)
	if errors.As(err, new(*citrix.NoWebhookListError)) {
		return nil, fmt.Errorf("this customer has no list of webhooks, which Citrix does not promise: %w", err)
	}
	for _, hook := range hooks {
		// People paste a URL or a header into a description.
		description := rest.Redact(mask.URLs(hook.Description), rest.ReceiverSecrets(hook.URL, hook.AuthHeader))
		all = append(all, webhook{
			CustomerID: c.ID, Vendor: citrixVendor, ID: hook.ID, URL: rest.ShowURL(hook.URL), CustomerTotal: len(hooks),
			Events:      []string{cmp.Or(hook.EventType, citrix.Any) + "." + cmp.Or(hook.ChangeType, citrix.Any)},
			Description: orNull(description), CreatedBy: orNull(hook.CreatedBy),
		})
	}
	slices.SortFunc(all, func(a, b webhook) int { return cmp.Or(strings.Compare(a.URL, b.URL), strings.Compare(a.ID, b.ID)) })
	return all, err
}

func readRegistration(ctx context.Context, client *partnercenter.Client) ([]webhook, error) {
	live, err := client.Registration(ctx)
	if errors.Is(err, partnercenter.ErrNotRegistered) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return []webhook{{
		CustomerID: client.TenantID(), Vendor: partnerVendor, ID: strings.ToLower(client.TenantID()), URL: rest.ShowURL(live.URL),
		Events: slices.Sorted(slices.Values(live.Events)), CustomerTotal: 1,
	}}, nil
}
