package run

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/webhook"
)

// Private is a resource's private state, whose type the framework does not export.
type Private interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// Key is the key of a value of type T in private state. Keys and their JSON are stored in users' state files, so
// neither may change without a migration. All keys are listed below.
type Key[T any] string

// Get returns the value, or the zero value if there is none.
func (k Key[T]) Get(ctx context.Context, private Private, diags *diag.Diagnostics) T {
	var value T
	content, problems := private.GetKey(ctx, string(k))
	diags.Append(problems...)
	if len(content) == 0 {
		return value
	}
	if err := json.Unmarshal(content, &value); err != nil {
		diags.AddError("Cannot read the resource's private state", "Its "+string(k)+" is damaged: "+err.Error()+
			". Restore the state. Or note the resource's id, run `terraform state rm 'ADDRESS'`, and import it anew.")
	}
	return value
}

// Set stores the value.
func (k Key[T]) Set(ctx context.Context, private Private, value T, diags *diag.Diagnostics) {
	content, err := json.Marshal(value)
	if err != nil {
		diags.AddError("Cannot write the resource's private state", err.Error())
		return
	}
	diags.Append(private.SetKey(ctx, string(k), content)...)
}

// Clear removes the value.
func (k Key[T]) Clear(ctx context.Context, private Private, diags *diag.Diagnostics) {
	diags.Append(private.SetKey(ctx, string(k), nil)...)
}

// The keys that every resource has.
const (
	ownerKey Key[owner] = "owner"
	// instanceIDKey holds a random ID for the resource instance. Terraform does not tell a provider a resource's
	// address, so this ID is what distinguishes two resources from one that is planned twice.
	instanceIDKey Key[string] = "instance"
	// runIDKey holds the ID of the run that last applied the resource; see Tracker.
	runIDKey Key[string] = "run"
)

// ManagedAdminKey is the administrator resource's key.
const ManagedAdminKey Key[admin.Managed] = "seen"

// The exclusive resource's keys, which hold the parts of an admin.StoredExclusive.
const (
	StrangersKey  Key[[]admin.Stranger] = "strangers"
	InviteesKey   Key[admin.Invitees]   = "invitees"
	FullAccessKey Key[[]string]         = "full_access"
)

// URLDigestKey holds the digest of the URL that either webhook resource last sent from url_wo. It is absent while the
// resource uses url.
const URLDigestKey Key[webhook.Digest] = "url_wo"

// URLWOTriedKey is true after a write of url_wo that failed, until an apply succeeds. The write may have taken effect
// while the state still has url, so a refresh must not store the URL that it finds.
const URLWOTriedKey Key[bool] = "url_wo_tried"

// The Citrix webhook's keys.
const (
	HeaderSourceKey Key[HeaderSource] = "header"
	// NeverListedIDKey holds the ID of a new webhook until Citrix's list has included it once. The list is
	// undocumented, so until then a list without the webhook does not prove that the webhook is gone.
	NeverListedIDKey Key[string] = "unshown"
)

// HeaderSource says where a webhook's Authorization header came from, and so whether the state shows it.
type HeaderSource string

// The sources of a header.
const (
	// HeaderInState means that auth_header in the state is the header, or that there is none.
	HeaderInState HeaderSource = ""
	// HeaderWriteOnly means that the header came from auth_header_wo.
	HeaderWriteOnly HeaderSource = "write-only"
	// HeaderImported means that the webhook was imported, and may have a header that Terraform never saw.
	HeaderImported HeaderSource = "imported"
)

// The Partner Center registration's keys.
const (
	// WrittenURLsKey holds a digest of the URL that the resource last wrote or imported, and of the URLs of any later
	// writes that failed, as they may have taken effect. Delete silences the registration only if it has one of these
	// URLs. It cannot use the URL in the state, because the refresh before a destroy replaces that with the live one.
	WrittenURLsKey Key[webhook.Digests] = "written_url_digests"
	// PlainURLsKey is where releases up to 0.2.0 stored the same URLs in full.
	PlainURLsKey Key[[]string] = "written_urls"
)
