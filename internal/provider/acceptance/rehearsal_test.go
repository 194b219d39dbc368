package acceptance

import (
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/provider"
	"terraform-provider-subscriptions/internal/sandbox"
)

const rehearsedTeam = `key,type,provider_type,email,directory,account,role
leaves,AdministratorUser,CitrixSts,leaves@example.com,,,full
invited,AdministratorUser,CitrixSts,invited@example.com,,,auditor
expired,AdministratorUser,CitrixSts,expired@example.com,,,auditor
drifts,AdministratorUser,CitrixSts,drifts@example.com,,,help_desk
help-desk,AdministratorGroup,AzureAd,,11111111-1111-1111-1111-111111111111,22222222-2222-2222-2222-222222222222,help_desk
`

// rehearsalSteps returns the commands of the guide's numbered steps, in one shell's language.
func rehearsalSteps(t *testing.T, language string) (steps []string) {
	t.Helper()
	guide, _, _ := strings.Cut(acctest.ReadFile(t, acctest.Path("templates", "guides", "rehearsing.md.tmpl")), "## Going on")
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(guide, -1) {
		steps = append(steps, block[1])
	}
	return steps
}

// installProvider puts the provider in a mirror, because the guide runs init, which ignores development overrides.
func installProvider(t *testing.T, w *acctest.Workspace) {
	t.Helper()
	mirror := t.TempDir()
	folder := filepath.Join(mirror, provider.Address, "0.0.1", runtime.GOOS+"_"+runtime.GOARCH)
	require.NoError(t, os.MkdirAll(folder, 0o700))
	require.NoError(t, os.Link(acctest.Binary(t), filepath.Join(folder, "terraform-provider-subscriptions")))
	w.Env["TF_CLI_CONFIG_FILE"] = w.WriteFile("mirror.tfrc", fmt.Sprintf("provider_installation {\n  filesystem_mirror {\n    path = %q\n  }\n}\n", mirror))
}

// customerToRehearse returns an applied team with invitations, drift, and people whom an exclusive resource will remove.
// Its backend and provider block lead to its own state and sandbox from any folder.
func customerToRehearse(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}}).Example("team")
	installProvider(t, w)
	w.WriteFile("team.csv", rehearsedTeam)
	w.WriteFile("real.tf", `
		terraform {
		  backend "local" { path = "`+filepath.Join(w.Dir, acctest.StateFile)+`" }
		}
		provider "subscriptions" {
		  citrix = { api_url = "`+w.Box.URL+`", client_id = "`+sandbox.ClientID+`", client_secret = "`+w.Box.Secrets.Citrix+`" }
		}`)
	w.WriteFile("terraform.tfvars", `exclusive = { also_allowed = [] }`)
	w.Box.AddAdministrator(sandbox.Administrator{Email: "stranger@example.com", DisplayName: "Zoë", LegacyProviders: []string{"AzureAd"}})
	w.Box.AddAdministrator(sandbox.Administrator{
		Type: "AdministratorGroup", ProviderType: "Ad", ExternalProviderID: "corp", ExternalUserID: "S-1-5-21", DisplayName: "Équipe",
		AccessType: "Custom", Grants: sandbox.Grants{"systemlog": nil, "R-securite": {"scope-sao-paulo"}, "wem-read-only": nil},
	})
	output, err := w.Command("init").CombinedOutput()
	require.NoError(t, err, "%s", output)
	w.Run("apply").Succeeds()
	require.True(t, w.Box.Accept("leaves@example.com") && w.Box.Accept("drifts@example.com") && w.Box.Expire("expired@example.com"))
	w.Box.EditAdministrator("drifts@example.com", func(a *sandbox.Administrator) { a.Grants["licensing"] = nil })
	return w
}

