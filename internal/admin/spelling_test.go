package admin_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
)

func TestSpelling_ofAnAzureIDNamesOneGroup(t *testing.T) {
	property.Check(t, 300, func(t *rapid.T) {
		id := uuid.UUID(rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "id")).String()
		group := func() admin.Person {
			spelt := strings.Replace(rapid.SampledFrom([]string{"*", "/groups/*", "/users/*", "{*}", " {*}\u200b"}).Draw(t, "form"), "*", id, 1)
			if rapid.Bool().Draw(t, "upper") {
				spelt = strings.ToUpper(spelt)
			}
			return admin.Person{Type: citrix.Group, ProviderType: citrix.AzureAd, ExternalProviderID: spelt, ExternalUserID: spelt}
		}
		one, other := group(), group()
		require.Equal(t, one.UniqueKeys(), other.UniqueKeys())
		require.Equal(t, []string{id}, one.Identifiers())
		require.Equal(t, admin.SameExternalID, one.Match([]admin.Row{{Person: other}}).Evidence)
		require.Equal(t, id, strings.ToLower(one.AsSent().ExternalUserID))
		require.NoError(t, admin.DoubtExternalID(citrix.AzureAd, one.ExternalUserID))
	})
}

func TestDoubt_onlyWhatCannotBeRight(t *testing.T) {
	t.Parallel()
	for _, address := range []string{"zo?@example.com", "zo??@example.com", "zo\uFFFD@example.com", "zoÃ«@example.com"} {
		assert.Error(t, admin.DoubtAddress(address), address)
		assert.Equal(t, admin.AddressWithoutAccents("zoë@example.com"), admin.AddressWithoutAccents(address), address)
	}
	for _, address := range []string{"", "zoe@example.com", "zoë@example.com", "joão@example.com", "用户@example.com"} {
		assert.NoError(t, admin.DoubtAddress(address), address)
	}
	assert.ErrorContains(t, admin.DoubtExternalID(citrix.AzureAd, "/groups/Help desk"), "no GUID")
	assert.ErrorContains(t, admin.DoubtExternalID(citrix.Google, "1.23457E+20"), "rounded")
	assert.NoError(t, admin.DoubtExternalID(citrix.Google, "123456789012345678901"))
	assert.NoError(t, admin.DoubtExternalID(citrix.Ad, "S-1-5-21-1"))
}
