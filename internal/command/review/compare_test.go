package review_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// reviewOf040 is what release 0.4.0 wrote of lastQuarter.
const reviewOf040 = "testdata/review-0.4.0.json"

func lastQuarter(t *testing.T) *sandbox.Sandbox {
	t.Helper()
	acme := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	for _, box := range []*sandbox.Sandbox{acme, acme.Customer("globex")} {
		box.EditAdministrator("owner@example.com", func(a *sandbox.Administrator) { a.UserID, a.UcOid = "owner", "OID:/citrix/owner" })
	}
	acme.AddAdministrator(sandbox.Administrator{
		Email: "kim@example.com", UserID: "kim", DisplayName: "Kim Müller", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}},
	})
	acme.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", UserID: "lee"})
	acme.AddAdministrator(sandbox.Administrator{Email: "pat@example.com", Pending: true})
	return acme
}

// thisQuarter changes a policy, accepts an invitation, and passes Lee's old address to a newcomer.
func thisQuarter(acme *sandbox.Sandbox) {
	acme.EditAdministrator("kim@example.com", func(a *sandbox.Administrator) { delete(a.Grants, "domains") })
	acme.Accept("pat@example.com")
	acme.EditAdministrator("lee@example.com", func(a *sandbox.Administrator) { a.Email = "lee.new@example.com" })
	acme.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", DisplayName: oddName})
	globex := acme.Customer("globex")
	globex.RemoveAdministrator("owner@example.com")
	globex.AddAdministrator(sandbox.Administrator{Email: "owner@example.com"})
}

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "earlier.json")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func reviewJSON(t *testing.T, box *sandbox.Sandbox, args ...string) string {
	t.Helper()
	return runWith(t.Context(), box, append(args, "--format", "json")...).stdout
}

// differences has a short text for each line of a comparison.
func differences(t *testing.T, lines string) (texts []string) {
	t.Helper()
	for text := range strings.Lines(lines) {
		var l struct {
			CustomerID               string `json:"customer_id"`
			Difference, Email, Error string
			Before                   *struct {
				Email, Status string
				Policies      []any
			}
		}
		require.NoError(t, json.Unmarshal([]byte(text), &l))
		if text = strings.Join(strings.Fields(fmt.Sprintln(l.CustomerID, l.Difference, l.Email, l.Error)), " "); l.Before != nil {
			text += fmt.Sprintf(", was %s %s %d", l.Before.Email, l.Before.Status, len(l.Before.Policies))
		}
		texts = append(texts, text)
	}
	return texts
}

func TestCompare_followsThePersonInEveryFormOfTheFile(t *testing.T) {
	t.Parallel()
	acme := lastQuarter(t)
	plain := reviewJSON(t, acme)
	assert.Empty(t, reviewJSON(t, acme, "--compare", saved(t, plain)))
	thisQuarter(acme)

	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
	require.NoError(t, err)
	ansi, err := charmap.Windows1252.NewEncoder().String(plain)
	require.NoError(t, err)
	for name, content := range map[string]string{
		"plain": plain, "0.4.0": acctest.ReadFile(t, reviewOf040), "UTF-16": utf16, "Windows-1252": ansi,
		"indented": strings.ReplaceAll(plain, `,"`, ",\n  \""), "array": "[" + strings.ReplaceAll(strings.TrimSpace(plain), "\n", ",\n") + "]\n",
	} {
		got := runWith(t.Context(), acme, "--format", "json", "--compare", saved(t, content))
		require.Zero(t, got.code, got.stderr)
		assert.Equal(t, []string{
			"acme added lee@example.com",
			"acme changed kim@example.com, was kim@example.com active 2",
			"acme changed lee.new@example.com, was lee@example.com active 0",
			"acme changed pat@example.com, was pat@example.com pending 0",
			"globex added owner@example.com",
			"globex removed owner@example.com",
		}, differences(t, got.stdout), name)
		assert.Equal(t, name == "0.4.0", strings.Contains(got.stderr, "assumed"), got.stderr)
	}
}

func TestCompare_doubtsAnUncountedFileThatLacksAnOlderEntry(t *testing.T) {
	t.Parallel()
	acme := lastQuarter(t)
	acme.EditAdministrator("lee@example.com", func(a *sandbox.Administrator) { a.Created = a.Created.AddDate(-1, 0, 0) })
	uncounted := func(args ...string) string {
		return saved(t, strings.ReplaceAll(reviewJSON(t, acme, args...), "customer_total", "other"))
	}
	assert.Contains(t, runWith(t.Context(), acme, "--compare", uncounted("--person", "kim@example.com")).stdout, "probably NOT whole")
	assert.NotContains(t, runWith(t.Context(), acme, "--compare", uncounted()).stdout, "probably NOT whole")
}

