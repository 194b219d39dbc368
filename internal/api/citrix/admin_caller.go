package citrix

import (
	"context"
	"errors"
)

// ErrLockout means that a change would take access away from the credentials in use.
var ErrLockout = errors.New("the credentials in use belong to this administrator")

// CheckNotCaller returns ErrLockout if the credentials in use are the administrator's.
func (a *Administrators) CheckNotCaller(ctx context.Context, who Identity) error {
	caller, err := a.CallerID(ctx)
	if who.HasID(caller) {
		return ErrLockout
	}
	return err
}

// CallerID returns the user ID that the token names, or "" if it names none.
func (a *Administrators) CallerID(ctx context.Context) (string, error) {
	token, err := a.rest.Token(ctx)
	return token.Claim("user_id"), err
}
