package citrixadmin

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/textfile"
)

// planner plans one administrator at one customer. Its client is nil while the settings are unknown, and the checks that
// need a call then wait for the apply.
type planner struct {
	*run.Customer
	client  *admin.Customer
	now     time.Time
	claims  run.Claims
	private run.Private
	diags   *diag.Diagnostics
}

// activePerson returns the planned ID and address, if the planned status is active. That is much faster than decoding
// the model. It returns false for a plan that cannot be decoded.
func activePerson(ctx context.Context, plan tfsdk.Plan) (who admin.Person, isActive bool) {
	var status, id, email types.String
	diags := plan.GetAttribute(ctx, path.Root("status"), &status)
	diags.Append(plan.GetAttribute(ctx, path.Root("id"), &id)...)
	diags.Append(plan.GetAttribute(ctx, path.Root("email"), &email)...)
	return admin.Person{UcOid: id.ValueString(), Email: textfile.Trim(email.ValueString())}, status.ValueString() == admin.Active && !diags.HasError()
}

func (r *administratorResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	customers := r.PlanCustomer(ctx, req, resp)
	plannerAt := func(customer *run.Customer) planner {
		return planner{customer, customer.Administrators.BeginPlan(ctx, req, resp), r.Clock().Now(), customers.ClaimsAt(customer), resp.Private, &resp.Diagnostics}
	}
	p := plannerAt(customers.Prior)

	// The framework makes status unknown in a plan with any change, so a planned status of active means that nothing
	// has changed.
	if who, isActive := activePerson(ctx, req.Plan); isActive || resp.Diagnostics.HasError() {
		p.reportKeep(who, "", "")
		return
	}

	var plan, state, config *model
	resp.Diagnostics.Append(resp.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)

	switch {
	case resp.Diagnostics.HasError():
	case plan == nil:
		p.planRemoval(ctx, *state)
	case state == nil:
		if p.checkNew(ctx, *config); !p.claims.IsReplacement && !p.diags.HasError() {
			p.checkDoubtfulIdentity(*config, nil, admin.Person{})
			p.planAddition(ctx, *config, admin.Person{})
		}
	default:
		planned, last := plan.withPriorSpelling(*state, *config), run.ManagedAdminKey.Get(ctx, resp.Private, p.diags)
		changed, anyKnown := planned.changedIdentityArguments(*state, last.Person)
		if customers.ChangesCustomer() {
			changed, anyKnown = append(changed, path.Root("customer_id")), anyKnown || !config.CustomerID.IsUnknown()
		}
		if len(changed) > 0 {
			resp.RequiresReplace = changed
			p.planReplacement(ctx, plannerAt(customers.Next), *state, *config, changed, anyKnown)
			return
		}
		p.warnOfOtherAddress(planned, *state, last.Person)
		planned = p.checkUpdate(ctx, planned, *state, *config)
		p.reportKeep(state.person(), last.AcceptedAs, p.describeWrite(ctx, planned, *state))
		resp.Diagnostics.Append(resp.Plan.Set(ctx, planned)...)

		// The IDs change if the invitation is accepted before the apply, or is replaced by it.
		if !state.isActive() && (planned.resendsInvitation(*state) || !resp.Plan.Raw.Equal(req.State.Raw)) {
			unknown := types.StringUnknown()
			planned.ID, planned.UserID, planned.AdminID, planned.Status = unknown, unknown, unknown, unknown
			resp.Diagnostics.Append(resp.Plan.Set(ctx, planned)...)
		}
	}
}

// checkNew checks what will be sent to add the administrator.
func (p planner) checkNew(ctx context.Context, config model) {
	checkNames(config, p.diags)
	p.warnIfTooLate(config)
	p.checkPolicies(ctx, config, model{Policies: noPolicies()})
	if config.Type.ValueString() == citrix.Group && config.AccessType.ValueString() == citrix.Full {
		p.Record.WithNotes(func(notes *run.Notes) { notes.GrantsFullAccess = true })
	}
}