// markAsReal returns a state as it would be had it been applied at Citrix, and not on loopback.
func markAsReal(t *testing.T, state string) string {
	t.Helper()
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	inSandbox, atCitrix := encode(`{"id":"sandbox","loopback":true}`), encode(`{"id":"sandbox","loopback":false}`)
	return regexp.MustCompile(`"private": ?"[^"]+"`).ReplaceAllStringFunc(state, func(field string) string {
		private, err := base64.StdEncoding.DecodeString(strings.Split(field, `"`)[3])
		require.NoError(t, err)
		require.Contains(t, string(private), inSandbox)
		return `"private": "` + encode(strings.Replace(string(private), inSandbox, atCitrix, 1)) + `"`
	})
}

func plannedActions(t *testing.T, output string) string {
	t.Helper()
	actions := regexp.MustCompile(`(?s)will perform the following actions:.*?to destroy\.`).FindString(output)
	require.NotEmpty(t, actions, output)
	return actions
}

// REHEARSAL_PWSH names a PowerShell with which to run the guide's commands, in place of sh.
func TestRehearsal_theGuideGivesTheRealPlanAndChangesNothingReal(t *testing.T) {
	t.Parallel()
	w := customerToRehearse(t)
	w.WriteFile("team.csv", strings.NewReplacer("leaves", "joins", "222,help_desk", "222,auditor").Replace(rehearsedTeam))
	realPlan, err := w.Command("plan", "-no-color").CombinedOutput()
	require.NoError(t, err, "%s", realPlan)
	state := markAsReal(t, w.ReadFile(acctest.StateFile))
	w.WriteFile(acctest.StateFile, state)
	w.WriteFile("../export/main.tf", example(t, "guides", "rehearsal-export.tf"))
	w.WriteFile("../rehearsal/rehearsal_override.tf", example(t, "guides", "rehearsal_override.tf"))
	w.Box.ResetRequests()

	steps, shell := rehearsalSteps(t, "sh"), []string{"sh", "-ec"}
	require.Len(t, steps, 3)
	underSandbox, _, _ := strings.Cut(strings.Replace(steps[2], "acme", sandbox.CustomerID, 1), " -- ")
	if pwsh := os.Getenv("REHEARSAL_PWSH"); pwsh != "" {
		steps, shell = rehearsalSteps(t, "powershell"), []string{pwsh, "-NoProfile", "-Command"}
	}
	script := steps[0] + steps[1] + underSandbox + " -- terraform apply -auto-approve -no-color\n" +
		// Export once more, now from the copy.
		"cp ../export/main.tf ../again\ncd ../again\ncp ../rehearsal/policies.json .\ncp ../rehearsal/administrators.json .\nterraform init\n" +
		underSandbox + " -- terraform apply -auto-approve\nterraform output -json administrators > again.json\n"
	w.WriteFile("../again/pulled.json", `{"resources": []}`)

	cli, bin := w.Command(), t.TempDir()
	require.NoError(t, os.Symlink(cli.Path, filepath.Join(bin, "terraform")))
	require.NoError(t, os.Symlink(acctest.Binary(t), filepath.Join(bin, "terraform-provider-subscriptions")))
	command := exec.CommandContext(t.Context(), shell[0], append(shell[1:], script)...) //nolint:gosec // the guide's own commands
	command.Dir, command.Env = w.Dir, cli.Env
	command.Env = append(command.Env, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)

	_, rehearsed, _ := strings.Cut(string(output), "Providers required by")
	assert.Equal(t, plannedActions(t, string(realPlan)), plannedActions(t, rehearsed))
	for _, text := range []string{`team["leaves"] will be destroyed`, `team["joins"] will be created`, `team["drifts"] will be updated`, `team["expired"]`, "Équipe (group)"} {
		assert.Contains(t, plannedActions(t, rehearsed), text)
	}
	assert.Regexp(t, `Apply complete! Resources: [1-9]`, rehearsed)
	assert.Equal(t, w.ReadFile("../rehearsal/administrators.json"), w.ReadFile("../again/again.json"))
	assert.Contains(t, w.ReadFile("../again/again.json"), `"merged_provider_types":["AzureAd"]`)
	assert.Equal(t, 1, strings.Count(w.ReadFile("../again/again.json"), `"is_caller":true`))
	assert.Zero(t, w.Box.Writes())
	assert.Equal(t, state, w.ReadFile(acctest.StateFile))
}
