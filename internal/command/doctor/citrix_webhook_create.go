package doctor

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/webhook"
)

const (
	needsWrite             = "It takes a write. Run doctor with --webhook URL."
	testWebhookDescription = "Made by terraform-provider-subscriptions doctor"
)

// testWebhook is the webhook that --webhook creates.
type testWebhook struct {
	webhook.Creation
	// shown says that a list has shown the webhook. deleteTried says that its delete has been attempted.
	shown, deleteTried bool
}

func (c *citrixChecks) createTestWebhook(ctx context.Context) finding {
	if c.WebhookURL == "" {
		return newUnchecked(needsWrite)
	}
	c.printPrivate("Creating a Citrix webhook, to delete it again. Citrix documents no way to delete one, so it may not be removable.")

	ctx = rest.WithWriteDeadline(ctx, rest.Grace{})
	var made webhook.Creation
	var err error
	c.recordReplies(webhookReplies, func() {
		// Subscribe to updates of webhooks. Citrix cannot update a webhook, so this one is never called if it is
		// left behind.
		made, err = c.webhooks.Create(ctx, citrix.Subscription{
			URL: c.WebhookURL, Description: testWebhookDescription, EventType: "Webhooks", ChangeType: "Update", AuthHeader: "Bearer " + rand.Text(),
		})
	})
	unknown, isUnknown := errors.AsType[*rest.UnknownOutcomeError](err)
	if isUnknown || made.MayBeDuplicated {
		c.printPrivate("A request to create it got no clear answer, so a webhook whose ID is unknown may remain. Its description is %q. Citrix support can remove it.", testWebhookDescription)
	}
	if isUnknown {
		err = unknown.Create
	}
	if err != nil {
		return newFailure(err)
	}
	c.testWebhook = &testWebhook{Creation: made, shown: made.NotListed == nil}
	return newOK("A webhook was created.")
}

// await gives the list a few seconds to show the webhook.
func (t *testWebhook) await(ctx context.Context, c *citrixChecks) {
	t.shown, _ = rest.Poll(ctx, c.Clock, func(ctx context.Context) (bool, error) {
		live, err := c.webhooks.ByID(ctx, []string{t.ID}, "")
		return len(live) > 0, err
	})
}

func (c *citrixChecks) checkListedAtOnce(context.Context) finding {
	switch {
	case c.testWebhook == nil:
		return newUnchecked(needsWrite)
	case c.testWebhook.NotListed != nil:
		return newDifference("A new webhook is listed only after a while. Its create then warns that drift cannot be seen, until the next refresh.")
	default:
		return newOK("A new webhook is listed at once.")
	}
}

// deleteTestWebhook ignores an interrupt, so that the webhook is not left behind.
func (c *citrixChecks) deleteTestWebhook(ctx context.Context) finding {
	if c.testWebhook == nil {
		return newUnchecked(needsWrite)
	}
	ctx, cancel := context.WithTimeout(rest.WithWriteDeadline(context.WithoutCancel(ctx), rest.Grace{}), time.Minute)
	defer cancel()
	c.testWebhook.deleteTried = true

	switch err := c.webhooks.Delete(ctx, c.testWebhook.Webhook, c.testWebhook.shown); {
	case err != nil:
		c.printPrivate("Webhook %s remains. Citrix support can remove it.", c.testWebhook.ID)
		why := "Citrix accepts the delete, and still lists the webhook."
		if errors.As(err, new(*rest.Error)) {
			why = describeError(err)
		}
		return newDifference("%s Destroying or changing a webhook then fails, and its error shows how to forget it.", why)
	case !c.testWebhook.shown:
		c.printPrivate("Citrix accepted the delete of webhook %s, but no list confirms that it is gone.", c.testWebhook.ID)
		return newUnchecked("The delete was accepted, and no list can confirm it.")
	default:
		return newOK("The webhook was deleted.")
	}
}

// cleanUpTestWebhook deletes the webhook if an interrupt stopped the run before the check that deletes it.
func (c *citrixChecks) cleanUpTestWebhook(ctx context.Context) {
	if c.testWebhook != nil && !c.testWebhook.deleteTried {
		c.deleteTestWebhook(ctx)
	}
}
