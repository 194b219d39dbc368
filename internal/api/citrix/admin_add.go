package citrix

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/api/rest"
)

// NewAdministrator is an administrator to add.
type NewAdministrator struct {
	Type               string   `json:"type"`
	ProviderType       string   `json:"providerType"`
	AccessType         string   `json:"accessType"`
	Email              string   `json:"email,omitempty"`
	FirstName          string   `json:"firstName,omitempty"`
	LastName           string   `json:"lastName,omitempty"`
	DisplayName        string   `json:"displayName,omitempty"`
	ExternalProviderID string   `json:"externalProviderId,omitempty"`
	ExternalUserID     string   `json:"externalUserId,omitempty"`
	Policies           []Policy `json:"policies,omitempty"`
}

func (n NewAdministrator) person() Person {
	return Person{Invited: true, Identity: Identity{
		Type: n.Type, ProviderType: n.ProviderType, Email: n.Email, ExternalProviderID: n.ExternalProviderID, ExternalUserID: n.ExternalUserID,
	}}
}

// ErrAddedTwice means that this run has already added the administrator, or is adding them now.
var ErrAddedTwice = errors.New("they are being added twice")

// ExistsError is an attempt to add someone who was an administrator before this run.
type ExistsError struct {
	Existing Administrator
}

func (e *ExistsError) Error() string { return e.Existing.String() + " is already an administrator" }

// AddedInThisRun reports whether this client made the row.
func (a *Administrators) AddedInThisRun(row Administrator) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.added[row.UcOid]
}

// Add adds a group, or invites a user. If they already have a row, it returns an error and leaves the row as it
// is.
func (a *Administrators) Add(ctx context.Context, wanted NewAdministrator) (Administrator, error) {
	who := wanted.person()
	release, err := a.reserve(who)
	if err != nil {
		return Administrator{}, err
	}
	defer release()

	existing, err := a.Listed(ctx, who)
	switch {
	case err != nil:
		return Administrator{}, err
	case a.AddedInThisRun(existing.Administrator):
		return Administrator{}, fmt.Errorf("%s: %w", who, ErrAddedTwice)
	case existing.Found():
		return Administrator{}, &ExistsError{existing.Administrator}
	}

	row, err := a.create(ctx, wanted)
	if rest.HasStatus(err, http.StatusConflict) {
		if existing, _ := a.matchIn(ctx, a.list.Fresh, who); existing.Found() {
			err = &ExistsError{existing.Administrator}
		}
	}
	if err != nil {
		return Administrator{}, err
	}

	// The reply may leave out the e-mail address and the external ID, which later look-ups need.
	row.Email = cmp.Or(row.Email, who.Email)
	row.ExternalUserID = cmp.Or(row.ExternalUserID, who.ExternalUserID)
	a.list.Update(ctx, func(current *adminIndex) *adminIndex { return current.put(row) })
	row, _ = a.resolveStatus(ctx, row) // the Add has succeeded either way, and the next read tries again
	a.mu.Lock()
	defer a.mu.Unlock()
	a.added[row.UcOid] = row.UcOid != ""
	return row, nil
}

type createdRow struct{ Administrator }

func (r *createdRow) Check() error {
	if r.UcOid == "" && r.UserID == "" {
		return errors.New("it holds no ID")
	}
	return nil
}

func (a *Administrators) create(ctx context.Context, wanted NewAdministrator) (Administrator, error) {
	who := wanted.person()
	var reply createdRow
	err := a.rest.Do(ctx, rest.Request{
		Operation: "add " + who.String(), Method: http.MethodPost, URL: rest.Join(a.url, "$create"),
		JSON: wanted, Reply: &reply, Unique: true,
		TookEffect: func(ctx context.Context) (bool, error) {
			match, err := a.matchIn(ctx, a.list.Fresh, who)
			// A row with different access, or for a different account, was not created by this request.
			if !match.Found() || match.AccessType != wanted.AccessType || !slices.Contains(match.ProviderTypes(), who.ProviderType) ||
				who.ExternalUserID != "" && who.isOtherAccountThan(match.Administrator) {
				return false, err
			}
			reply.Administrator = match.Administrator
			return true, nil
		},
	})
	return reply.Administrator, err
}

// reserve prevents two concurrent Adds of one administrator. After a lost reply, each could otherwise take the
// same row for its own.
func (a *Administrators) reserve(who Person) (release func(), err error) {
	keys := who.UniqueKeys()
	a.mu.Lock()
	defer a.mu.Unlock()
	if slices.ContainsFunc(keys, func(key string) bool { return a.adding[key] }) {
		return nil, fmt.Errorf("%s: %w", who, ErrAddedTwice)
	}
	for _, key := range keys {
		a.adding[key] = true
	}
	return func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		for _, key := range keys {
			delete(a.adding, key)
		}
	}, nil
}
