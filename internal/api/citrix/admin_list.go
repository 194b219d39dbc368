package citrix

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrEmptyList means that Citrix returned no administrators, which cannot be correct.
var ErrEmptyList = errors.New("the list of administrators came back empty, though every customer has at least one")

// List returns every row, of whatever kind.
func (a *Administrators) List(ctx context.Context) ([]Administrator, error) {
	rows, err := a.Rows(ctx)
	if err != nil {
		return nil, err
	}
	return a.resolveStatuses(ctx, rows)
}

// Rows is like List, but makes no request to resolve an unknown status, so an active Google user may show as
// pending.
func (a *Administrators) Rows(ctx context.Context) ([]Administrator, error) {
	current, err := a.list.Get(ctx)
	if err != nil {
		return nil, err
	}
	return current.all(), nil
}

// resolveStatus finds out the status of a row that does not show it. It tries to read the user's access, which
// works only for an active user.
func (a *Administrators) resolveStatus(ctx context.Context, row Administrator) (Administrator, error) {
	if !row.statusUnknown {
		return row, nil
	}
	if _, err := a.Access(ctx, row); err == nil {
		row.Status = Active
	} else if !rest.IsPermanent(err) {
		return row, err
	}
	row.statusUnknown = false
	a.list.Update(ctx, func(current *adminIndex) *adminIndex { return current.put(row) })
	return row, nil
}

func (a *Administrators) resolveStatuses(ctx context.Context, rows []Administrator) (_ []Administrator, err error) {
	for i := range rows {
		if rows[i], err = a.resolveStatus(ctx, rows[i]); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// User asks for one active user, and returns ErrNoAdministrator if there is none.
func (a *Administrators) User(ctx context.Context, userID string) (Administrator, error) {
	if userID == "" {
		return Administrator{}, ErrNoAdministrator
	}
	page, err := a.readPage(ctx, url.Values{"id": {userID}})
	if err != nil && !rest.HasStatus(err, http.StatusNotFound, http.StatusBadRequest) {
		return Administrator{}, err
	}
	for _, row := range page.Items.List {
		if strings.EqualFold(row.UserID, userID) {
			return row, nil
		}
	}
	return Administrator{}, ErrNoAdministrator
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

func (a *Administrators) readList(ctx context.Context, previous *adminIndex) (*adminIndex, error) {
	rows, err := rest.AllPages(func(token string) ([]Administrator, string, error) {
		query := url.Values{}
		if token != "" {
			query.Set("requestContinuation", token)
		}
		page, err := a.readPage(ctx, query)
		return page.Items.List, page.ContinuationToken, err
	})
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, ErrEmptyList
	}
	return newAdminIndex(rows, previous), nil
}
