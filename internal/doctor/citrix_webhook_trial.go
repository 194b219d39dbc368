package doctor

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	needsWrite       = "It takes a write. Run doctor with --webhook URL."
	trialDescription = "Made by terraform-provider-subscriptions doctor"
)

// trial is the webhook that --webhook creates.
type trial struct {
	citrix.Creation
	// shown says that a list has shown it, and tried that its delete has been tried.
	shown, tried bool
}

func (c *citrixChecks) createTrial(ctx context.Context) finding {
	if c.WebhookURL == "" {
		return unchecked(needsWrite)
	}
	c.tell("Creating a Citrix webhook, to delete it again. Citrix documents no way to delete one, so it may not be removable.")

	ctx = rest.WithWriteDeadline(ctx, rest.Grace{})
	var made citrix.Creation
	var err error
	c.watch(webhookReplies, func() {
		// Webhooks cannot be updated, so one that stays behind should never be called.
		made, err = c.client.Webhooks.Create(ctx, citrix.Subscription{
			URL: c.WebhookURL, Description: trialDescription, EventType: "Webhooks", ChangeType: "Update", AuthHeader: "Bearer " + rand.Text(),
		})
	})
	unsettled, isUnsettled := errors.AsType[*rest.UnsettledError](err)
	if isUnsettled || made.MayBeDoubled {
		c.tell("A request to create it got no clear answer, so a webhook whose ID is unknown may remain. Its description is %q. Citrix support can remove it.", trialDescription)
	}
	if isUnsettled {
		err = unsettled.Create
	}
	if err != nil {
		return failed(err)
	}
	c.trial = &trial{Creation: made, shown: made.Unshown == nil}
	return ok("A webhook was created.")
}

// await gives the list a few seconds to show the webhook.
func (t *trial) await(ctx context.Context, c *citrixChecks) {
	t.shown, _ = rest.Await(ctx, c.Clock, func(ctx context.Context) (bool, error) {
		live, err := c.client.Webhooks.Live(ctx, []string{t.ID}, "")
		return len(live) > 0, err
	})
}

func (c *citrixChecks) listedAtOnce(context.Context) finding {
	switch {
	case c.trial == nil:
		return unchecked(needsWrite)
	case c.trial.Unshown != nil:
		return differs("A new webhook is listed only after a while. Its create then warns that drift cannot be seen, until the next refresh.")
	default:
		return ok("A new webhook is listed at once.")
	}
}

// deleteTrial runs to its end after an interrupt too.
func (c *citrixChecks) deleteTrial(ctx context.Context) finding {
	if c.trial == nil {
		return unchecked(needsWrite)
	}
	ctx, cancel := context.WithTimeout(rest.WithWriteDeadline(context.WithoutCancel(ctx), rest.Grace{}), time.Minute)
	defer cancel()
	c.trial.tried = true

	switch err := c.client.Webhooks.Delete(ctx, c.trial.Webhook, c.trial.shown); {
	case err != nil:
		c.tell("Webhook %s remains. Citrix support can remove it.", c.trial.ID)
		why := "Citrix accepts the delete, and still lists the webhook."
		if errors.As(err, new(*rest.Error)) {
			why = explain(err)
		}
		return differs("%s Destroying or changing a webhook then fails, and its error shows how to forget it.", why)
	case !c.trial.shown:
		c.tell("Citrix accepted the delete of webhook %s, but no list confirms that it is gone.", c.trial.ID)
		return unchecked("The delete was accepted, and no list can confirm it.")
	default:
		return ok("The webhook was deleted.")
	}
}

// removeTrial deletes the webhook if an interrupt has kept its check from running.
func (c *citrixChecks) removeTrial(ctx context.Context) {
	if c.trial != nil && !c.trial.tried {
		c.deleteTrial(ctx)
	}
}
