package doctor

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/webhook"
)

const (
	webhookReplies = "citrix.webhooks"
	withoutList    = "The provider then creates and destroys webhooks, but sees no drift in them and refuses a change. If they are on another host, set CITRIX_WEBHOOKS_URL."
)

func (c *citrixChecks) withList(id string, run func(context.Context) finding) step {
	return c.withToken(id, needing("the list of webhooks", func() bool { return c.listed }, run))
}

func (c *citrixChecks) listWebhooks(ctx context.Context) finding {
	var err error
	c.recordReplies(webhookReplies, func() {
		if c.hooks, err = c.webhooks.All(ctx); err == nil && c.testWebhook != nil {
			c.testWebhook.await(ctx, c)
			c.hooks, err = c.webhooks.All(ctx)
		}
	})
	switch {
	case err != nil && c.rowsErr != nil && statusOf(err) == statusOf(c.rowsErr):
		return newUnchecked("It fails as the list of administrators does, which tells nothing of webhooks.")
	case err != nil:
		return newDifference("%s %s", describeError(err), withoutList)
	case c.testWebhook != nil && !c.testWebhook.shown:
		return newDifference("The list leaves out the webhook that was just created. %s", withoutList)
	}
	if c.listed = true; len(c.hooks) == 0 {
		return newOK("There is a list, with no webhook in it. With --webhook, doctor sees whether it shows one.")
	}
	return newOK("Webhooks listed: %d.", len(c.hooks))
}

func (c *citrixChecks) checkListShape(context.Context) finding {
	if replies := c.replies[webhookReplies]; slices.ContainsFunc(replies, func(reply rest.Reply) bool { return bytes.HasPrefix(reply.Body, []byte("[")) }) {
		return newDifference("The list is a bare array. The provider reads that too.")
	}
	return newOK("The list has its rows under items.")
}

type subscriptionRow struct {
	ID                    string
	SubscriptionType      rest.Text
	EventType, ChangeType *string
}

func (r subscriptionRow) isOtherKind() bool {
	return r.SubscriptionType != "" && !strings.EqualFold(string(r.SubscriptionType), "Webhook")
}

func (c *citrixChecks) checkSubscriptionKinds(context.Context) finding {
	if slices.ContainsFunc(itemsOf[subscriptionRow](c.replies[webhookReplies]), subscriptionRow.isOtherKind) {
		return newOK("The list also holds other kinds of subscription, which the provider passes over.")
	}
	return newUnchecked("This list holds no other kind of subscription.")
}

func (c *citrixChecks) checkWebhookFields(context.Context) finding {
	rows := slices.DeleteFunc(itemsOf[subscriptionRow](c.replies[webhookReplies]), subscriptionRow.isOtherKind)
	switch {
	case len(rows) == 0:
		return newUnchecked("There is no webhook.")
	case slices.ContainsFunc(rows, func(row subscriptionRow) bool { return row.EventType == nil || row.ChangeType == nil }):
		return newDifference("The list leaves out event types or change types. They are then no drift, and an import takes them for *.")
	default:
		return newOK("The list shows what each webhook sends.")
	}
}

func (c *citrixChecks) checkWebhookHeaders(context.Context) finding {
	const unseen = "The provider then sees no drift in auth_header, and makes an imported webhook anew to set it."
	switch {
	case slices.ContainsFunc(c.hooks, webhook.ShowsHeader):
		return newOK("The list shows auth headers.")
	case slices.ContainsFunc(c.hooks, func(hook citrix.Webhook) bool { return hook.AuthHeader != "" }):
		return newDifference("The list masks auth headers. %s", unseen)
	case c.testWebhook != nil:
		return newDifference("The list leaves auth headers out. %s", unseen)
	default:
		return newUnchecked("No webhook shows an auth header, and none may have one. --webhook can tell.")
	}
}
