package partnerwebhook

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

// writtenURLs returns the URLs that the resource has written. If the private state has none, it returns the
// state's URL, so call it before the model is refreshed.
func (m model) writtenURLs(ctx context.Context, private run.Private, diags *diag.Diagnostics) webhook.Digests {
	digests := run.WrittenURLsKey.Get(ctx, private, diags)
	for _, url := range run.PlainURLsKey.Get(ctx, private, diags) {
		digests = append(digests, webhook.DigestOf(url))
	}
	if len(digests) > 0 {
		return digests
	}
	if stored := webhookurl.StoredDigest(ctx, private, diags); stored != "" {
		return webhook.Digests{stored}
	}
	return webhook.Digests{webhook.DigestOf(m.URL.ValueString())}
}

func setWrittenURLs(ctx context.Context, private run.Private, digests webhook.Digests, diags *diag.Diagnostics) {
	run.WrittenURLsKey.Set(ctx, private, digests, diags)
	run.PlainURLsKey.Clear(ctx, private, diags)
}

// restoreWrittenURLs copies the written URLs that Read saw into the private state of a create, and returns them.
// Terraform plans a tainted resource as a new one, and passes that plan's private state to the old resource's Delete,
// which needs the URLs.
func (r *registrationResource) restoreWrittenURLs(ctx context.Context, private run.Private, diags *diag.Diagnostics) webhook.Digests {
	var digests webhook.Digests
	r.TenantRecord.WithNotes(func(notes *run.Notes) { digests = notes.WrittenURLs })
	if len(digests) > 0 {
		setWrittenURLs(ctx, private, digests, diags)
	}
	return digests
}
