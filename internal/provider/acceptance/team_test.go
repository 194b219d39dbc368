package acceptance

import (
	"fmt"
	"regexp"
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

// teamFile returns a file of Citrix users, from rows of the form "key,role,until".
func teamFile(rows ...string) string {
	file := "key,role,until,type,provider_type,email\n"
	for _, row := range rows {
		key, _, _ := strings.Cut(row, ",")
		file += row + ",AdministratorUser,CitrixSts," + key + "@example.com\n"
	}
	return file
}

func TestTeam_theExampleOfAnEarlierReleaseUpgradesWithAnEmptyPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(acctest.ReadFile(t, "testdata/team-0.2.0.tf"))
	clean := example(t, "team", "team.csv")
	w.WriteFile("team.csv", clean)
	assert.Empty(t, w.Run("apply").Succeeds().Warnings)
	assert.Len(t, w.Box.Administrators(), 4)
	w.Box.Accept("audit@example.com")
	w.Run("apply").Succeeds()

	// The exit code also covers changes to outputs.
	require.NoError(t, w.Example("team").Command("plan", "-detailed-exitcode").Run())

	excel := strings.NewReplacer(",", ";", "\n", "\r\n", "provider_type", "Provider Type", "AzureAd", "azuread ", "full", "Full")
	w.WriteFile("team.csv", "Zo\xeb's team;;;;;;\r\n"+excel.Replace(clean)+";;;;;;\r\n")
	w.RequireEmptyPlan()
}

func TestTeam_anUnknownRoleNamesThePersonAndTheRoles(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("team")
	w.WriteFile("team.csv", teamFile("ann,Auditer,", "bob,,"))
	w.Run("plan").Fails(`ann (ann@example.com) has the role "Auditer"`, `bob (bob@example.com) has the role ""`, "auditor, full, help_desk")
}

func TestTeam_accessEndsAfterTheUntilDate(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("team")
	w.WriteFile("team.csv", teamFile("ann,full,", "bob,full,", "cy,full,", "di,full,", "ed,full,", "flo,full,"))
	w.Run("apply").Succeeds()

	w.WriteFile("team.csv", teamFile("ann,full,3/4/2020", "bob,full,2020-02-30", "cy,full,13/4/20", "di,full,43925", "ed,full,0020-04-03", "flo,full,03.04.2020"))
	w.Run("apply").Fails(
		`ann has until = "3/4/2020", which could be 2020-04-03 or 2020-03-04`, `flo has until = "03.04.2020", which could be`,
		`"2020-02-30", which cannot be read`, `"13/4/20", which cannot be read`, `"43925", which cannot be read`, `"0020-04-03", which cannot be read`)
	assert.Len(t, w.Box.Administrators(), 7)

	// The later time keeps the test true if midnight passes while it runs.
	today, yesterday := time.Now().UTC().Add(5*time.Minute).Format(time.DateOnly), time.Now().UTC().AddDate(0, 0, -1).Format(time.DateOnly)
	w.WriteFile("team.csv", teamFile("ann,full,"+today, "bob,full,"+yesterday, "cy,full,31.08.2020", "di,full,8/31/2099", "ed,full,'2020-08-09", "flo,full,"))
	assert.Equal(t, map[string]string{teamAddress("bob"): "delete", teamAddress("cy"): "delete", teamAddress("ed"): "delete"}, w.Apply().Actions)
	assert.Len(t, w.Box.Administrators(), 4)
}

func TestTeam_theGuidesCsvdecodeWayGivesTheSamePlan(t *testing.T) {
	t.Parallel()
	guide := acctest.ReadFile(t, acctest.Path("templates", "guides", "managing-a-team.md.tmpl"))
	csvdecode := regexp.MustCompile("(?s)```terraform\n([^`]*csvdecode[^`]*)```").FindStringSubmatch(guide)
	require.NotNil(t, csvdecode)
	withoutRows := regexp.MustCompile(`(?m)^  rows = .*$`).ReplaceAllString(example(t, "team", "main.tf"), "")

	w := acctest.New(t, sandbox.Behaviour{}).Config(withoutRows + csvdecode[1])
	clean := example(t, "team", "team.csv")
	w.WriteFile("team.csv", "\ufeff"+clean)
	w.Run("apply").Succeeds()
	assert.Len(t, w.Box.Administrators(), 4)

	header, _, _ := strings.Cut(clean, "\n")
	w.WriteFile("team.csv", header+"\n")
	w.Run("plan").Fails("no rows")

	w.WriteFile("team.csv", clean)
	w.Example("team").RequireEmptyPlan()
}

func TestTeam_anExportedTenantIsImportedWithNoWrite(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}}).Config(example(t, "guides", "export-team.tf"))
	const group, googleID = "AdministratorGroup", "123456789012345678901"
	auditor := sandbox.Grants{"licensing": nil, "domains": nil}
	for _, administrator := range []sandbox.Administrator{
		{Email: "ann.lee@example.com", DisplayName: `=HYPERLINK("x")`, AccessType: "Custom", Grants: auditor},
		{Email: "ann-lee@example.com", DisplayName: "Lee; Zoë", AccessType: "Custom", Grants: auditor},
		{Email: "+ops@example.com", Pending: true, ExternalProviderID: "citrix"},
		{Email: "ann.lee@example.com", ProviderType: "Google", ExternalProviderID: "C01", ExternalUserID: googleID},
		{Type: group, ProviderType: "Ad", Email: "list@example.com", ExternalProviderID: "corp", ExternalUserID: "S-1-5", DisplayName: "運用",
			AccessType: "Custom", Grants: sandbox.Grants{"wem-read-only": nil, "R-read-only": nil}, AllScopes: []string{"R-read-only"}},
		{Email: "hidden@example.com", Pending: true, AccessType: "Custom", Grants: auditor},
		{Email: "expired@example.com", Pending: true, Expired: true},
		{Email: "nothing@example.com", AccessType: "Custom"},
	} {
		w.Box.AddAdministrator(administrator)
	}
	w.Run("apply").Succeeds()
	team := rawOutput(t, w, "team_csv")
	for _, cell := range []string{`"'=HYPERLINK(""x"")"`, `"'+ops@example.com"`, `"'` + googleID + `"`} {
		assert.Contains(t, team, cell)
	}
	assert.Equal(t, 2, strings.Count(team, `"role_1"`), "those with the same policies share a role")
	leftOut, err := w.Command("output", "left_out").Output()
	require.NoError(t, err)
	for _, name := range []string{"hidden@example.com", "expired@example.com", "nothing@example.com", "okta@example.com", "Backups"} {
		assert.Contains(t, string(leftOut), name)
	}

	w.WriteFile("team.csv", team)
	w.WriteFile("roles.auto.tfvars.json", rawOutput(t, w, "roles_json"))
	w.WriteFile("imports.tf", rawOutput(t, w, "import_blocks"))
	w.Example("team").Apply()
	assert.Len(t, w.State(), 6)
	assert.Zero(t, w.Box.Writes())
}
