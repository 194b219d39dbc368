package citrix

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// InvitationRemainsError means that Citrix still lists an invitation after it was withdrawn.
type InvitationRemainsError struct {
	Invitation Administrator
}

func (e *InvitationRemainsError) Error() string {
	return fmt.Sprintf("an invitation to %s is still listed after it was withdrawn", e.Invitation)
}

// AmbiguousInvitationError means that an invitation was not withdrawn, because the API
// selects invitations by e-mail address and someone else's has the same address.
type AmbiguousInvitationError struct {
	Invitation, Other Administrator
}

func (e *AmbiguousInvitationError) Error() string {
	return fmt.Sprintf("%s also has an invitation for another account (%s), and Citrix's API might withdraw that one instead", e.Invitation.Email, e.Other.UcOid)
}

// Withdraw takes back an invitation, and any other to the same person at its address.
// It returns the row that they then have, if any: most likely they have just accepted.
func (a *Administrators) Withdraw(ctx context.Context, row Administrator) (Match, error) {
	count, err := a.invitationsToWithdraw(ctx, row)
	if err != nil {
		return Match{}, err
	}

	// The call names an address alone, and may take one invitation at a time.
	withdrawn := true
	for i := 0; i < count && withdrawn && err == nil; i++ {
		withdrawn = false
		err = a.rest.Do(ctx, rest.Request{
			Operation: "withdraw the invitation of " + row.String(), Method: http.MethodDelete,
			URL: rest.Join(a.url, "invitations"), Query: url.Values{"email": {row.Email}}, Reply: &withdrawn, MayBeEmpty: true,
			Settle: a.gone(row),
		})
	}

	switch classifyWithdrawal(err, withdrawn, count) {
	case withdrawalFailed:
		return Match{}, err
	case withdrawalConfirmed:
		a.forget(ctx, row)
		ctx, end := rest.ReadBack(ctx)
		defer end()
		return a.Listed(ctx, row.Person())
	default:
		remaining, listErr := a.recheck(ctx, row)
		if remaining.Found() && remaining.Status != Active && err != nil {
			return Match{}, err // the invitation is still there, so Citrix's error was a real refusal
		}
		return remaining, listErr
	}
}

// withdrawalResult is what Citrix's last reply says about a withdrawal.
type withdrawalResult int

const (
	withdrawalFailed withdrawalResult = iota
	// withdrawalConfirmed means that Citrix withdrew the only invitation to the address.
	withdrawalConfirmed
	// withdrawalUnconfirmed needs a new list, because the person may have just
	// accepted, or the address had several invitations.
	withdrawalUnconfirmed
)

// classifyWithdrawal takes the last request's error and reply, and the number of invitations that the address had.
func classifyWithdrawal(err error, withdrawn bool, invitations int) withdrawalResult {
	switch {
	// Any of these three statuses may be Citrix's way to say that there is no invitation.
	case err != nil && !rest.HasStatus(err, http.StatusNotFound, http.StatusBadRequest, http.StatusConflict):
		return withdrawalFailed
	case withdrawn && invitations == 1:
		return withdrawalConfirmed
	default:
		return withdrawalUnconfirmed
	}
}

// ExpectWithdrawal says that this run is to withdraw an invitation, so that another at its address need not wait for it.
func (a *Administrators) ExpectWithdrawal(ucOid string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.withdrawing[ucOid] = true
}

// invitationsToWithdraw counts the invitations at the row's address. Citrix chooses which of them
// a withdrawal takes, so it is an error if one is someone else's and is meant to stay.
func (a *Administrators) invitationsToWithdraw(ctx context.Context, row Administrator) (int, error) {
	a.ExpectWithdrawal(row.UcOid)
	current, err := a.roster.Get(ctx)
	if err != nil {
		return 0, err
	}
	others := slices.DeleteFunc(current.with(row.Email), func(other Administrator) bool {
		return other.Status == Active || other.undecided || other.UcOid == row.UcOid || !strings.EqualFold(other.Email, row.Email)
	})

	// Another resource of this run may be about to withdraw the other.
	var staying int
	allGo, err := rest.Await(ctx, a.rest.Clock, func(context.Context) (bool, error) {
		a.mu.Lock()
		defer a.mu.Unlock()
		staying = slices.IndexFunc(others, func(other Administrator) bool { return !a.withdrawing[other.UcOid] && !row.Person().isInvitedBy(other) })
		return staying < 0, nil
	})
	if err == nil && !allGo {
		err = &AmbiguousInvitationError{Invitation: row, Other: others[staying]}
	}
	return len(others) + 1, err
}
