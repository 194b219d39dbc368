package acceptance

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func teamAddress(key string) string {
	return fmt.Sprintf("subscriptions_citrix_administrator.team[%q]", key)
}

// teamWorkspace gives the team file's whole path, since the provider runs in the test's folder, and not the CLI's.
func teamWorkspace(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_team_file"] = filepath.Join(w.Dir, "team.csv")
	return w
}

// teamFile returns a file of Citrix users, from rows of the form "key,role,until".
func teamFile(rows ...string) string {
	file := "key,role,until,type,provider_type,email\n"
	for _, row := range rows {
		key, _, _ := strings.Cut(row, ",")
		file += row + ",AdministratorUser,CitrixSts," + key + "@example.com\n"
	}
	return file
}

func TestTeam_theExamplesOfEarlierReleasesPlanNothingAndMoveWithNoWrite(t *testing.T) {
	t.Parallel()
	w := teamWorkspace(t).Config(acctest.ReadFile(t, "testdata/team-0.2.0.tf"))
	clean := example(t, "team", "team.csv")
	w.WriteFile("team.csv", clean)
	assert.Empty(t, w.Run("apply").Succeeds().Warnings)
	assert.Len(t, w.Box.Administrators(), 4)
	w.Box.Accept("audit@example.com")
	w.Run("apply").Succeeds()

	// The exit code also covers changes to outputs.
	require.NoError(t, w.Config(acctest.ReadFile(t, "testdata/team-0.3.0.tf")).Command("plan", "-detailed-exitcode").Run())

	writes := w.Box.Writes()
	w.Example("team").Apply()
	assert.Equal(t, writes, w.Box.Writes())

	excel := strings.NewReplacer(",", ";", "\n", "\r\n", "provider_type", "Provider Type", "AzureAd", "azuread ", "full", "Full")
	w.WriteFile("team.csv", "Zo\xeb's team;;;;;;\r\n"+excel.Replace(clean)+";;;;;;\r\n")
	w.RequireEmptyPlan()
}

func TestTeam_anUnknownRoleNamesTheRowAndTheCustomer(t *testing.T) {
	t.Parallel()
	w := teamWorkspace(t).Example("team")
	w.WriteFile("team.csv", teamFile("ann,Auditer,", "bob,,"))
	w.Run("plan").Fails("team.csv, row 2", `"Auditer"`, "team.csv, row 3", "auditor", w.Box.CustomerID)
}

func TestTeam_accessEndsAfterTheUntilDate(t *testing.T) {
	t.Parallel()
	w := teamWorkspace(t).Example("team")
	w.WriteFile("team.csv", teamFile("ann,full,", "bob,full,", "cy,full,", "di,full,", "ed,full,", "flo,full,"))
	w.Run("apply").Succeeds()

	w.WriteFile("team.csv", teamFile("ann,full,3/4/2099", "bob,full,2020-02-30", "cy,full,", "di,full,43925", "ed,full,0020-04-03", "flo,full,2020-01-31"))
	w.Run("apply").Fails(`"3/4/2099"`, `"2020-02-30"`, `"43925"`, `"0020-04-03"`)
	assert.Len(t, w.Box.Administrators(), 7)

	// The later time keeps the test true if midnight passes while it runs.
	today, yesterday := time.Now().UTC().Add(5*time.Minute).Format(time.DateOnly), time.Now().UTC().AddDate(0, 0, -1).Format(time.DateOnly)
	w.WriteFile("team.csv", teamFile("ann,full,"+today, "bob,full,"+yesterday, "cy,full,31.08.2020", "di,full,8/31/2099", "ed,full,'2020-08-09", "flo,full,"))
	w.Box.ResetRequests()
	assert.Equal(t, map[string]string{
		teamAddress("bob"): "delete", teamAddress("cy"): "delete", teamAddress("ed"): "delete", teamAddress("ann"): "update", teamAddress("di"): "update",
	}, w.Apply().Actions)
	assert.Equal(t, 3, w.Box.Writes(), "a new apply_before writes nothing")
	assert.Len(t, w.Box.Administrators(), 4)
}

func TestTeam_aFurtherRowGivesFullAccessForSomeHours(t *testing.T) {
	t.Parallel()
	w := teamWorkspace(t).Example("team")
	w.WriteFile("team.csv", teamFile("ann,auditor,", "ann,help_desk,", "ann,full,"+w.Box.Clock.Now().Add(4*time.Hour).Format(time.RFC3339)))
	w.Run("apply").Succeeds()
	require.True(t, w.Box.Accept("ann@example.com"))
	ann, _ := w.Box.Administrator("ann@example.com")
	assert.Equal(t, "Full", ann.AccessType)

	w.Box.Clock.Skip(4 * time.Hour)
	w.Apply().Plans(teamAddress("ann"), "update")
	ann, _ = w.Box.Administrator("ann@example.com")
	assert.Equal(t, "Custom", ann.AccessType)
	assert.Len(t, ann.Grants, 2)
}
