package sandbox_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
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
