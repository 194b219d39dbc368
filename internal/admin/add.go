package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Declaration is who should be an administrator, and with what access.
type Declaration struct {
	// Person has no IDs of Citrix's, and no status.
	Person
	FirstName, LastName string
	AccessType          string
	Policies            []policy.Entry
	// ApplyBefore, unless it is zero, is the time from which nothing may be written for them.
	ApplyBefore time.Time
}

// ErrTooLate means that the time for a write has passed.
var ErrTooLate = errors.New("nothing was written")

// CheckInTime returns ErrTooLate from ApplyBefore on. Each write checks it after its last wait.
func (d Declaration) CheckInTime(now time.Time) error {
	if d.ApplyBefore.IsZero() || now.Before(d.ApplyBefore) {
		return nil
	}
	return fmt.Errorf("the access of %s was to be applied before %s. It is now %s, so %w",
		d.Person, d.ApplyBefore.Format(time.RFC3339), now.In(d.ApplyBefore.Location()).Format(time.RFC3339), ErrTooLate)
}

// ErrAddedTwice means that this run has already added the administrator, or is adding them now.
var ErrAddedTwice = errors.New("they are being added twice")

// ExistsError is an attempt to add someone who was an administrator before this run.
type ExistsError struct{ Existing Row }

func (e *ExistsError) Error() string { return e.Existing.String() + " is already an administrator" }

// Add adds a group, or invites a user. If they already have a row, it returns an error and leaves the row as it is.
func (c *Customer) Add(ctx context.Context, wanted Declaration) (Result, error) {
	policies, err := c.policiesToSend(ctx, wanted.Policies, citrix.Access{})
	if err != nil {
		return Result{}, err
	}
	return c.add(ctx, wanted, policies)
}

func (c *Customer) add(ctx context.Context, wanted Declaration, policies []citrix.Policy) (Result, error) {
	release, err := c.reserve(wanted.Person)
	if err != nil {
		return Result{}, err
	}
	defer release()

	switch existing, err := c.MatchInCachedList(ctx, wanted.Person); {
	case err != nil:
		return Result{}, err
	case c.wasAddedInThisRun(existing.Row):
		return Result{}, fmt.Errorf("%s: %w", wanted, ErrAddedTwice)
	case existing.Found():
		return Result{}, &ExistsError{existing.Row}
	}

	row, err := c.create(ctx, wanted, policies)
	if rest.HasStatus(err, http.StatusConflict) {
		if existing, _ := c.matchIn(ctx, c.list.Fresh, wanted.Person); existing.Found() {
			err = &ExistsError{existing.Row}
		}
	}
	if err != nil {
		return Result{}, err
	}

	// The reply may leave out the e-mail address and the external ID, which later look-ups need.
	row.Email, row.ExternalUserID = cmp.Or(row.Email, wanted.Email), cmp.Or(row.ExternalUserID, wanted.ExternalUserID)
	c.putWrittenRow(row)
	row, _ = c.ResolveStatus(ctx, row) // the person is added either way, and the next read tries again
	c.mu.Lock()
	defer c.mu.Unlock()
	c.added[row.UcOid] = row.UcOid != ""
	return Result{Row: row, Outcome: NewRow, Managed: Managed{Person: row.Person, Added: c.clock.Now()}}, nil
}

func (c *Customer) create(ctx context.Context, wanted Declaration, policies []citrix.Policy) (Row, error) {
	if err := wanted.CheckInTime(c.clock.Now()); err != nil {
		return Row{}, err
	}
	request := citrix.NewAdministrator{
		Type: wanted.Type, ProviderType: wanted.ProviderType, Email: wanted.Email,
		ExternalProviderID: wanted.ExternalProviderID, ExternalUserID: wanted.ExternalUserID,
		FirstName: wanted.FirstName, LastName: wanted.LastName, DisplayName: wanted.DisplayName,
		AccessType: wanted.AccessType, Policies: policies,
	}
	var readBack Match
	reply, err := c.api.Create(ctx, wanted.String(), request, func(ctx context.Context) (bool, error) {
		match, err := c.matchIn(ctx, c.list.Fresh, wanted.Person)
		if match.Found() && wanted.couldHaveCreated(match.Row) {
			readBack = match
		}
		return readBack.Found(), err
	})
	if readBack.Found() {
		return readBack.Row, err
	}
	return newRow(reply), err
}

// couldHaveCreated is false for a row with other access, or of another account.
func (d Declaration) couldHaveCreated(row Row) bool {
	isOtherAccount := d.ExternalUserID != "" && d.isOtherAccountThan(row)
	return row.AccessType == d.AccessType && slices.Contains(row.ProviderTypes(), d.ProviderType) && !isOtherAccount
}

func (c *Customer) wasAddedInThisRun(row Row) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.added[row.UcOid]
}

// reserve prevents two concurrent additions of one person. After a lost reply, each could otherwise take the same row
// for its own.
func (c *Customer) reserve(who Person) (release func(), err error) {
	keys := who.UniqueKeys()
	c.mu.Lock()
	defer c.mu.Unlock()
	if slices.ContainsFunc(keys, func(key string) bool { return c.adding[key] }) {
		return nil, fmt.Errorf("%s: %w", who, ErrAddedTwice)
	}
	for _, key := range keys {
		c.adding[key] = true
	}
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		for _, key := range keys {
			delete(c.adding, key)
		}
	}, nil
}