func (p planner) checkUpdate(ctx context.Context, plan, state, config model) model {
	// An invitation that is sent again needs its policies as much as the first did.
	if !plan.Policies.Equal(state.Policies) || plan.resendsInvitation(state) {
		plan.Policies = p.checkPolicies(ctx, plan, state)
	}
	if state.AccessType.ValueString() == citrix.Full && plan.AccessType.ValueString() == citrix.Custom {
		p.checkLossOfAccess(ctx, state, state.person().ID())
	}
	if state.isActive() && state.AccessType.ValueString() != citrix.Full && plan.AccessType.ValueString() == citrix.Full {
		p.Record.WithNotes(func(notes *run.Notes) { notes.GrantsFullAccess = true })
	}

	who, action := state.person(), plan.changeFrom(state, config).ActionFor(state.person())
	invites := action == admin.InviteAgain
	if invites {
		checkNames(config, p.diags)
	}
	if action != admin.NoWrite {
		plan.checkPlanned(invites, p.diags)
		p.warnIfTooLate(plan)
	}
	switch {
	case p.diags.HasError():
	case plan.resendsInvitation(state):
		p.diags.AddWarning("A new invitation will be sent to "+who.String(), fmt.Sprintf(
			"The invitation of %s has expired. To leave it so, set resend_expired_invitation = false.", who))
	case invites:
		p.diags.AddWarning("A new invitation will be sent to "+who.String(), fmt.Sprintf(
			"The access of %s cannot be changed before they accept, so the apply withdraws their invitation and sends a new one.", who))
	case plan.recordsPolicies(state) && !plan.Policies.IsNull():
		p.diags.AddAttributeWarning(path.Root("policies"), "The policies are recorded unchecked for "+who.String(), fmt.Sprintf(
			"Citrix does not show what the invitation of %s grants. The apply writes nothing, and the first plan after they accept shows any difference.", who))
	}
	return plan
}

// warnIfTooLate is for a plan that writes. An error would also hold up the plan's other changes, such as a removal.
func (p planner) warnIfTooLate(plan model) {
	if wanted := plan.declaration(plan); wanted.CheckInTime(p.now) != nil {
		p.diags.AddAttributeWarning(path.Root("apply_before"), "The apply will grant nothing to "+wanted.String(),
			"Their apply_before has passed. Change or remove it, or delete the resource.")
	}
}

// warnOfOtherAddress is for a new address that replaces nobody, because the external ID stays.
func (p planner) warnOfOtherAddress(plan, state model, listed admin.Person) {
	address, known := plan.Email.ValueString(), cmp.Or(listed.Email, state.Email.ValueString())
	if address == "" || plan.Email.Equal(state.Email) || known == "" || admin.SameIdentifier(address, known) || !plan.keepsAccountOf(state, listed) {
		return
	}
	p.diags.AddAttributeWarning(path.Root("email"), "The access declared for "+plan.person().String()+" stays with "+textfile.OneLine(known), fmt.Sprintf(
		"The address has changed and external_user_id has not, so the apply neither removes nor invites anyone. Citrix lists that ID with the address %s.\n\n"+
			"If this is someone else, the ID was copied by mistake: give their own.", textfile.OneLine(known)))
}

// checkLossOfAccess is for a plan that removes the rows with these IDs, or takes their Full access. It refuses to do that
// to the caller, and warns if nobody would be left with Full access.
func (p planner) checkLossOfAccess(ctx context.Context, state model, ids ...string) {
	if p.client == nil {
		return
	}
	who := state.person()
	if err := p.client.CheckNotCaller(ctx, who); err != nil {
		p.diags.Append(errorDiagnostic(p.Customer, "Cannot check whose credentials are in use", state, err))
		return
	}
	if p.TakesLastFullAccess(ctx, ids...) {
		p.diags.Append(diagnose.LastFullAccessWarning(who.String()))
	}
}

// checkDoubtfulIdentity warns of an address or ID that cannot be right. It is an error in an argument whose change
// replaces the prior administrator.
func (p planner) checkDoubtfulIdentity(config model, replacing path.Paths, prior admin.Person) {
	who := config.person()
	for name, doubt := range map[string]error{
		"email":                admin.DoubtAddress(who.Email),
		"external_provider_id": admin.DoubtExternalID(who.ProviderType, who.ExternalProviderID),
		"external_user_id":     admin.DoubtExternalID(who.ProviderType, who.ExternalUserID),
	} {
		switch {
		case doubt == nil:
		case replacing.Contains(path.Root(name)):
			p.diags.AddAttributeError(path.Root(name), "This "+name+" cannot be right, and would replace "+prior.String(),
				diagnose.Sentence(doubt)+"\n\nIf it is meant after all, remove the administrator in one apply, and add the new one in the next.")
		default:
			p.diags.AddAttributeWarning(path.Root(name), "The "+name+" of "+who.String()+" cannot be right", diagnose.Sentence(doubt))
		}
	}
}
