package review_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withWebhooks has a webhook at north, none at south, and a registration. Each secret ends in "-secret".
func withWebhooks(t *testing.T) (north, south *sandbox.Sandbox) {
	t.Helper()
	north = apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
	north.PutWebhook(sandbox.Webhook{
		ID: "hook-1", URL: "https://user:password-secret@hooks.example.com/path-secret?key=query-secret", AuthHeader: "Bearer header-secret",
		EventType: "Administrator", ChangeType: "*", Description: "=1+1\x1b[2J was https://old.example.com/old-secret, with header-secret",
	})
	north.SetRegistration(&sandbox.Registration{URL: "https://billing.example.com/token-secret", Events: []string{"test-created", "invoice-ready"}})
	return north, north.Customer("south")
}

// savedText returns all the text of a file that review wrote.
func savedText(t *testing.T, path string) string {
	t.Helper()
	if filepath.Ext(path) != ".xlsx" {
		return acctest.ReadFile(t, path)
	}
	book, err := excelize.OpenFile(path)
	require.NoError(t, err)
	defer func() { assert.NoError(t, book.Close()) }()
	text := ""
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet)
		require.NoError(t, err)
		text += fmt.Sprintln(sheet, rows)
	}
	return text
}

func TestWebhooks_areListedInEachFormatWithNoSecret(t *testing.T) {
	t.Parallel()
	box, _ := withWebhooks(t)
	for _, extension := range []string{".txt", ".csv", ".json", ".xlsx"} {
		path := filepath.Join(t.TempDir(), "webhooks"+extension)
		got := runWith(t.Context(), box, "--webhooks", "--output", path)
		require.Zero(t, got.code, got.stderr)
		text := savedText(t, path)
		for _, wanted := range []string{"north", "south", "hook-1", "https://hooks.example.com", "Administrator.*", sandbox.TenantID, "https://billing.example.com", "invoice-ready"} {
			assert.Contains(t, text, wanted, extension)
		}
		separator := map[string]string{".txt": ", ", ".csv": " ", ".json": `","`, ".xlsx": "\n"}[extension]
		assert.Contains(t, text, "invoice-ready"+separator+"test-created", extension)
		assert.NotRegexp(t, "-secret|\x1b|,=1", text+got.stdout+got.stderr, extension)
	}
	assert.Zero(t, box.Writes())
}

func TestWebhooks_thatCannotBeListedAreUnknownAndNotEmpty(t *testing.T) {
	t.Parallel()
	box, south := withWebhooks(t)
	for _, format := range []string{"table", "csv", "json"} {
		south.Inject(sandbox.Fault{On: sandbox.ListWebhooks, Reply: http.NotFound})
		box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.LoginPage})
		got := runWith(t.Context(), box, "--webhooks", "--format", format)
		assert.Equal(t, 1, got.code)
		assert.Equal(t, 2, strings.Count(got.stdout, "Its webhooks are unknown."), got.stdout)
		assert.Contains(t, got.stdout, "hook-1")
		assert.NotRegexp(t, `No webhook|none`, got.stdout)
		assert.Contains(t, got.stderr, "south: this customer has no list of webhooks")
	}
}

func TestWebhooks_takeWhicheverVendorsAreSet(t *testing.T) {
	t.Parallel()
	box, _ := withWebhooks(t)
	for unset, wanted := range map[string]string{"CITRIX_": "partner_center", "PARTNER_CENTER_": "citrix"} {
		var stdout, stderr bytes.Buffer
		environ := slices.DeleteFunc(box.Environ(nil), func(entry string) bool { return strings.HasPrefix(entry, unset) })
		require.Zero(t, command.Run(t.Context(), []string{"review", "--webhooks", "--format", "json"}, command.Process{Environ: environ, Stdout: &stdout, Stderr: &stderr}), stderr.String())
		var only struct{ Vendor string }
		require.NoError(t, json.Unmarshal(stdout.Bytes(), &only))
		assert.Equal(t, wanted, only.Vendor)
	}
}

func TestWebhooks_compareShowsAStrayOneEvenWhereThereWasNone(t *testing.T) {
	t.Parallel()
	box, south := withWebhooks(t)
	folder := t.TempDir()
	earlier, administrators := filepath.Join(folder, "webhooks.json"), filepath.Join(folder, "administrators.json")
	require.Zero(t, runWith(t.Context(), box, "--webhooks", "--output", earlier).code)
	require.Zero(t, runWith(t.Context(), box, "--output", administrators).code)
	box.SetRegistration(&sandbox.Registration{URL: "https://BILLING.example.com/token-secret", Events: []string{"Invoice-Ready", "test-created"}})
	unchanged := runWith(t.Context(), box, "--webhooks", "--compare", earlier, "--format", "json")
	assert.Empty(t, unchanged.stdout)
	assert.Contains(t, strings.Join(strings.Fields(unchanged.stderr), " "), "0 added, 0 removed, 0 changed. Customers compared: 3 of 3. A Citrix webhook")
	assert.Contains(t, unchanged.stderr, "Partner Center's tenant is counted among the customers.")

	south.PutWebhook(sandbox.Webhook{ID: "stray", URL: "https://stray.example.net/stray-secret", EventType: "*", ChangeType: "*"})
	box.RemoveWebhook("hook-1")
	box.SetRegistration(&sandbox.Registration{URL: "https://other.example.net/other-secret", Events: []string{"test-created"}})
	var differences []string
	for text := range strings.Lines(runWith(t.Context(), box, "--webhooks", "--compare", earlier, "--format", "json").stdout) {
		var l struct {
			Difference, URL string
			Customer        string `json:"customer_id"`
			Before          struct{ Events []string }
		}
		require.NoError(t, json.Unmarshal([]byte(text), &l))
		differences = append(differences, fmt.Sprint(l))
	}
	assert.Equal(t, []string{
		"{removed https://hooks.example.com north {[]}}", "{added https://stray.example.net south {[]}}",
		"{changed https://other.example.net " + sandbox.TenantID + " {[invoice-ready test-created]}}",
	}, differences)
	for _, extension := range []string{".txt", ".csv", ".xlsx"} {
		path := filepath.Join(folder, "differences"+extension)
		require.Zero(t, runWith(t.Context(), box, "--webhooks", "--compare", earlier, "--output", path).code)
		assert.Regexp(t, `(?is)added.*stray\.example\.net.*(every event|\*\.\*)`, savedText(t, path))
		assert.NotContains(t, savedText(t, path), "-secret")
	}

	assert.Contains(t, runWith(t.Context(), box, "--webhooks", "--compare", administrators).stderr, "line 1 was not written with --webhooks")
	assert.Regexp(t, "line 1 is not an administrator.*pass --webhooks to both", runWith(t.Context(), box, "--compare", earlier).stderr)
}
