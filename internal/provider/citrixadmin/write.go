package citrixadmin

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"
)

var errNotShown = errors.New("the change was accepted, but Citrix does not show it")

// writer carries out a plan.
type writer struct {
	client *citrix.Administrators
	diags  *diag.Diagnostics
}

func (w writer) add(ctx context.Context, plan model) (citrix.Administrator, error) {
	policies, err := w.policies(ctx, plan, citrix.Access{})
	if err != nil {
		return citrix.Administrator{}, err
	}
	return w.client.Add(ctx, plan.newAdministrator(plan, policies))
}

// update carries out a plan on the administrator's current row. It returns their row afterwards, and whether it sent an invitation.
func (w writer) update(ctx context.Context, row citrix.Administrator, plan, state, config model) (_ citrix.Administrator, invited bool, err error) {
	switch chooseUpdate(plan, state, row.Status == citrix.Active) {
	case setAccess:
		err = w.setAccess(ctx, row, plan)
	case inviteAgain:
		if row, invited, err = w.inviteAgain(ctx, row, plan, config); err == nil && !invited && plan.changesAccess(state) {
			err = w.setAccess(ctx, row, plan)
		}
	case stateOnly:
	}
	return row, invited, err
}

// inviteAgain withdraws an invitation and sends a new one. If the person has just accepted, it returns their active
// row, and invited is false.
func (w writer) inviteAgain(ctx context.Context, row citrix.Administrator, plan, config model) (_ citrix.Administrator, invited bool, _ error) {
	// Resolve the policies first, so that a misspelt one fails before the old invitation is withdrawn.
	policies, err := w.policies(ctx, plan, citrix.Access{})
	if err != nil {
		return row, false, err
	}

	remaining, err := w.client.Withdraw(ctx, row)
	if remaining.Found() && remaining.Status != citrix.Active {
		err = fmt.Errorf("the invitation of %s is still listed after it was withdrawn. Withdraw it in the console, and the next apply sends a new one", row)
	}
	if remaining.Found() || err != nil {
		return remaining.Administrator, false, err
	}

	invitation, err := w.client.Add(ctx, plan.newAdministrator(config, policies))
	if err != nil {
		err = fmt.Errorf("the old invitation is withdrawn, and there is no new one yet. %w", err)
	}
	return invitation, true, err
}

// setAccess leaves an active administrator with the planned access, or fails.
func (w writer) setAccess(ctx context.Context, row citrix.Administrator, plan model) error {
	wanted := citrix.Access{Type: plan.AccessType.ValueString()}
	declared, _ := entriesOf(plan.Policies)
	if wanted.Type == citrix.Custom {
		held, err := w.client.Access(ctx, row)
		if err != nil {
			return err
		}
		if held.Type == citrix.Custom && !policy.Compare(declared, held.Policies).HasDrift() {
			return nil
		}
		if wanted.Policies, err = w.policies(ctx, plan, held); err != nil {
			return err
		}
	}

	live, err := w.client.SetAccess(ctx, row, wanted, func(live citrix.Access) bool {
		return live.Type == wanted.Type && (live.Type != citrix.Custom || !policy.Compare(declared, live.Policies).HasDrift())
	})
	if err != nil {
		return err
	}
	if live.Type != wanted.Type {
		return fmt.Errorf("the change was accepted, but Citrix still gives %s %s access", row, live.Type)
	}
	if live.Type != citrix.Custom {
		return nil
	}
	result := policy.Compare(declared, live.Policies)
	warnOfLocked(row.Identity, result, w.diags)
	if result.HasDrift() {
		return fmt.Errorf("%w for %s. Look at their access in the console.%s%s",
			errNotShown, row, formatList("Not granted", result.Missing), formatList("Not revoked", result.Extra))
	}
	return nil
}

func formatList(title string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "\n" + title + ": " + strings.Join(items, ", ") + "."
}
