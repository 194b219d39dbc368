package partnerwebhook

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

func TestPredictCreate(t *testing.T) {
	t.Parallel()
	const plannedURL, otherURL = "https://example.com/planned", "https://example.com/other"
	for name, c := range map[string]struct {
		liveURL, liveEvent  string
		writtenURLs         []string
		overwrite, msHeader bool
		want                partnercenter.RegisterOutcome
	}{
		"it is as planned":                 {liveURL: plannedURL, liveEvent: "invoice-ready", want: partnercenter.Reuse},
		"only the header is unreported":    {liveURL: plannedURL, liveEvent: "invoice-ready", msHeader: true, want: partnercenter.Adopt},
		"it is silenced":                   {liveURL: otherURL, liveEvent: partnercenter.TestEvent, want: partnercenter.Adopt},
		"it is silenced, with overwrite":   {liveURL: otherURL, liveEvent: partnercenter.TestEvent, overwrite: true, want: partnercenter.Adopt},
		"a tainted resource wrote it":      {liveURL: otherURL, liveEvent: "invoice-ready", writtenURLs: []string{otherURL}, want: partnercenter.Adopt},
		"it has another URL":               {liveURL: otherURL, liveEvent: "invoice-ready", writtenURLs: []string{plannedURL}, want: partnercenter.Refuse},
		"it has other events":              {liveURL: plannedURL, liveEvent: "referral-created", want: partnercenter.Refuse},
		"it differs, and overwrite is set": {liveURL: otherURL, liveEvent: "invoice-ready", overwrite: true, want: partnercenter.Overwrite},
	} {
		plan := model{
			Arguments:         webhookurl.Arguments{URL: types.StringValue(plannedURL)},
			OverwriteExisting: types.BoolValue(c.overwrite), UseMSSignatureHeader: types.BoolValue(c.msHeader),
			Events: types.SetValueMust(types.StringType, spelling.Elements([]string{"invoice-ready"})),
		}
		live := partnercenter.Registration{URL: c.liveURL, Events: []string{c.liveEvent}}
		var written webhook.Digests
		for _, url := range c.writtenURLs {
			written = append(written, webhook.DigestOf(url))
		}
		assert.Equal(t, c.want, predictCreate(plan, live, written), name)
	}
}
