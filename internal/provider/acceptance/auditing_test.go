package acceptance

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func rawOutput(t *testing.T, w *acctest.Workspace, name string) string {
	t.Helper()
	output, err := w.Command("output", "-raw", name).Output()
	require.NoError(t, err)
	return string(output)
}

// accessReport runs the guide's example, and returns the rows of its CSV file.
func accessReport(t *testing.T, w *acctest.Workspace, separator rune) [][]string {
	t.Helper()
	w.Config(example(t, "guides", "access-report.tf")).Run("apply").Succeeds()
	assert.Zero(t, w.Box.Writes())
	report, marked := strings.CutPrefix(rawOutput(t, w, "access_csv"), "\ufeff")
	assert.True(t, marked, "Excel needs the byte order mark")
	assert.True(t, strings.HasSuffix(report, "\"\r\n"))

	reader := csv.NewReader(strings.NewReader(report))
	reader.Comma = separator
	rows, err := reader.ReadAll()
	require.NoError(t, err)
	return rows
}

func TestAuditing_theAccessReportHasARowForEachPolicyAndLeavesNobodyOut(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_separator"] = ";"
	w.Box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "CAS", DisplayName: "=Auditor", Scopes: []sandbox.Scope{
		{Name: "s-1", DisplayName: "Asia"}, {Name: "s-2", DisplayName: "Europe"},
	}})
	created := time.Date(2025, 3, 1, 8, 0, 0, 0, time.UTC)
	for i, a := range []sandbox.Administrator{
		{Email: "ann@example.com", DisplayName: "Ann; Lee", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-auditor": {"s-1", "s-2"}}, Updated: created.Add(time.Hour)},
		{Email: "bob@example.com", FirstName: "Bob", LastName: "Ray", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}, Pending: true},
		{Email: "cy@example.com", AccessType: "Custom"},
		{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: "Help desk"},
		{Type: "ServicePrincipal", DisplayName: "Backups", AccessType: "Custom"},
	} {
		a.UcOid, a.Created = fmt.Sprintf("OID:/%d", i), created
		w.Box.AddAdministrator(a)
	}
	w.Box.EditAdministrator(sandbox.OwnerEmail, func(a *sandbox.Administrator) { a.DisplayName, a.Created = "Owner", time.Time{} })
	owner, _ := w.Box.Administrator(sandbox.OwnerEmail)

	const user, at, later = "AdministratorUser", "2025-03-01T08:00:00Z", "2025-03-01T09:00:00Z"
	assert.ElementsMatch(t, [][]string{
		{"name", "email", "type", "status", "access_type", "service", "policy", "scopes", "created_at", "updated_at", "id"},
		{"Ann; Lee", "ann@example.com", user, "active", "Custom", "CAS", "'=Auditor", "Asia, Europe", at, later, "OID:/0"},
		{"Ann; Lee", "ann@example.com", user, "active", "Custom", "Platform", "domains", "", at, later, "OID:/0"},
		{"Bob Ray", "bob@example.com", user, "pending", "Custom", "", "", "", at, "", "OID:/1"},
		{"", "cy@example.com", user, "active", "Custom", "", "", "", at, "", "OID:/2"},
		{"Help desk", "", "AdministratorGroup", "active", "Full", "", "", "", at, "", "OID:/3"},
		{"Backups", "", "ServicePrincipal", "active", "Custom", "", "", "", at, "", "OID:/4"},
		{"Owner", sandbox.OwnerEmail, user, "active", "Full", "", "", "", "", "", owner.UcOid},
	}, accessReport(t, w, ';'))
}

func TestAuditing_everyNameInTheAccessReportStaysOneCellOfText(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	want := map[string]string{}
	add := func(name, cell string) {
		want[w.Box.AddAdministrator(sandbox.Administrator{DisplayName: name}).UcOid] = cell
	}
	for _, name := range []string{"Lee, Ann", `Ann "Nan" Lee`, `"`, "two\nlines", "a\n=1+1", `a","=1+1`, "Zoë Łukasz 山田", "Ann-Marie", `100% $1 ${a} \`} {
		add(name, name)
	}
	for _, name := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "\n=1", " =1", `="a,b"`} {
		add(name, "'"+name)
	}

	got := map[string]string{}
	for _, row := range accessReport(t, w, ',')[1:] {
		if row[1] != sandbox.OwnerEmail {
			got[row[len(row)-1]] = row[0]
		}
	}
	assert.Equal(t, want, got)
}

func TestAuditing_aPersonsAddressGivesWhatTheyDidOldestFirst(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(example(t, "guides", "what-one-person-did.tf"))
	kim := w.Box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", DisplayName: "Kim Lee"})
	namesake := w.Box.AddAdministrator(sandbox.Administrator{Email: "other-kim@example.com", DisplayName: "Kim Lee"})
	recent := time.Now().UTC().Add(-time.Hour).Truncate(time.Second)
	old := recent.AddDate(0, 0, -80)
	w.Box.AddRecords(
		sandbox.Record{Time: old, EventType: "domain/create", ActorID: kim.UcOid, Actor: "Kim Lee", Target: "example.org"},
		sandbox.Record{Time: recent, EventType: "domain/update", ActorID: namesake.UcOid, Actor: "Kim Lee", Target: "example.net"},
		sandbox.Record{Time: recent, EventType: "domain/delete", ActorID: kim.UcOid, Actor: "Kim Lee", NoMessage: true},
	)
	const citrixLayout = "2006-01-02T15:04:05.0000000Z"
	want := old.Format(citrixLayout) + "  domain/create  example.org  Event domain/create: example.org\n" +
		recent.Format(citrixLayout) + "  domain/delete\n"

	assert.Empty(t, w.Run("apply", "-var=person=Kim@example.com").Succeeds().Warnings)
	assert.Equal(t, want, rawOutput(t, w, "activity"))

	w.Box.RemoveAdministrator(kim.Email)
	w.Run("plan", "-var=person="+kim.Email).Succeeds().Warns(kim.Email)
	w.Run("apply", "-var=person="+kim.UcOid).Succeeds()
	assert.Equal(t, want, rawOutput(t, w, "activity"), "a removed person is found by their ucOid")

	w.Run("plan", "-var=person=").Fails("Name a person")
}
