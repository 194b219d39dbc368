package partnerwebhook

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

const typeName = "subscriptions_partner_center_webhook"

var (
	_ resource.ResourceWithConfigure      = (*registrationResource)(nil)
	_ resource.ResourceWithValidateConfig = (*registrationResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*registrationResource)(nil)
	_ resource.ResourceWithImportState    = (*registrationResource)(nil)
	_ resource.ResourceWithIdentity       = (*registrationResource)(nil)
)

type registrationResource struct{ run.Resource }

// NewResource returns the resource subscriptions_partner_center_webhook.
func NewResource() resource.Resource { return &registrationResource{} }

func (r *registrationResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
}

func (r *registrationResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan, config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	urlArguments := plan.WithURLWO(config.URLWO)
	registered, err := client.Register(ctx, plan.withURL(urlArguments.URLToSend()).registration(), plan.OverwriteExisting.ValueBool())
	if other, ok := errors.AsType[*partnercenter.OtherRegistrationError](err); ok {
		resp.Diagnostics.AddError("Partner Center already has a webhook registration", alreadyRegisteredDetail(other.Existing, client.TenantID()))
		return
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot create the webhook registration", err))
		return
	}

	plan.ID, plan.SubscriberID = types.StringValue(client.TenantID()), spelling.StringOrNull(registered.SubscriberID)
	setWrittenURLs(ctx, resp.Private, webhook.Digests{webhook.DigestOf(registered.URL)}, &resp.Diagnostics)
	webhookurl.StoreDigest(ctx, resp.Private, urlArguments, webhookurl.Arguments{}, true, &resp.Diagnostics)
	discovery.Identity{ID: plan.ID.ValueString()}.Set(ctx, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *registrationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	discovery.Identity{ID: state.ID.ValueString()}.Set(ctx, resp.Identity, &resp.Diagnostics)
	live, err := client.Registration(ctx)
	if errors.Is(err, partnercenter.ErrNotRegistered) {
		resp.State.RemoveResource(ctx)
		return
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot read the webhook registration", err))
		return
	}

	state.ManagedIn = r.PartnerCenter.ManagedIn
	url := webhookurl.Refresh(ctx, resp.Private, state.Arguments, live.URL, &resp.Diagnostics)
	writtenURLs := state.writtenURLs(ctx, resp.Private, &resp.Diagnostics)
	setWrittenURLs(ctx, resp.Private, writtenURLs, &resp.Diagnostics)
	if state.OnDestroy.ValueString() != onDestroyKeep {
		r.TenantRecord.WithNotes(func(notes *run.Notes) { notes.WrittenURLs = slices.Concat(notes.WrittenURLs, writtenURLs) })
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, state.refreshed(live).withURL(url))...)
}

func (r *registrationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state, config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	urlArguments := plan.WithURLWO(config.URLWO)
	url := webhookurl.NewChange(urlArguments, state.Arguments, webhookurl.StoredDigest(ctx, resp.Private, &resp.Diagnostics))
	writtenURLs, writes := state.writtenURLs(ctx, resp.Private, &resp.Diagnostics), needsWrite(plan, state, url)
	if writes {
		written, err := client.UpdateIf(ctx, plan.withURL(url.Planned).registration(), func(live partnercenter.Registration) bool {
			refreshed := state.refreshed(live).withURL(webhookurl.Refresh(ctx, resp.Private, state.Arguments, live.URL, &resp.Diagnostics))
			return refreshed.registration().Matches(state.registration())
		})
		if other, ok := errors.AsType[*partnercenter.OtherRegistrationError](err); ok {
			resp.Diagnostics.AddError("The webhook registration has changed since the plan read it", describeRegistration(other.Existing)+
				" The plan did not show that this would be overwritten, so nothing was written.\n\nTo see the difference, plan again, without -refresh=false.")
			return
		}
		if err != nil {
			// A write that fails may still have taken effect.
			if !writtenURLs.Contains(url.Planned.ValueString()) {
				writtenURLs = append(writtenURLs, webhook.DigestOf(url.Planned.ValueString()))
			}
			setWrittenURLs(ctx, resp.Private, writtenURLs, &resp.Diagnostics)
			webhookurl.RecordFailedWrite(ctx, resp.Private, urlArguments, &resp.Diagnostics)
			resp.Diagnostics.Append(diagnose.Error("Cannot change the webhook registration", err))
			return
		}
		writtenURLs = webhook.Digests{webhook.DigestOf(written.URL)}
	}
	setWrittenURLs(ctx, resp.Private, writtenURLs, &resp.Diagnostics)
	webhookurl.StoreDigest(ctx, resp.Private, urlArguments, state.Arguments, writes, &resp.Diagnostics)
	discovery.Identity{ID: plan.ID.ValueString()}.Set(ctx, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *registrationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	writtenURLs := state.writtenURLs(ctx, resp.Private, &resp.Diagnostics)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() || state.OnDestroy.ValueString() == onDestroyKeep {
		return
	}

	err := client.Silence(ctx, writtenURLs.Contains, state.UseMSSignatureHeader.ValueBool())
	other, isOther := errors.AsType[*partnercenter.OtherRegistrationError](err)
	switch {
	case errors.Is(err, partnercenter.ErrNotRegistered), errors.Is(err, partnercenter.ErrRegisteredInThisRun):
	case isOther:
		resp.Diagnostics.AddWarning("The webhook registration was left as it is: "+rest.ShowURL(other.Existing.URL), describeRegistration(other.Existing)+
			" This resource has no record of writing that URL, so the registration may be another tool's, and it goes on sending events.")
	case err != nil:
		resp.Diagnostics.Append(diagnose.Error("Cannot silence the webhook registration", err))
	default:
		origin := rest.ShowURL(state.URLForMessage(webhookurl.StoredDigest(ctx, resp.Private, &resp.Diagnostics)).ValueString())
		resp.Diagnostics.AddWarning("The webhook registration remains, silenced: "+origin, fmt.Sprintf(
			"Partner Center cannot delete a registration. It still names %s, but holds only %s, which is sent on request alone.",
			origin, partnercenter.TestEvent))
	}
}

func (r *registrationResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	r.TenantRecord.NoteImport(ctx, resp.Private, &resp.Diagnostics)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if id := discovery.ImportID(ctx, req, &resp.Diagnostics); !strings.EqualFold(id, client.TenantID()) {
		resp.Diagnostics.AddError("Cannot import the webhook registration",
			fmt.Sprintf("The import ID is %q, and must be the tenant ID that the provider is set up for: %q.", id, client.TenantID()))
		return
	}

	live, err := client.Registration(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot import the webhook registration", err))
		return
	}

	discovery.Identity{ID: client.TenantID()}.Set(ctx, resp.Identity, &resp.Diagnostics)
	setWrittenURLs(ctx, resp.Private, webhook.Digests{webhook.DigestOf(live.URL)}, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.Set(ctx, importedModel(client.TenantID(), live))...)
}
