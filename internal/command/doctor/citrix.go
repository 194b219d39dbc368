package doctor

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/webhook"
)

// citrixChecks holds what the checks of Citrix Cloud have read so far.
type citrixChecks struct {
	*checker
	vendor settings.Vendor[citrix.Client]
	client *citrix.Client
	admins *admin.Customer
	token  rest.Token

	rows    []admin.Row
	rowsErr error
	// caller is the user ID in the token, and sample is the access of a few other administrators.
	caller string
	sample []citrix.Access

	webhooks *webhook.Manager
	hooks    []citrix.Webhook
	// listed says that the list of webhooks could be read.
	listed      bool
	testWebhook *testWebhook

	page citrix.LogPage
}

func (c *checker) checkCitrix(ctx context.Context, vendor settings.Vendor[citrix.Client]) {
	checks := &citrixChecks{checker: c, vendor: vendor}
	c.runSteps(ctx, checks.steps())
	checks.cleanUpTestWebhook(ctx)
}

func (c *citrixChecks) steps() []step {
	return []step{
		{"citrix.sign_in", c.signIn},
		c.withToken("citrix.token.customer", c.checkTokenCustomer),
		c.withToken("citrix.administrators.list", c.listAdministrators),
		{"citrix.clock", c.checkClock},
		c.withToken("citrix.region", c.checkRegion),
		c.withRows("citrix.token.caller", c.checkTokenCaller),
		c.withRows("citrix.administrators.kinds", c.checkKinds),
		c.withRows("citrix.administrators.user", c.checkUser),
		c.withRows("citrix.administrators.unknown_user", c.checkUnknownUser),
		c.withRows("citrix.administrators.google_id", c.checkGoogleID),
		c.withRows("citrix.administrators.google_address", c.checkGoogleAddress),
		c.withRows("citrix.administrators.pending", c.checkPending),
		c.withRows("citrix.access.read", c.readAccess),
		c.withRows("citrix.access.caller", c.checkCallersCatalogue),
		c.withRows("citrix.access.full", c.checkFullCatalogue),
		c.withRows("citrix.access.scope_all", c.checkScopeAll),
		c.withToken("citrix.webhooks.create", c.createTestWebhook),
		c.withToken("citrix.webhooks.list", c.listWebhooks),
		c.withList("citrix.webhooks.shape", c.checkListShape),
		c.withList("citrix.webhooks.kinds", c.checkSubscriptionKinds),
		c.withList("citrix.webhooks.fields", c.checkWebhookFields),
		c.withList("citrix.webhooks.headers", c.checkWebhookHeaders),
		c.withList("citrix.webhooks.at_once", c.checkListedAtOnce),
		c.withToken("citrix.webhooks.delete", c.deleteTestWebhook),
		c.withToken("citrix.log.read", c.readLog),
		c.withToken("citrix.log.order", c.checkLogOrder),
		c.withToken("citrix.log.late", c.checkLogLateness),
		c.withToken("citrix.log.retention", c.checkLogRetention),
		c.withToken("citrix.log.bounds", c.checkLogBounds),
		c.withToken("citrix.log.token", c.checkLogToken),
		c.withToken("citrix.log.estimate", c.checkLogEstimate),
		c.withRows("citrix.log.actor", c.checkLogActor),
		c.withRows("citrix.log.target", c.checkLogTarget),
		c.withToken("citrix.log.system", c.checkLogSystemActor),
		c.withToken("citrix.log.shape", c.checkLogShape),
		c.withToken("citrix.log.message", c.checkLogMessage),
	}
}

func (c *citrixChecks) signIn(ctx context.Context) finding {
	client, warnings, problem := c.vendor.Client(nil, c.Getenv, c.requestOptions())
	c.printWarnings(warnings)
	if problem != nil {
		return newSettingsFailure(problem)
	}
	token, err := client.Token(ctx)
	if err != nil {
		return newFailure(err)
	}
	c.client, c.admins, c.token, c.signedIn = client, admin.NewCustomer(client), token, true
	c.webhooks = webhook.NewManager(client.Webhooks, c.Clock)
	if token.Expiry.IsZero() {
		return newUnchecked("A ready token needs no sign-in. The calls below show whether it is good.")
	}
	return newOK("Signed in to the %s environment.", client.Environment().Name)
}

func (c *citrixChecks) checkTokenCustomer(context.Context) finding {
	type customer struct{ CustomerID string }
	var customers []customer
	if json.Unmarshal([]byte(c.token.Claim("customers")), &customers) != nil || len(customers) == 0 || customers[0].CustomerID == "" {
		return newUnchecked("The token does not say which customer it is for.")
	}
	if !slices.ContainsFunc(customers, func(named customer) bool { return strings.EqualFold(named.CustomerID, c.client.CustomerID()) }) {
		return finding{Failed, "The token is for another customer than CITRIX_CUSTOMER_ID or --customer names. Correct that, or the credentials."}
	}
	return newOK("The token is for this customer.")
}

func (c *citrixChecks) checkRegion(context.Context) finding {
	switch {
	case c.rowsErr == nil:
		return newOK("This environment's host serves the customer.")
	case statusOf(c.rowsErr)/100 == 3:
		return newDifference("The host redirects, where a refusal is assumed. The provider follows no redirect: set CITRIX_ENVIRONMENT or CITRIX_API_URL.")
	default:
		return newUnchecked("A wrong region cannot be told from a missing permission.")
	}
}

// itemsOf decodes the rows of pages or bare arrays, for checks that need fields that the clients discard.
func itemsOf[T any](replies []rest.Reply) (items []T) {
	for _, reply := range replies {
		var page struct{ Items []T }
		// A row of an odd shape is decoded as far as it goes.
		if _ = json.Unmarshal(reply.Body, &page); page.Items == nil {
			_ = json.Unmarshal(reply.Body, &page.Items)
		}
		items = append(items, page.Items...)
	}
	return items
}

// firstMatching returns up to limit items for which matches is true.
func firstMatching[T any](items []T, limit int, matches func(T) bool) (found []T) {
	for _, item := range items {
		if len(found) < limit && matches(item) {
			found = append(found, item)
		}
	}
	return found
}
