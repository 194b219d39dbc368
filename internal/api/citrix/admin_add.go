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

// ErrAddedTwice is an attempt to add someone whom this run adds already.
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

// Add adds a group, or invites a user. It never takes over an existing row.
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
		if existing, _ := a.matchIn(ctx, a.roster.Fresh, who); existing.Found() {
			err = &ExistsError{existing.Administrator}
		}
	}
	if err != nil {
		return Administrator{}, err
	}

	// The reply may leave out the external IDs, which later look-ups go by.
	row.Email = cmp.Or(row.Email, who.Email)
	row.ExternalUserID = cmp.Or(row.ExternalUserID, who.ExternalUserID)
	a.roster.Update(ctx, func(current *roster) *roster { return current.put(row) })
	row, _ = a.decide(ctx, row) // they exist whatever comes of this, and the next read asks again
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
		Settle: func(ctx context.Context) (bool, error) {
			match, err := a.matchIn(ctx, a.roster.Fresh, who)
			// A row with other access, or for another account, is someone else's work.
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

// reserve keeps two resources from adding, and then both adopting, one administrator.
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
