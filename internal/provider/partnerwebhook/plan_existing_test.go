package partnerwebhook

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

func TestChooseCreateOutcome(t *testing.T) {
	t.Parallel()
	const plannedURL, otherURL = "https://example.com/planned", "https://example.com/other"
	for name, c := range map[string]struct {
		liveURL, liveEvent string
		writtenURLs        []string
		overwrite          bool
		want               createOutcome
	}{
		"it is as planned":                 {liveURL: plannedURL, liveEvent: "invoice-ready", want: takeOver},
		"it is silenced":                   {liveURL: otherURL, liveEvent: partnercenter.TestEvent, want: takeOver},
		"it is silenced, with overwrite":   {liveURL: otherURL, liveEvent: partnercenter.TestEvent, overwrite: true, want: takeOver},
		"a tainted resource wrote it":      {liveURL: otherURL, liveEvent: "invoice-ready", writtenURLs: []string{otherURL}, want: takeOver},
		"it has another URL":               {liveURL: otherURL, liveEvent: "invoice-ready", writtenURLs: []string{plannedURL}, want: refuse},
		"it has other events":              {liveURL: plannedURL, liveEvent: "referral-created", want: refuse},
		"it differs, and overwrite is set": {liveURL: otherURL, liveEvent: "invoice-ready", overwrite: true, want: overwrite},
	} {
		plan := model{
			URL: types.StringValue(plannedURL), OverwriteExisting: types.BoolValue(c.overwrite),
			Events: types.SetValueMust(types.StringType, spelling.Elements([]string{"invoice-ready"})),
		}
		live := partnercenter.Registration{URL: c.liveURL, Events: []string{c.liveEvent}}
		var written webhookurl.Digests
		for _, url := range c.writtenURLs {
			written = append(written, webhookurl.DigestOf(url))
		}
		assert.Equal(t, c.want, chooseCreateOutcome(plan, live, written), name)
	}
}
