package partnerdelivery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
)

// deliveryTest sends a test event and waits for its delivery. The resource and the action both use it.
type deliveryTest struct {
	client  *partnercenter.Client
	maxWait time.Duration
	// timeoutArgument is the name of the argument that sets maxWait, for the error message.
	timeoutArgument string
	progress        func(message string)
}

// run sends a test event, and adds an error unless it is delivered.
func (t deliveryTest) run(ctx context.Context, diags *diag.Diagnostics) (id string, delivery partnercenter.Delivery) {
	ctx, cancel := context.WithTimeout(ctx, t.maxWait)
	defer cancel()

	t.progress("Asking Partner Center for a test event.")
	id, err := t.client.SendTestEvent(ctx)
	if errors.Is(err, partnercenter.ErrNoTestEvent) || errors.Is(err, partnercenter.ErrNotRegistered) {
		err = advice.After(err, fmt.Sprintf("List %q in the events of subscriptions_partner_center_webhook, and run the test after that resource.", partnercenter.TestEvent))
	}
	if err != nil {
		diags.Append(diagnose.Error("Cannot send a test event", err))
		return id, delivery
	}

	t.progress("Waiting for the delivery of test event " + id + ".")
	delivery, err = t.client.AwaitDelivery(ctx, id, func(number int, attempt partnercenter.Attempt) { t.progress(describeAttempt(number, attempt)) })
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		diags.AddError("No verdict on the test event within "+t.maxWait.String(),
			describeDelivery(id, delivery)+"\n\nIt may still arrive. To wait longer for the next one, raise "+t.timeoutArgument+".")
	case err != nil:
		diags.AddError("Cannot follow the test event", describeDelivery(id, delivery)+"\n\n"+diagnose.Explain(err))
	case delivery.Status == partnercenter.Failed:
		diags.AddError("The test event was not delivered",
			describeDelivery(id, delivery)+"\n\nCheck that the receiver can be reached from the internet and accepts Microsoft's signature. Then run the test again.")
	default:
		t.progress("The test event was delivered.")
	}
	return id, delivery
}

func describeDelivery(id string, delivery partnercenter.Delivery) string {
	lines := []string{"Correlation ID: " + id}
	if delivery.URL != "" {
		lines = append(lines, "Sent to: "+rest.ShowURL(delivery.URL))
	}
	lines = append(lines, "Status: "+cmp.Or(delivery.Status, "not yet on record"))
	for i, attempt := range delivery.Attempts {
		lines = append(lines, describeAttempt(i+1, attempt))
	}
	return strings.Join(lines, "\n")
}

func describeAttempt(number int, attempt partnercenter.Attempt) string {
	return strings.TrimSuffix(fmt.Sprintf("Attempt %d: %s: %s", number, cmp.Or(attempt.ResponseCode, "no answer"), attempt.ResponseMessage), ": ")
}
