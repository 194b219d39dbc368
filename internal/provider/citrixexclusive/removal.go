package citrixexclusive

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
)

var errLastFullAccess = errors.New("they are the last active person or group with Full access. Give another Full access first, or add them to allowed")

// removal removes, during one apply, the administrators that the plan named.
type removal struct {
	client   *citrix.Administrators
	customer customerSnapshot
	named    []unlistedAdmin
	spared   allowList
}

// run tries to remove each named administrator, even after a failure, and returns the ones that it could not remove.
func (r removal) run(ctx context.Context, diags *diag.Diagnostics) (remaining []unlistedAdmin) {
	for _, admin := range r.named {
		if admin.Invitation != nil {
			r.client.ExpectWithdrawal(admin.UcOid)
		}
	}
	for _, admin := range r.named {
		if err := r.remove(ctx, admin); err != nil {
			remaining = append(remaining, admin)
			diags.Append(diagnose.Error("Cannot remove "+admin.Name, err))
		}
	}
	return remaining
}

func (r removal) remove(ctx context.Context, admin unlistedAdmin) error {
	match, err := r.client.Find(ctx, admin.person(), time.Time{})
	if errors.Is(err, citrix.ErrNoAdministrator) {
		return nil
	}
	if err != nil || r.spares(match.Administrator) {
		return err
	}
	if err := r.checkNotLastFullAccess(ctx, match.Administrator); err != nil {
		return err
	}
	return r.client.RemoveUnless(ctx, match.Administrator, r.spares)
}

// spares reports whether a row must stay after all. It may have changed since the plan.
func (r removal) spares(row citrix.Administrator) bool {
	isUnnamedInvitation := func(row citrix.Administrator) bool { return !isActive(row) && !includes(r.named, idOf(row)) }
	return r.spared.hasRow(row) || r.customer.describe(row).Managed || r.customer.reasonToSpare(row, r.spared) != "" ||
		isUnnamedInvitation(row) || slices.ContainsFunc(r.customer.invitationsBeside(row), isUnnamedInvitation)
}

// checkNotLastFullAccess repeats the plan's check, as the others with Full access may have gone since.
func (r removal) checkNotLastFullAccess(ctx context.Context, row citrix.Administrator) error {
	if !hasFullAccess(row) {
		return nil
	}
	rows, err := r.client.List(ctx)
	if err == nil && !slices.ContainsFunc(rows, func(other citrix.Administrator) bool { return hasFullAccess(other) && idOf(other) != idOf(row) }) {
		return errLastFullAccess
	}
	return err
}
