package review_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

const oddName = "=Kim\n\x1b[2JPark"

type outcome struct {
	code           int
	stdout, stderr string
}

func runWith(ctx context.Context, box *sandbox.Sandbox, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	process := command.Process{Environ: box.Environ(nil), Stdout: &stdout, Stderr: &stderr}
	code := command.Run(ctx, append([]string{"review", "--all-customers"}, args...), process)
	return outcome{code, stdout.String(), stderr.String()}
}

// partner has two customers. Kim is at both, and Lee was removed from acme yesterday.
func partner(t *testing.T) (acme, globex *sandbox.Sandbox) {
	t.Helper()
	acme = apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	globex = acme.Customer("globex")
	kim := acme.AddAdministrator(sandbox.Administrator{
		Email: "kim@example.com", DisplayName: oddName, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}},
	})
	acme.AddAdministrator(sandbox.Administrator{Email: "pat@example.com", AccessType: "Custom", Pending: true, Expired: true})
	acme.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: "Help desk", AccessType: "Custom"})
	globex.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", UserID: kim.UserID})

	yesterday := time.Now().Add(-24 * time.Hour)
	acme.AddRecords(
		sandbox.Record{Time: yesterday, EventType: "platform/administrator/delete", TargetID: "lee-1", TargetEmail: "lee@example.com", ActorID: kim.UcOid, Actor: "Kim"},
		sandbox.Record{Time: yesterday, EventType: "platform/administrator/update", TargetID: kim.UserID, ActorID: "OID:/citrix/lee-1"})
	return acme, globex
}

// eventFile has a sign-in to acme for each principal, later than any row was added, and then a torn line.
func eventFile(t *testing.T, principals ...string) string {
	t.Helper()
	var file bytes.Buffer
	zipped := gzip.NewWriter(&file)
	for i, principal := range principals {
		fmt.Fprintf(zipped, `{"type": "com.citrix.cloud.Administrator.Login", "time": "2126-03-0%dT09:00:00Z", "data": {"CustomerId": "ACME", "AfterChange": {"Principal": %q}}}`+"\n", i+1, principal)
	}
	fmt.Fprint(zipped, `{"type": "com.citrix.cloud.Domains.Update", "data": {"CustomerId": "globex"}}`+"\n"+`{"type": "com.citr`)
	require.NoError(t, zipped.Close())
	path := filepath.Join(t.TempDir(), "events")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	return path
}

func TestReview_claimsNoMoreThanItKnows(t *testing.T) {
	t.Parallel()
	acme, globex := partner(t)
	got := runWith(t.Context(), acme, "--format", "json", "--events", eventFile(t, "Kim@example.com", "member@example.com", "kim@example.com"))
	require.Zero(t, got.code, got.stderr)
	assert.Contains(t, strings.Join(strings.Fields(got.stderr), " "), "not whole events, and were skipped: 1")

	facts := map[string]string{}
	for text := range strings.Lines(got.stdout) {
		var line map[string]json.RawMessage
		require.NoError(t, json.Unmarshal([]byte(text), &line))
		facts[string(line["customer_id"])+string(line["email"])] = fmt.Sprintf("%s %s %s", line["policies"], line["last_sign_in"], line["findings"])
	}
	assert.Equal(t, map[string]string{
		`"acme""kim@example.com"`: `[{"name":"domains","service_name":"Platform","scopes":[]},` +
			`{"name":"Cloud Administrator","service_name":"XenDesktop","scopes":["Europe"]}] "2126-03-03T09:00:00Z" []`,
		`"acme""owner@example.com"`:   `null null ["only_full_administrator","no_sign_in"]`,
		`"acme""pat@example.com"`:     `null null ["expired_invitation"]`,
		`"acme"null`:                  `[] null ["no_policies"]`,
		`"globex""kim@example.com"`:   `null null []`,
		`"globex""owner@example.com"`: `null null []`,
	}, facts)
	assert.Contains(t, got.stdout, `"event_type":"platform/administrator/update","actor":"lee@example.com"`)
	assert.Zero(t, acme.Writes()+globex.Writes())
}

func TestReview_textStaysTextAndTheTableFits(t *testing.T) {
	t.Parallel()
	acme, _ := partner(t)
	acme.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "Ad", DisplayName: strings.Repeat(oddName+" ", 9)})

	table := runWith(t.Context(), acme).stdout
	assert.NotContains(t, table, "\x1b")
	assert.Contains(t, table, "Cloud Administrator (XenDesktop, Europe)")
	for line := range strings.Lines(table) {
		assert.LessOrEqual(t, len(line), 80, line)
	}

	rows, err := csv.NewReader(strings.NewReader(runWith(t.Context(), acme, "--format", "csv").stdout)).ReadAll()
	require.NoError(t, err)
	assert.Len(t, rows, 1+7)
	assert.Contains(t, rows[1], "'=Kim [2JPark")
}

