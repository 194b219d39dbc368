package admin

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// callWithID makes a call that needs the administrator's ID. For Google users, Citrix's documentation says to use
// the user ID and its OpenAPI spec says the ucOid, so both are tried.
func callWithID(who Person, call func(citrix.Target) error) error {
	err := call(citrix.Target{ID: cmp.Or(who.AdminID(), who.UcOid), Name: who.String()})
	hasSecondID := who.Type == citrix.User && who.ProviderType == citrix.Google && who.UserID != ""
	if hasSecondID && rest.HasStatus(err, http.StatusNotFound) {
		return call(citrix.Target{ID: who.UcOid, Name: who.String()})
	}
	return err
}

// ReadAccess reads the access of an active administrator.
func (c *Customer) ReadAccess(ctx context.Context, who Person) (access citrix.Access, err error) {
	err = callWithID(who, func(target citrix.Target) (err error) {
		access, err = c.api.Access(ctx, target)
		return err
	})
	return access, err
}

// withAccess fills in the Access of a row. It returns ErrGone for someone who has left since the list was read.
func (c *Customer) withAccess(ctx context.Context, row Row) (Row, error) {
	access, err := c.ReadAccess(ctx, row.Person)
	if rest.IsPermanent(err) {
		who := row.byIDsAlone()
		if _, listErr := c.list.GetIf(ctx, func(current *snapshot) bool { return !current.match(who).Found() }); listErr == nil {
			if _, findErr := c.FindOrConfirmGone(ctx, who, false); errors.Is(findErr, ErrGone) {
				return row, findErr
			}
		}
	}
	if err == nil {
		row.Access = &access
	}
	return row, err
}

// maxAccessReaders is how many administrators' access is read at a time. Each 429 ends one reader, down to the last.
const maxAccessReaders = 10

// WithCustomAccess reads the Access of those rows that are active and Custom. It leaves out whoever has left since the
// list was read.
func (c *Customer) WithCustomAccess(ctx context.Context, rows []Row) ([]Row, error) {
	rows = slices.Clone(rows)
	unread := make(chan *Row, len(rows))
	for i, row := range rows {
		if row.hasReadablePolicies() {
			unread <- &rows[i]
		}
	}
	close(unread)

	readers, ctx := errgroup.WithContext(ctx)
	throttledBefore := c.api.TimesThrottled()
	for reader := range maxAccessReaders {
		readers.Go(func() (err error) {
			for row := range unread {
				if *row, err = c.withAccess(ctx, *row); err != nil && !errors.Is(err, ErrGone) {
					return err
				}
				if reader > 0 && reader >= maxAccessReaders-(c.api.TimesThrottled()-throttledBefore) {
					break
				}
			}
			return nil
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(rows, func(row Row) bool { return row.hasReadablePolicies() && row.Access == nil }), nil
}
