package citrix

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrLockout is a change that would shut out the credentials in use.
var ErrLockout = errors.New("the provider's credentials belong to this administrator")

// CheckNotCaller returns ErrLockout if the credentials in use are the administrator's.
func (a *Administrators) CheckNotCaller(ctx context.Context, who Identity) error {
	caller, err := a.callerID(ctx)
	if caller != "" && (strings.EqualFold(caller, who.UserID) || strings.EqualFold(caller, who.UcOid)) {
		return ErrLockout
	}
	return err
}

func (a *Administrators) callerID(ctx context.Context) (string, error) {
	token, err := a.rest.Token(ctx)
	return token.Claim("user_id"), err
}

// Remove takes away an administrator or their invitation, whichever there is
// by now. It succeeds only when neither is left.
func (a *Administrators) Remove(ctx context.Context, row Administrator) error {
	a.mu.Lock()
	takenOver := a.added[row.UcOid]
	a.mu.Unlock()
	if takenOver {
		// The old row was gone, and another resource has since added this one.
		return nil
	}

	if row.Status != Active {
		remaining, remains, err := a.Withdraw(ctx, row)
		if err != nil || !remains {
			return err
		}
		row = remaining
	}
	if err := a.CheckNotCaller(ctx, row.Identity); err != nil {
		return err
	}

	err := byID(row, func(id string) error {
		return a.rest.Do(ctx, rest.Request{Operation: "remove " + row.String(), Method: http.MethodDelete, URL: rest.Join(a.url, id)})
	})
	if rest.Refused(err, http.StatusNotFound) {
		_, remains, listErr := a.recheck(ctx, row)
		if remains {
			return fmt.Errorf("%s is still listed as an administrator. %w", row, err)
		}
		return listErr
	}
	if err == nil {
		a.forget(ctx, row)
	}
	return err
}

// Withdraw takes back an invitation. If there was none to take back, it
// returns the row that remains, if any: most likely they have just accepted.
func (a *Administrators) Withdraw(ctx context.Context, row Administrator) (Administrator, bool, error) {
	var withdrawn bool
	err := a.rest.Do(ctx, rest.Request{
		Operation: "withdraw the invitation of " + row.String(), Method: http.MethodDelete,
		URL: rest.Join(a.url, "invitations"), Query: url.Values{"email": {row.Email}}, Reply: &withdrawn, MayBeEmpty: true,
	})
	if err != nil && !rest.Refused(err, http.StatusNotFound, http.StatusBadRequest, http.StatusConflict) {
		return Administrator{}, false, err
	}
	if withdrawn {
		a.forget(ctx, row)
		return Administrator{}, false, nil
	}

	remaining, remains, listErr := a.recheck(ctx, row)
	if remains && remaining.Status != Active && err != nil {
		return Administrator{}, false, err
	}
	return remaining, remains, listErr
}

// recheck looks for a row anew, after a delete that found nothing to delete.
func (a *Administrators) recheck(ctx context.Context, row Administrator) (Administrator, bool, error) {
	remaining, found, err := findIn(ctx, a.roster.Fresh, row.Identity)
	if found || err != nil {
		return remaining, found, err
	}
	return findIn(ctx, a.roster.Fresh, row.Identity) // one list can skip a row
}

func (a *Administrators) forget(ctx context.Context, row Administrator) {
	a.roster.Update(ctx, func(current *roster) *roster { return current.remove(row) })
}

// byID makes a call that addresses an administrator. For Google users,
// Citrix's page says to use the user ID and its spec the ucOid, so both are tried.
func byID(row Administrator, call func(id string) error) error {
	if row.AdminID() == "" {
		return call(row.UcOid)
	}
	err := call(row.AdminID())
	if row.Type == User && row.ProviderType == Google && rest.Refused(err, http.StatusNotFound) {
		return call(row.UcOid)
	}
	return err
}
