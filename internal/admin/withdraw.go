package admin

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// InvitationRemainsError means that Citrix still lists an invitation after it was withdrawn.
type InvitationRemainsError struct {
	Invitation Row
}

func (e *InvitationRemainsError) Error() string {
	return fmt.Sprintf("an invitation to %s is still listed after it was withdrawn", e.Invitation)
}

// AmbiguousInvitationError means that an invitation was not withdrawn, because the API
// selects invitations by e-mail address and someone else's has the same address.
type AmbiguousInvitationError struct {
	Invitation, Other Row
}

func (e *AmbiguousInvitationError) Error() string {
	return fmt.Sprintf("%s also has an invitation for another account (%s), and Citrix's API might withdraw that one instead", e.Invitation.Email, e.Other.UcOid)
}

// withdraw withdraws an invitation, and any other invitation to the same person at the same address. It returns
// the row that the person has afterwards, if any, which usually means that they have just accepted.
func (c *Customer) withdraw(ctx context.Context, row Row) (Match, error) {
	count, err := c.invitationsToWithdraw(ctx, row)
	if err != nil {
		return Match{}, err
	}

	// The request has only an e-mail address, and Citrix may withdraw just one invitation for each request.
	withdrawn := true
	for i := 0; i < count && withdrawn && err == nil; i++ {
		withdrawn, err = c.api.DeleteInvitation(ctx, row.Email, c.checkGone(row))
	}

	switch classifyWithdrawal(err, withdrawn, count) {
	case withdrawalFailed:
		return Match{}, err
	case withdrawalConfirmed:
		c.list.edit(removeRow, row)
		ctx, end := rest.WithReadBack(ctx)
		defer end()
		return c.MatchInCachedList(ctx, row.Person)
	default:
		remaining, listErr := c.recheck(ctx, row)
		if remaining.Found() && !remaining.IsActive() && err != nil {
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

// expectWithdrawal records that this run will withdraw an invitation. That allows withdraw to proceed with another
// invitation to the same address.
func (c *Customer) expectWithdrawal(ucOid string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.withdrawing[ucOid] = true
}

// invitationsToWithdraw counts the invitations to the row's address. Citrix chooses which of them a request
// withdraws, so it is an error if one of them is for someone else and this run will not withdraw it too.
func (c *Customer) invitationsToWithdraw(ctx context.Context, row Row) (int, error) {
	c.expectWithdrawal(row.UcOid)
	current, err := c.list.Get(ctx)
	if err != nil {
		return 0, err
	}
	others := slices.DeleteFunc(current.withIdentifier(row.Email), func(other Row) bool {
		return other.IsActive() || other.isStatusGuessed || other.UcOid == row.UcOid || !strings.EqualFold(other.Email, row.Email)
	})

	// Wait a few seconds, because a concurrent caller may be about to withdraw the other invitation.
	var kept int
	allWithdrawn, err := rest.Poll(ctx, c.clock, func(context.Context) (bool, error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		kept = slices.IndexFunc(others, func(other Row) bool {
			return !c.withdrawing[other.UcOid] && !row.hasInvitation(other)
		})
		return kept < 0, nil
	})
	if err == nil && !allWithdrawn {
		err = &AmbiguousInvitationError{Invitation: row, Other: others[kept]}
	}
	return len(others) + 1, err
}
