package citrix

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Administrators makes the requests of the administrators API.
type Administrators struct {
	rest *rest.Client
	url  string
}

// Target is the administrator whom a request is about. Name is only for messages.
type Target struct{ ID, Name string }

// TookEffect reads the service, to find out whether a write that reported a failure was carried out anyway.
type TookEffect = func(context.Context) (bool, error)

// ErrEmptyList means that Citrix returned no administrators, which cannot be correct.
var ErrEmptyList = errors.New("the list of administrators came back empty, though every customer has at least one")

// List reads every page of the list.
func (a *Administrators) List(ctx context.Context) ([]Administrator, error) {
	rows, err := rest.AllPages(func(token string) ([]Administrator, string, error) {
		query := url.Values{}
		if token != "" {
			query.Set("requestContinuation", token)
		}
		page, err := a.readPage(ctx, query)
		return page.Items.List, page.ContinuationToken, err
	})
	if err == nil && len(rows) == 0 {
		err = ErrEmptyList
	}
	return rows, err
}

// ListByUserID asks for the active user with this ID. Citrix may answer 404 or 400 if there is none.
func (a *Administrators) ListByUserID(ctx context.Context, userID string) ([]Administrator, error) {
	page, err := a.readPage(ctx, url.Values{"id": {userID}})
	return page.Items.List, err
}

type administratorPage struct {
	Items             rest.Items[Administrator] `json:"items"`
	ContinuationToken string                    `json:"continuationToken"`
}

func (p *administratorPage) Check() error {
	if !p.Items.Present {
		return errNoItems
	}
	return nil
}

func (a *Administrators) readPage(ctx context.Context, query url.Values) (administratorPage, error) {
	var page administratorPage
	// Citrix's documentation has no trailing slash, but its own client, which is known to work, sends one.
	err := a.rest.Do(ctx, rest.Request{Operation: "list the administrators", Method: http.MethodGet, URL: a.url + "/", Query: query, Reply: &page})
	return page, err
}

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

type createdRow struct{ Administrator }

func (r *createdRow) Check() error {
	if r.UcOid == "" && r.UserID == "" {
		return errors.New("it holds no ID")
	}
	return nil
}

// Create adds a group, or invites a user. If tookEffect returns true, the result is not to be used.
func (a *Administrators) Create(ctx context.Context, name string, wanted NewAdministrator, tookEffect TookEffect) (Administrator, error) {
	var reply createdRow
	err := a.rest.Do(ctx, rest.Request{
		Operation: "add " + name, Method: http.MethodPost, URL: rest.Join(a.url, "$create"),
		JSON: wanted, Reply: &reply, Unique: true, TookEffect: tookEffect,
	})
	return reply.Administrator, err
}

// Access reads the access of an active administrator.
func (a *Administrators) Access(ctx context.Context, who Target) (Access, error) {
	var access Access
	err := a.rest.Do(ctx, rest.Request{
		Operation: "read the access of " + who.Name, Method: http.MethodGet, URL: rest.Join(a.url, who.ID, "access"), Reply: &access,
	})
	return access, err
}

// SetAccess writes the access of an active administrator.
func (a *Administrators) SetAccess(ctx context.Context, who Target, access Access, tookEffect TookEffect) error {
	return a.rest.Do(ctx, rest.Request{
		Operation: "change the access of " + who.Name, Method: http.MethodPut,
		URL: rest.Join(a.url, "access"), Query: url.Values{"id": {who.ID}}, JSON: access, TookEffect: tookEffect,
	})
}

// Delete removes an active administrator.
func (a *Administrators) Delete(ctx context.Context, who Target, tookEffect TookEffect) error {
	return a.rest.Do(ctx, rest.Request{
		Operation: "remove " + who.Name, Method: http.MethodDelete, URL: rest.Join(a.url, who.ID), TookEffect: tookEffect,
	})
}

// DeleteInvitation withdraws an invitation to the address, and reports whether Citrix said that it withdrew one.
func (a *Administrators) DeleteInvitation(ctx context.Context, email string, tookEffect TookEffect) (withdrawn bool, err error) {
	err = a.rest.Do(ctx, rest.Request{
		Operation: "withdraw the invitation of " + email, Method: http.MethodDelete,
		URL: rest.Join(a.url, "invitations"), Query: url.Values{"email": {email}}, Reply: &withdrawn, MayBeEmpty: true,
		TookEffect: tookEffect,
	})
	return withdrawn, err
}

// CallerID returns the user ID that the token names, or "" if it names none.
func (a *Administrators) CallerID(ctx context.Context) (string, error) {
	token, err := a.rest.Token(ctx)
	return token.Claim("user_id"), err
}

// TimesThrottled returns how many of the customer's replies so far were a 429.
func (a *Administrators) TimesThrottled() int { return a.rest.TimesThrottled() }
