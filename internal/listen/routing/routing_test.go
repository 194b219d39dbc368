package routing_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/routing"
)

const billing = `
subscriber "Billing" {
  url_file = "secrets/url"
  types    = ["*.invoice-ready", " *.Subscription-* "]
  sources  = ["/partner-center/*"]
  timeout  = "20s"
}
`

func parseOne(t *testing.T, path, content string) routing.Subscriber {
	t.Helper()
	all, err := routing.Parse(path, []byte(content))
	require.NoError(t, err)
	require.Len(t, all, 1)
	return all[0]
}

func TestParse_readsHCLAndJSONAsEditorsSaveThem(t *testing.T) {
	t.Parallel()
	want := routing.Subscriber{
		Name: "billing", URLFile: filepath.Join("etc", "secrets", "url"), Timeout: 20 * time.Second,
		Types: []string{"*.invoice-ready", "*.Subscription-*"}, Sources: []string{"/partner-center/*"},
	}
	for path, content := range map[string]string{
		"etc/plain.hcl":   billing,
		"etc/windows.hcl": "\ufeff" + strings.ReplaceAll(billing, "\n", "\r\n"),
		"etc/utf-16.hcl":  "\xff\xfe" + strings.Join(strings.Split(billing, ""), "\x00") + "\x00",
		"etc/form.JSON": "\n" + `{"subscriber": {"billing": {"url_file": "secrets/url", "types": ["*.invoice-ready", "*.Subscription-*"],` +
			`"sources": ["/partner-center/*"], "timeout": "20s"}}}`,
	} {
		want.Place = path + ", line 2"
		assert.Equal(t, want, parseOne(t, path, content))
	}
}

func TestParse_namesTheLineOfEachFault(t *testing.T) {
	t.Parallel()
	with := func(argument string) string {
		return "subscriber \"a\" {\nurl = \"https://a.example\"\n" + argument + "\n}\n"
	}
	var many strings.Builder
	for i := range routing.MaxSubscribers + 1 {
		fmt.Fprintf(&many, "subscriber \"s%d\" { url = \"https://a.example\" }\n", i)
	}
	for content, want := range map[string]string{
		"# nobody":                            "has no subscriber",
		many.String():                         "has 251 subscribers, and may have 250",
		with("types = []"):                    "line 3: types is empty",
		with(`sources = ["/citrix/*", " "]`):  "line 3: sources is empty or has an empty pattern",
		with(`types = "*"`):                   "line 3: types must be a list",
		with(`types = [null]`):                "line 3: types must be a list",
		with(`type = ["*"]`):                  `line 3: An argument named "type" is not expected here. Did you mean "types"?`,
		with(`timeout = 20`):                  "line 3: timeout must be a positive duration",
		with(`auth_header_file = ""`):         "line 3: auth_header_file is empty",
		with(`auth_header_file = var.path`):   "line 3: auth_header_file must be text",
		with(`url_file = "url"`):              "line 1: A subscriber needs either url or url_file",
		with(`types = ["*"`):                  "line 4: ",
		`subscriber "a" {}`:                   "line 1: A subscriber needs either url or url_file",
		`subscriber "../a" { url = "x" }`:     `line 1: The name "../a" also names a folder`,
		with("") + `subscriber "A" {url="x"}`: `line 5: The name "A" is taken by line 1`,
	} {
		_, err := routing.Parse("teams.hcl", []byte(content))
		assert.ErrorContains(t, err, want)
	}
}

func TestFits_needsOneTypeAndOneSource(t *testing.T) {
	t.Parallel()
	subscriber := parseOne(t, "teams.hcl", billing)
	for event, fits := range map[[2]string]bool{
		{"com.microsoft.partnercenter.invoice-ready", "/partner-center/eu"}:        true,
		{"com.microsoft.partnercenter.subscription-updated", "/Partner-Center/us"}: true,
		{"com.microsoft.partnercenter.invoice-ready-soon", "/partner-center/eu"}:   false,
		{"com.microsoft.partnercenter.invoice-ready", "/citrix/acme"}:              false,
	} {
		assert.Equal(t, fits, subscriber.Fits(cloudevent.Event{Type: event[0], Source: event[1]}), event)
		assert.True(t, routing.Subscriber{}.Fits(cloudevent.Event{Type: event[0], Source: event[1]}))
	}
}

