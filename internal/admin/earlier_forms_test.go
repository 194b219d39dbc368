package admin_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
)

// assertOpens checks that a stored form gives the value, and that the value survives being stored in today's form.
func assertOpens[T any](t *testing.T, stored string, want T) {
	t.Helper()
	var opened, reopened T
	require.NoError(t, json.Unmarshal([]byte(stored), &opened))
	assert.Equal(t, want, opened, stored)

	again, err := json.Marshal(opened)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(again, &reopened))
	assert.Equal(t, want, reopened, string(again))
}

func TestStored_everyEarlierFormOpens(t *testing.T) {
	t.Parallel()
	assertOpens(t, `{"provider_types": ["AzureAd", "CitrixSts"], "email": "kim@example.com", "external_provider_id": "d", "external_user_id": "k",
		"added": "2026-03-01T12:00:00Z", "accepted_as": "OID:/2", "invitations": ["OID:/3"], "moved": true}`,
		admin.Managed{
			Person: admin.Person{
				ProviderType: citrix.AzureAd, MergedProviderTypes: []string{citrix.CitrixSts}, Status: admin.Active,
				Email: "kim@example.com", ExternalProviderID: "d", ExternalUserID: "k",
			},
			Added: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC), AcceptedAs: "OID:/2", Invitations: []string{"OID:/3"}, Moved: true,
		})
	assertOpens(t, `{"uc_oid": "OID:/1", "name": "Help desk (group)", "external_user_id": "g", "managed": true, "declared_email": "a@example.com"}`,
		admin.Stranger{
			Person:    admin.Person{UcOid: "OID:/1", DisplayName: "Help desk (group)", ExternalUserID: "g", Status: admin.Active},
			IsManaged: true, DeclaredEmail: "a@example.com",
		})
	assertOpens(t, `{"OID:/0": {"uc_oid": "OID:/1", "email": "kim@example.com", "by_id": true, "id_changed": true,
		"invitation": {"provider_type": "Google", "external_provider_id": "d", "external_user_id": "k"}}}`,
		admin.Invitees{"OID:/0": {
			Person: admin.Person{
				UcOid: "OID:/1", Type: citrix.User, ProviderType: citrix.Google, Status: admin.Pending,
				Email: "kim@example.com", ExternalProviderID: "d", ExternalUserID: "k",
			},
			ByID: true, IDChanged: true,
		}})
}

func TestStored_anEarlierStrangerKeepsTheirLabel(t *testing.T) {
	t.Parallel()
	for stored, label := range map[string]string{
		`{"uc_oid": "OID:/1", "name": "Help desk (group)"}`:                                                                                  "Help desk (group)",
		`{"uc_oid": "OID:/1", "user_id": "1", "email": "a@example.com", "name": "a@example.com"}`:                                            "a@example.com",
		`{"uc_oid": "OID:/1", "email": "a@example.com", "name": "a@example.com (invitation)", "invitation": {"provider_type": "CitrixSts"}}`: "a@example.com (invitation)",
	} {
		var stranger admin.Stranger
		require.NoError(t, json.Unmarshal([]byte(stored), &stranger))
		assert.Equal(t, label, stranger.Label())
	}
}