func TestCompare_writesEveryFormat(t *testing.T) {
	t.Parallel()
	acme := lastQuarter(t)
	thisQuarter(acme)

	table := runWith(t.Context(), acme, "--compare", reviewOf040).stdout
	assert.Contains(t, table, "  Changed: kim@example.com\n      No longer: policy domains (Platform)\n  Changed: lee.new@example.com\n")
	assert.Contains(t, table, "2 added, 1 removed, 3 changed")

	rows, err := csv.NewReader(strings.NewReader(runWith(t.Context(), acme, "--compare", reviewOf040, "--format", "csv").stdout)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 1+6)
	assert.Contains(t, rows[1], "'=Kim [2JPark")
	assert.Equal(t, "domains (Platform); Cloud Administrator (XenDesktop, Europe)", rows[2][slices.Index(rows[0], "before_policies")])

	path := filepath.Join(t.TempDir(), "review.xlsx")
	require.Zero(t, runWith(t.Context(), acme, "--compare", reviewOf040, "--output", path).code)
	book, err := excelize.OpenFile(path)
	require.NoError(t, err)
	assert.Equal(t, []string{"Differences", "Access", "Policies", "Changes", "About"}, book.GetSheetList())
	rows, err = book.GetRows("Differences")
	require.NoError(t, err)
	assert.Contains(t, rows, []string{"acme", "Changed", "Kim Müller", "kim@example.com", "User (Citrix)", "No longer: policy domains (Platform)"})
}

func TestCompare_namesTheCustomersThatItCannotCompare(t *testing.T) {
	t.Parallel()
	acme := lastQuarter(t)
	whole := reviewJSON(t, acme)
	onlyAcme, _, _ := strings.Cut(whole, `{"customer_id":"globex"`)
	assert.Equal(t, []string{
		"globex Not compared: the earlier review does not have this customer.", "initech Not compared: only the earlier review has this customer.",
	}, differences(t, reviewJSON(t, acme, "--compare", saved(t, strings.ReplaceAll(whole, "globex", "initech")))))
	assert.Equal(t, []string{"globex Not compared: the earlier review could not read this customer."},
		differences(t, reviewJSON(t, acme, "--compare", saved(t, onlyAcme+`{"customer_id":"globex","error":"Refused."}`))))

	acme.Customer("globex").Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Forbidden})
	for _, format := range []string{"table", "csv", "json"} {
		got := runWith(t.Context(), acme, "--compare", saved(t, whole), "--format", format)
		assert.Equal(t, 1, got.code)
		assert.Regexp(t, `(?s)globex.*Not compared. It could not be read`, got.stdout)
		assert.NotContains(t, got.stdout, "owner@example.com")
	}
}

func TestCompare_refusesWhatIsNoWholeReview(t *testing.T) {
	t.Parallel()
	acme := lastQuarter(t)
	whole := reviewJSON(t, acme)
	first, _, _ := strings.Cut(whole, "\n")
	thisQuarter(acme)
	for _, c := range [][2]string{
		{"", "is empty"},
		{first + "\n" + first[:40], "line 2 is cut short"},
		{first, "number 1, and should number 4"},
		{"[" + first, "cut short"},
		{reviewJSON(t, acme, "--person", "kim@example.com"), "made with --person"},
		{reviewJSON(t, acme, "--compare", saved(t, whole)), "written by --compare"},
		{whole + whole, "two reviews"},
		{runWith(t.Context(), acme).stdout, "line 1 is not JSON"},
		{`{"customer_id":"acme","event_type":"platform/administrator/create"}`, "not an administrator"},
		{`{"customer_id":"acme","error":"Refused."}`, "nothing was compared"},
	} {
		got := runWith(t.Context(), acme, "--compare", saved(t, c[0]))
		assert.Equal(t, 1, got.code, c[1])
		assert.Empty(t, got.stdout, c[1])
		assert.Contains(t, strings.Join(strings.Fields(got.stderr), " "), c[1])
	}
	assert.Contains(t, runWith(t.Context(), acme, "--compare", saved(t, whole), "--person", "kim@example.com").stderr, "leave --person out")

	path := saved(t, whole)
	assert.Equal(t, 1, runWith(t.Context(), acme, "--compare", path, "--output", filepath.Dir(path)+"/./earlier.json").code)
	assert.Equal(t, whole, acctest.ReadFile(t, path))
}
