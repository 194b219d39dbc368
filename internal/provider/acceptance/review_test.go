package acceptance

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestReview_givesWhatTheAdministratorsDataSourceGives(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	for _, administrator := range []sandbox.Administrator{
		{Email: "kim@example.com", FirstName: "Kim", LastName: "Park", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}}},
		{Email: "pat@example.com", AccessType: "Custom", Pending: true, Expired: true},
		{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: "Help desk", AccessType: "Custom"},
	} {
		w.Box.AddAdministrator(administrator)
	}
	w.Config(`data "subscriptions_citrix_administrators" "all" { with_policies = true }`).Run("apply").Succeeds()

	var stdout, stderr bytes.Buffer
	process := command.Process{Environ: w.Box.Environ(nil), Stdout: &stdout, Stderr: &stderr}
	require.Zero(t, command.Run(t.Context(), []string{"review", "--format", "json"}, process), stderr.String())
	var reviewed []map[string]any
	for line := range strings.Lines(stdout.String()) {
		var administrator map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &administrator))
		for _, key := range []string{"customer_id", "customer_total", "last_change", "last_sign_in", "findings"} {
			delete(administrator, key)
		}
		reviewed = append(reviewed, administrator)
	}
	require.Len(t, reviewed, 7, "these three, the owner, and three rows of unfamiliar kinds")
	assert.ElementsMatch(t, w.State()["data.subscriptions_citrix_administrators.all"]["administrators"], reviewed)
}
