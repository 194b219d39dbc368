package partnerwebhook

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

// writtenURLsKey holds a digest of the URL that the resource last wrote or imported, and of the URLs of any later
// writes that failed, as they may have taken effect. Delete silences the registration only if it has one of these
// URLs. It cannot use the URL in the state, because the refresh before a destroy replaces that with the live one.
const writtenURLsKey tenant.Key[webhookurl.Digests] = "written_url_digests"

// plainURLsKey is where releases up to 0.2.0 stored the same URLs in full.
const plainURLsKey tenant.Key[[]string] = "written_urls"

// refreshedURLsKey is where Read records the written URLs for the plan that follows; see restoreWrittenURLs.
func refreshedURLsKey() tenant.RunKey { return tenant.RunKey{Name: "written URLs"} }

// writtenURLs returns the URLs that the resource has written. If the private state has none, it returns the
// state's URL, so call it before the model is refreshed.
func (m model) writtenURLs(ctx context.Context, private tenant.Private, diags *diag.Diagnostics) webhookurl.Digests {
	digests := writtenURLsKey.Get(ctx, private, diags)
	for _, url := range plainURLsKey.Get(ctx, private, diags) {
		digests = append(digests, webhookurl.DigestOf(url))
	}
	if len(digests) > 0 {
		return digests
	}
	if stored := webhookurl.StoredDigest(ctx, private, diags); stored != "" {
		return webhookurl.Digests{stored}
	}
	return webhookurl.Digests{webhookurl.DigestOf(m.URL.ValueString())}
}

func setWrittenURLs(ctx context.Context, private tenant.Private, digests webhookurl.Digests, diags *diag.Diagnostics) {
	writtenURLsKey.Set(ctx, private, digests, diags)
	plainURLsKey.Clear(ctx, private, diags)
}

// restoreWrittenURLs copies the written URLs that Read saw into the private state of a create, and returns them.
// Terraform plans a tainted resource as a new one, and passes that plan's private state to the old resource's Delete,
// which needs the URLs.
func (r *registrationResource) restoreWrittenURLs(ctx context.Context, private tenant.Private, diags *diag.Diagnostics) (digests webhookurl.Digests) {
	for _, digest := range r.RunValues.Get(refreshedURLsKey()) {
		digests = append(digests, webhookurl.Digest(digest))
	}
	if len(digests) > 0 {
		setWrittenURLs(ctx, private, digests, diags)
	}
	return digests
}