func TestReview_writesFourSheets(t *testing.T) {
	t.Parallel()
	acme, _ := partner(t)
	path := filepath.Join(t.TempDir(), "review.xlsx")
	require.Zero(t, runWith(t.Context(), acme, "--output", path, "--events", eventFile(t, "member@example.com")).code)

	book, err := excelize.OpenFile(path)
	require.NoError(t, err)
	require.Equal(t, []string{"Access", "Policies", "Changes", "About"}, book.GetSheetList())
	rowsOf := func(sheet string) [][]string {
		rows, err := book.GetRows(sheet)
		require.NoError(t, err)
		return rows
	}
	access := rowsOf("Access")
	assert.Equal(t, []string{"Name", "E-mail", "Kind", "acme", "globex", "Findings"}, access[0])
	assert.Contains(t, access, []string{"=Kim [2JPark", "kim@example.com", "User (Citrix)", "Custom", "Full", "acme: No sign-in in the events"})
	assert.Contains(t, access, []string{"member@example.com", "", "A group's member, or a former user", "Signed in, but not listed"})
	assert.Contains(t, fmt.Sprint(rowsOf("Policies")), "pat@example.com Expired: Custom Unknown: Citrix hides")
	assert.Contains(t, fmt.Sprint(rowsOf("Changes")), "acme Changed kim@example.com lee@example.com")
	assert.Contains(t, fmt.Sprint(rowsOf("About")), "Customer globex Read in full. Sign-ins are unknown")
}

func TestReview_namesACustomerThatCannotBeReadInEveryFormat(t *testing.T) {
	t.Parallel()
	for _, operation := range []sandbox.Operation{sandbox.ListAdministrators, sandbox.ReadLog} {
		acme, globex := partner(t)
		globex.Inject(sandbox.Fault{On: operation, Times: sandbox.Always, Reply: sandbox.Forbidden})
		for _, format := range []string{"table", "csv", "json"} {
			got := runWith(t.Context(), acme, "--format", format)
			assert.Equal(t, 1, got.code)
			assert.Regexp(t, `(?s)pat@example.com.*globex.*could not be read`, got.stdout, format)
		}

		path := filepath.Join(t.TempDir(), "review.xlsx")
		assert.Equal(t, 1, runWith(t.Context(), acme, "--output", path).code)
		book, err := excelize.OpenFile(path)
		require.NoError(t, err)
		about, err := book.GetRows("About")
		require.NoError(t, err)
		assert.Contains(t, fmt.Sprint(about), "NOT READ: globex")

		got := runWith(t.Context(), acme, "--person", "lee@example.com", "--absent")
		assert.Equal(t, 1, got.code)
		assert.Contains(t, got.stdout, "NOT proved")
	}
}

func TestReview_anInterruptedRunLeavesTheEarlierFileWhole(t *testing.T) {
	t.Parallel()
	acme, globex := partner(t)
	path := filepath.Join(t.TempDir(), "review.csv")
	require.NoError(t, os.WriteFile(path, []byte("earlier"), 0o600))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	globex.Inject(sandbox.Fault{On: sandbox.ListAdministrators, First: interrupt})

	assert.Equal(t, 1, runWith(ctx, acme, "--output", path).code)
	assert.Equal(t, "earlier", acctest.ReadFile(t, path))
}

func TestReview_aListThatSkipsSomeoneDoesNotProveThatTheyHaveLeft(t *testing.T) {
	t.Parallel()
	// Each list has two pages. Someone leaves between those of the first list, or of the second.
	for _, requestsBefore := range []int{1, 3} {
		box := apitest.Start(t, sandbox.Options{Customers: []string{"acme"}, Behaviour: sandbox.Behaviour{PageSize: 2}})
		pat := box.AddAdministrator(sandbox.Administrator{Email: "pat@example.com"})
		lee := box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com"})
		box.AddRecords(sandbox.Record{Time: time.Now().Add(-time.Hour), EventType: "platform/administrator/create", TargetID: lee.UserID, TargetEmail: lee.Email})
		box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Skip: requestsBefore, First: func() { box.RemoveAdministrator(pat.UcOid) }})

		got := runWith(t.Context(), box, "--person", lee.Email, "--absent")
		assert.Equal(t, 1, got.code, requestsBefore)
		assert.Equal(t, 1, strings.Count(got.stdout, "  lee@example.com  "), got.stdout)
		assert.Contains(t, got.stdout, "They are listed as lee@example.com", requestsBefore)
	}
}

func TestReview_keepsAnErrorsSentencesApart(t *testing.T) {
	t.Parallel()
	acme, globex := partner(t)
	globex.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Answer(400, `{"detail": "no such list"}`)})
	assert.Contains(t, runWith(t.Context(), acme, "--format", "csv").stdout, "Reason: no such list. ")
}
