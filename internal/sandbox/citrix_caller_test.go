package sandbox_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestSandbox_callerCanBeAServicePrincipal(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	callerID := func() string { return rest.Token{Value: box.CitrixToken()}.Claim("user_id") }
	rows := box.Administrators()
	require.Len(t, rows, 2)
	owner, principal := rows[0], rows[1]
	assert.Equal(t, []string{sandbox.OwnerEmail, "AdministratorUser", "Full"}, []string{owner.Email, owner.Type, owner.AccessType})
	assert.Equal(t, []string{callerID(), "ServicePrincipal", "Full"}, []string{principal.UserID, principal.Type, principal.AccessType})

	status, list := send(t, box, "GET /administrators", "")
	assert.Equal(t, http.StatusOK, status)
	assert.Contains(t, list, callerID())

	box.Set(func(b *sandbox.Behaviour) { b.CallerIsServicePrincipal = false })
	assert.Equal(t, owner.UserID, callerID())
	assert.Len(t, box.Administrators(), 1)
}

func TestSandbox_anAdministratorsAddressSignsInAsThem(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	ann := box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com", DisplayName: "Ann"})
	box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true})
	signIn := func(address string) (string, error) {
		config := apitest.CitrixConfig(box)
		config.ClientID = address
		token, err := citrix.New(config, apitest.Options(box)).Token(t.Context())
		return token.Value, err
	}
	_, err := signIn("invited@example.com")
	require.Error(t, err)
	token, err := signIn("Ann@Example.com")
	require.NoError(t, err)
	assert.Equal(t, ann.UserID, rest.Token{Value: token}.Claim("user_id"))

	asAnn := "Authorization: " + citrix.Authorization(token)
	status, _ := send(t, box, "DELETE /administrators/invitations?email=invited@example.com", "", asAnn)
	require.Equal(t, http.StatusOK, status)
	_, log := send(t, box, "GET /systemlog/records", "")
	assert.Contains(t, log, `"ActorId":"OID:/citrix/`+ann.UserID+`","ActorDisplayName":"Ann"`)

	box.RemoveAdministrator(ann.Email)
	status, _ = send(t, box, "GET /administrators", "", asAnn)
	assert.Equal(t, http.StatusForbidden, status)
}
