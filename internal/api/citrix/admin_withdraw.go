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

// Withdraw withdraws an invitation, and any other invitation to the same person at the same address. It returns
// the row that the person has afterwards, if any, which usually means that they have just accepted.
func (a *Administrators) Withdraw(ctx context.Context, row Administrator) (Match, error) {
	count, err := a.invitationsToWithdraw(ctx, row)
	if err != nil {
		return Match{}, err
	}

	// The request has only an e-mail address, and Citrix may withdraw just one invitation for each request.
	withdrawn := true
	for i := 0; i < count && withdrawn && err == nil; i++ {
		withdrawn = false
		err = a.rest.Do(ctx, rest.Request{
			Operation: "withdraw the invitation of " + row.String(), Method: http.MethodDelete,
			URL: rest.Join(a.url, "invitations"), Query: url.Values{"email": {row.Email}}, Reply: &withdrawn, MayBeEmpty: true,
			TookEffect: a.checkGone(row),
		})
	}

	switch classifyWithdrawal(err, withdrawn, count) {
	case withdrawalFailed:
		return Match{}, err
	case withdrawalConfirmed:
		a.removeFromCache(ctx, row)
		ctx, end := rest.WithReadBack(ctx)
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

// ExpectWithdrawal records that this run will withdraw an invitation. That allows Withdraw to proceed with another
// invitation to the same address.
func (a *Administrators) ExpectWithdrawal(ucOid string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.withdrawing[ucOid] = true
}

// invitationsToWithdraw counts the invitations to the row's address. Citrix chooses which of them a request
// withdraws, so it is an error if one of them is for someone else and this run will not withdraw it too.
func (a *Administrators) invitationsToWithdraw(ctx context.Context, row Administrator) (int, error) {
	a.ExpectWithdrawal(row.UcOid)
	current, err := a.list.Get(ctx)
	if err != nil {
		return 0, err
	}
	others := slices.DeleteFunc(current.lookUp(row.Email), func(other Administrator) bool {
		return other.Status == Active || other.statusUnknown || other.UcOid == row.UcOid || !strings.EqualFold(other.Email, row.Email)
	})

	// Wait a few seconds, because a concurrent caller may be about to withdraw the other invitation.
	var kept int
	allWithdrawn, err := rest.Poll(ctx, a.rest.Clock, func(context.Context) (bool, error) {
		a.mu.Lock()
		defer a.mu.Unlock()
		kept = slices.IndexFunc(others, func(other Administrator) bool {
			return !a.withdrawing[other.UcOid] && !row.Person().hasInvitation(other)
		})
		return kept < 0, nil
	})
	if err == nil && !allWithdrawn {
		err = &AmbiguousInvitationError{Invitation: row, Other: others[kept]}
	}
	return len(others) + 1, err
}