func TestWarnings_nameAPatternThatFitsNothing(t *testing.T) {
	t.Parallel()
	assert.Empty(t, routing.Subscriber{
		Types:   []string{"*", "*.unrecognized", "COM.CITRIX.*", "*.Administrator.Login", "com.citrix.cloud.systemlog.*", "net.teamdrive.*"},
		Sources: []string{"*", "/citrix", "/citrix/acme", "/partner*", "*/acme", "/teamdrive/*"},
	}.Warnings())

	for pattern, nearest := range map[string]string{
		"invoice-redy":             "com.microsoft.partnercenter.invoice-ready",
		"*.invoice-redy":           "com.microsoft.partnercenter.invoice-ready",
		"*.Administrator.Logon":    "com.citrix.cloud.Administrator.Login",
		"net.teamdrive.user.added": "net.teamdrive.user.",
	} {
		assert.Contains(t, strings.Join(routing.Subscriber{Types: []string{pattern}}.Warnings(), ""), "The nearest is "+nearest)
	}
	for _, pattern := range []string{"invoice-ready", "granular-admin-*", "Administrator.Login"} {
		assert.Contains(t, strings.Join(routing.Subscriber{Types: []string{pattern}}.Warnings(), ""), `write "*.`+pattern+`".`)
	}
	for _, pattern := range []string{"acme", "citrix/*", "/partnercenter/*", "/partner"} {
		assert.Len(t, routing.Subscriber{Sources: []string{pattern}}.Warnings(), 1, pattern)
	}
}

func TestParse_namesOnlyTheSyntaxErrorItself(t *testing.T) {
	t.Parallel()
	_, err := routing.Parse("s.json", []byte("{\n\"subscriber\": {},\n}"))
	assert.EqualError(t, err, "s.json, line 2: JSON does not permit a trailing comma after the final property in an object.")
}

// FuzzParse checks that any content gives subscribers whose names are safe as folders, or else an error that names the file.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{billing, `{"subscriber": {"a": {"url": "x", "types": [1]}}}`, `{"subscriber": [null]}`, "[]", "subscriber {", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, path := range []string{"teams.hcl", "teams.json"} {
			all, err := routing.Parse(path, []byte(content))
			if err != nil {
				assert.ErrorContains(t, err, path)
			}
			for _, subscriber := range all {
				assert.True(t, filepath.IsLocal(subscriber.Name) && filepath.Base(subscriber.Name) == subscriber.Name)
			}
		}
	})
}

func TestParse_theExampleGivesEachTeamItsEvents(t *testing.T) {
	t.Parallel()
	content, err := os.ReadFile("../../../examples/listen/subscribers.hcl")
	require.NoError(t, err)
	teams, err := routing.Parse("subscribers.hcl", content)
	require.NoError(t, err)

	events := map[string]cloudevent.Event{
		"invoice":  {Source: "/partner-center/main", Type: "com.microsoft.partnercenter.invoice-ready"},
		"referral": {Source: "/partner-center/main", Type: "com.microsoft.partnercenter.referral-created"},
		"login":    {Source: "/citrix/acme", Type: "com.citrix.cloud.Administrator.Login"},
	}
	received := map[string][]string{}
	for _, team := range teams {
		assert.Empty(t, team.Warnings())
		for name, event := range events {
			if team.Fits(event) {
				received[team.Name] = append(received[team.Name], name)
			}
		}
	}
	assert.Equal(t, map[string][]string{"billing": {"invoice"}, "sales": {"referral"}, "security": {"login"}}, received)
}
