package citrixwebhook

import (
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

// outcome is what an apply must do to the webhook of an existing resource.
type outcome int

const (
	// noChange means that the webhook is already as configured.
	noChange outcome = iota
	// stateOnly means that the apply only stores auth_header, which an imported webhook already sends.
	stateOnly
	// recreate means that the apply creates a new webhook and then deletes the old one, as Citrix cannot edit a webhook.
	recreate
)

// update is what is known about an existing resource when it is planned.
type update struct {
	// plan has the state's spelling wherever the two mean the same. Their URLs come from the field url.
	plan, state, config model
	url                 webhookurl.Change
	headerSource        run.HeaderSource
	// neverListedID is the value of run.NeverListedIDKey.
	neverListedID string
	// urlArgumentsDiffer is true if the plan changes url or url_wo_version, even if the URL stays the same.
	urlArgumentsDiffer bool
	// hasUnknown is true if any argument is unknown until apply.
	hasUnknown bool
	// writeOnlyIgnored is true if ignore_changes covers auth_header_wo.
	writeOnlyIgnored bool
}

// chooseOutcome decides what the apply must do. live is the webhook as Citrix lists it: the zero value if it is
// gone, and nil if the list was not read.
func chooseOutcome(u update, live *citrix.Webhook) outcome {
	header := u.plan.AuthHeader.ValueString()
	addsHeaderAfterImport := u.isUnchangedExceptAuthHeader() && u.headerSource == run.HeaderImported && header != ""
	switch {
	case u.isUnchanged():
		return noChange
	case !addsHeaderAfterImport || live == nil:
		return recreate
	case live.AuthHeader == header:
		return stateOnly
	case live.ID == "":
		// The webhook was deleted between the plan and the apply. Terraform plans again during the apply, and rejects
		// a result that differs from the first plan. The next refresh will find that the webhook is gone.
		return stateOnly
	default:
		return recreate
	}
}

// isUnchanged reports whether the webhook exists, and the state shows it as configured.
func (u update) isUnchanged() bool {
	return u.isUnchangedExceptAuthHeader() && sameText(u.plan.AuthHeader, u.state.AuthHeader)
}

func (u update) isUnchangedExceptAuthHeader() bool {
	return !u.state.ID.IsNull() && u.plan.sameSubscription(u.state) && u.isWriteOnlyUnchanged()
}

// isWriteOnlyUnchanged reports whether the existing webhook satisfies auth_header_wo and its version. The header's
// value is in no state, so only a new version, or adding or removing the argument, counts as a change.
func (u update) isWriteOnlyUnchanged() bool {
	sendsWriteOnly := u.headerSource == run.HeaderWriteOnly
	sameVersion := u.plan.AuthHeaderWOVersion.Equal(u.state.AuthHeaderWOVersion)
	switch {
	case u.writeOnlyIgnored:
		return sameVersion || !sendsWriteOnly
	case u.config.AuthHeaderWO.IsUnknown():
		// Terraform plans a resource again during the apply only if it has some diff. The header may be empty by then,
		// which needs a new webhook. The two plans must agree, so with any other diff this one already expects a new ID.
		textsDiffer := !u.plan.Description.Equal(u.state.Description) || !u.plan.AuthHeader.Equal(u.state.AuthHeader)
		hasOtherDiff := textsDiffer || u.urlArgumentsDiffer || len(u.state.supersededIDs()) > 0
		return sameVersion && sendsWriteOnly && !hasOtherDiff
	default:
		wantsWriteOnly := !spelling.IsEmpty(u.config.AuthHeaderWO)
		return sameVersion && wantsWriteOnly == sendsWriteOnly
	}
}
