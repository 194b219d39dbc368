package admin_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
)

// userRow is an active user. An account is an external ID in the directory "d".
func userRow(ucOid, providerType, email, account string) admin.Row {
	row := admin.Row{Person: admin.Person{
		Status: admin.Active, UcOid: ucOid, UserID: "user-" + ucOid, Type: citrix.User, ProviderType: providerType, Email: email, ExternalUserID: account,
	}}
	if account != "" {
		row.ExternalProviderID = "d"
	}
	return row
}

func invitationRow(ucOid, providerType, email, account string) admin.Row {
	row := userRow(ucOid, providerType, email, account)
	row.Status, row.UserID = admin.Pending, ""
	return row
}

func edited(row admin.Row, edit func(*admin.Row)) admin.Row {
	edit(&row)
	return row
}

func TestPerson_matchFindsTheirRow(t *testing.T) {
	t.Parallel()
	const kim, other = "kim@example.com", "other@example.com"
	const sts, azure, google = citrix.CitrixSts, citrix.AzureAd, citrix.Google
	type rows = []admin.Row
	citrixUser, azureUser, invited := userRow("old", sts, kim, ""), userRow("old", azure, kim, "kim"), invitationRow("old", sts, kim, "")

	// The row to find comes last.
	for name, c := range map[string]struct {
		last     admin.Row
		rows     rows
		evidence admin.Evidence
	}{
		"by ucOid, in any case, though another has the address": {citrixUser, rows{userRow("heir", sts, kim, ""), userRow("OLD", sts, other, "")}, admin.SameID},
		"by user ID":                   {citrixUser, rows{edited(citrixUser, func(r *admin.Row) { r.UcOid = "new" })}, admin.SameID},
		"by external ID":               {azureUser, rows{userRow("heir", azure, kim, ""), userRow("new", azure, other, "KIM")}, admin.SameExternalID},
		"not in another directory":     {azureUser, rows{edited(userRow("new", azure, kim, "kim"), func(r *admin.Row) { r.ExternalProviderID = "e" })}, admin.NoEvidence},
		"not at another provider":      {azureUser, rows{userRow("new", google, kim, "kim")}, admin.NoEvidence},
		"not a group with that ID":     {azureUser, rows{edited(userRow("new", azure, "", "kim"), func(r *admin.Row) { r.Type = citrix.Group })}, admin.NoEvidence},
		"at the invited address":       {invited, rows{userRow("new", sts, "Kim@example.com", "")}, admin.InvitedAddress},
		"whichever account accepted":   {invited, rows{userRow("new", azure, kim, "any")}, admin.InvitedAddress},
		"accepted, not lingering":      {invited, rows{invitationRow("again", sts, kim, ""), userRow("new", sts, kim, "")}, admin.InvitedAddress},
		"not at another address":       {invited, rows{userRow("new", sts, other, "")}, admin.NoEvidence},
		"not another Google account":   {invitationRow("old", google, kim, "kim"), rows{userRow("new", google, kim, "lee")}, admin.NoEvidence},
		"at the last address":          {citrixUser, rows{userRow("new", sts, kim, "")}, admin.SameAddress},
		"merged with an Azure user":    {citrixUser, rows{edited(userRow("new", azure, kim, "kim"), func(r *admin.Row) { r.MergedProviderTypes = []string{sts} })}, admin.SameAddress},
		"not another provider type":    {azureUser, rows{userRow("new", sts, kim, "")}, admin.NoEvidence},
		"not another external ID":      {azureUser, rows{userRow("new", azure, kim, "lee")}, admin.NoEvidence},
		"not one of two at an address": {citrixUser, rows{userRow("one", sts, kim, ""), userRow("two", sts, kim, "")}, admin.NoEvidence},
		"not by an empty address":      {userRow("old", sts, "", ""), rows{userRow("new", sts, "", "")}, admin.NoEvidence},
	} {
		match := c.last.Match(c.rows)
		assert.Equal(t, c.evidence, match.Evidence, name)
		if c.evidence != admin.NoEvidence {
			assert.Equal(t, c.rows[len(c.rows)-1], match.Row, name)
		}
	}
}

func TestPerson_matchNeverTakesSomeoneElse(t *testing.T) {
	anyRow := rapid.Custom(func(t *rapid.T) admin.Row {
		draw := func(values ...string) string { return rapid.SampledFrom(values).Draw(t, "value") }
		build := rapid.SampledFrom([]func(_, _, _, _ string) admin.Row{userRow, invitationRow}).Draw(t, "status")
		return build(draw("1", "2", "3", "4", "5"), draw(citrix.CitrixSts, citrix.AzureAd, citrix.Google), draw("", "a@x", "A@x", "b@x"), draw("", "kim", "lee"))
	})
	property.Check(t, 3000, func(t *rapid.T) {
		last := anyRow.Draw(t, "last")
		rows := rapid.SliceOfNDistinct(anyRow, 0, 4, func(row admin.Row) string { return row.UcOid }).Draw(t, "rows")
		match := last.Match(rows)
		require.Equal(t, match, last.Match(rapid.Permutation(rows).Draw(t, "order")), "the order of the list matters")

		if own := slices.IndexFunc(rows, func(row admin.Row) bool { return row.UcOid == last.UcOid }); own >= 0 {
			require.Equal(t, rows[own], match.Row)
			return
		}
		sameProvider := match.ProviderType == last.ProviderType
		if !match.Found() || sameProvider && last.ExternalUserID != "" && match.ExternalUserID == last.ExternalUserID {
			return
		}
		require.True(t, last.Email != "" && strings.EqualFold(last.Email, match.Email), "nothing links the row to the person")
		if last.Status == admin.Active {
			require.True(t, sameProvider && match.ExternalUserID == "", "an address alone gave away an active person's access")
			require.Equal(t, admin.SameAddress, match.Evidence, "the user would get no warning")
		}
	})
}
