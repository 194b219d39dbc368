package doctor

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const administratorReplies = "citrix.administrators"

func (c *citrixChecks) withRows(id string, run func(context.Context) finding) step {
	return c.withToken(id, needing("the list of administrators", func() bool { return c.rowsErr == nil }, run))
}

func (c *citrixChecks) listAdministrators(ctx context.Context) finding {
	c.recordReplies(administratorReplies, func() { c.rows, c.rowsErr = c.admins.AllRowsWithGuessedStatus(ctx) })
	if c.rowsErr != nil {
		return newFailure(c.rowsErr)
	}
	return newOK("Administrators listed: %d.", len(c.rows))
}

func (c *citrixChecks) checkTokenCaller(ctx context.Context) finding {
	c.caller, _ = c.admins.CallerID(ctx) // cannot fail, as the token is cached
	if !slices.ContainsFunc(c.rows, c.isCaller) {
		return newDifference("The token names nobody in the list, so the provider cannot keep its credentials from being locked out. Take care not to remove their access.")
	}
	return newOK("The token names an administrator, whom the provider will not remove.")
}

func (c *citrixChecks) isCaller(row admin.Row) bool {
	return row.HasID(c.caller)
}

func (c *citrixChecks) checkKinds(context.Context) finding {
	unknownKinds := firstMatching(c.rows, len(c.rows), func(row admin.Row) bool {
		return !row.IsManageable() && row.Type != citrix.ServicePrincipal || !slices.Contains(append(citrix.AccessTypes(), citrix.Reinvite), row.AccessType)
	})
	if len(unknownKinds) > 0 {
		return newDifference("Rows of a kind that the spec lacks: %d. The data source lists them, and the resource cannot manage them.", len(unknownKinds))
	}
	return newOK("Every row is of a kind in Citrix's spec.")
}

func (c *citrixChecks) checkUser(ctx context.Context) finding {
	users := firstMatching(c.rows, 1, func(row admin.Row) bool { return row.Type == citrix.User && row.UserID != "" })
	if users == nil {
		return newUnchecked("No user has an ID.")
	}
	_, err := c.admins.RequestUser(ctx, users[0].UserID)
	if errors.Is(err, admin.ErrGone) {
		return finding{Failed, "A listed user is not found by their ID, so the provider has only the list to tell who is gone. Please report this."}
	}
	if err != nil {
		return newFailure(err)
	}
	return newOK("A user is found by their ID.")
}

func (c *citrixChecks) checkUnknownUser(ctx context.Context) finding {
	var err error
	replies := c.recordReplies(administratorReplies, func() { _, err = c.admins.RequestUser(ctx, "0000000000000000001") })
	switch {
	case replies == nil || err == nil:
		return newUnchecked("No answer came that tells.")
	case !errors.Is(err, admin.ErrGone):
		return newDifference("%s A user who was removed in the console then gives an error at refresh. Delete their block or key, and run `terraform state rm 'ADDRESS'`.", describeError(err))
	case replies[len(replies)-1].Status != http.StatusNotFound:
		return newDifference("An unknown user is answered %d, not 404. The provider takes that too.", replies[len(replies)-1].Status)
	default:
		return newOK("An unknown user is answered 404.")
	}
}

func isGoogleUser(row admin.Row) bool {
	return row.Type == citrix.User && row.ProviderType == citrix.Google
}

func (c *citrixChecks) checkGoogleID(ctx context.Context) finding {
	// It takes a request to find out the status of a Google user whose row does not show it. Two such users are enough.
	asked := 0
	for i, row := range c.rows {
		if isGoogleUser(row) && row.Status == admin.Pending && asked < 2 {
			var err error
			if c.rows[i], err = c.admins.ResolveStatus(ctx, row); err != nil {
				return newFailure(err)
			}
			asked++
		}
	}

	active := firstMatching(c.rows, len(c.rows), func(row admin.Row) bool { return isGoogleUser(row) && row.IsActive() })
	switch {
	case active == nil:
		return newUnchecked("No Google user is active.")
	case slices.ContainsFunc(active, func(row admin.Row) bool { return row.UserID == "" }):
		return newDifference("A Google user is active with no user ID. The provider addresses them by ucOid, and their user_id stays null.")
	default:
		return newOK("Active Google users have a user ID.")
	}
}

func (c *citrixChecks) checkGoogleAddress(ctx context.Context) finding {
	users := firstMatching(c.rows, 1, func(row admin.Row) bool {
		return isGoogleUser(row) && row.UserID != "" && row.IsActive()
	})
	if users == nil {
		return newUnchecked("No Google user has a user ID.")
	}
	var err error
	replies := c.recordReplies(accessReplies, func() { _, err = c.admins.ReadAccess(ctx, users[0].Person) })
	switch {
	case err != nil:
		return newFailure(err)
	case slices.ContainsFunc(replies, func(reply rest.Reply) bool { return reply.Status == http.StatusNotFound }):
		return newDifference("Google users are addressed by ucOid. The provider tries that second, which costs one more request.")
	default:
		return newOK("Google users are addressed by user ID.")
	}
}

func (c *citrixChecks) checkPending(context.Context) finding {
	type row struct {
		Type, ProviderType, UserID string
		Pending                    bool
	}
	rows := itemsOf[row](c.replies[administratorReplies])
	fromDirectory := func(r row) bool {
		return strings.EqualFold(r.Type, citrix.User) && (strings.EqualFold(r.ProviderType, citrix.AzureAd) || strings.EqualFold(r.ProviderType, citrix.Google))
	}
	switch {
	case slices.ContainsFunc(rows, func(r row) bool { return fromDirectory(r) && r.Pending }):
		return newDifference("An invited Azure AD or Google user has the pending flag. The provider goes by it, and nothing need be set.")
	case slices.ContainsFunc(c.rows, func(r admin.Row) bool {
		return r.IsManageable() && r.ProviderType != citrix.CitrixSts && !r.IsActive()
	}):
		return newOK("An invited Azure AD or Google user has no user ID and no pending flag.")
	default:
		return newUnchecked("No Azure AD or Google user is invited.")
	}
}
