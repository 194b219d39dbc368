package partnerwebhook_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistrationDataSource_saysWhetherThereIsOne(t *testing.T) {
	t.Parallel()
	const found = "data.subscriptions_partner_center_webhook.current"
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(`data "subscriptions_partner_center_webhook" "current" {}`).Apply()
	assert.Equal(t, acctest.Attributes{
		"id": sandbox.TenantID, "exists": false, "url": nil, "events": []any{}, "use_ms_signature_header": nil, "subscriber_id": nil,
	}, w.State()[found])

	w.Box.SetRegistration(&sandbox.Registration{SubscriberID: "7", URL: theirs, Events: []string{"usagerecords-thresholdexceeded"}})
	w.Apply()
	assert.Equal(t, acctest.Attributes{
		"id": sandbox.TenantID, "exists": true, "url": theirs, "events": []any{"usagerecords-thresholdExceeded"}, "use_ms_signature_header": false, "subscriber_id": "7",
	}, w.State()[found])

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.LoginPage})
	w.Run("plan").Fails("web page")
}

func TestEventsDataSource_givesTheLiveListSorted(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddEvent("a-new-event")
	w.Config(`data "subscriptions_partner_center_events" "all" {}`).Apply()

	names, _ := w.State()["data.subscriptions_partner_center_events.all"]["names"].([]any)
	require.Len(t, names, 37)
	assert.Equal(t, "a-new-event", names[0])
	assert.True(t, slices.IsSortedFunc(names, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }))
}
