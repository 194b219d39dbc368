package command_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
)

// pressTab returns what bash offers for the last of the words that follow the program's name.
func pressTab(t *testing.T, folder string, words ...string) string {
	t.Helper()
	const script = `eval "$("$0" completion bash)"
		COMP_WORDS=("$0" "$@") COMP_CWORD=$#
		registered=$(complete -p terraform-provider-subscriptions)
		registered=${registered##*-F }
		"${registered%% *}" "$0"
		echo "${COMPREPLY[@]}"`
	bash := exec.CommandContext(t.Context(), "bash", append([]string{"-c", script, acctest.Binary(t)}, words...)...)
	bash.Dir, bash.Env = folder, []string{"PATH=" + os.Getenv("PATH")}
	output, err := bash.CombinedOutput()
	require.NoError(t, err, string(output))
	return strings.TrimSuffix(string(output), "\n")
}

func TestCompletion_servesFourShells(t *testing.T) {
	t.Parallel()
	for _, shell := range []string{"bash", "zsh", "fish", "pwsh", "powershell"} {
		code, script, _ := run(t, nil, "completion", shell)
		assert.Zero(t, code, shell)
		assert.Contains(t, script, "--generate-shell-completion", shell)
		assert.NotRegexp(t, `\beval\s|Invoke-Expression`, script, "%s evaluates what was typed", shell)
	}
	code, _, stderr := run(t, nil, "completion", "csh")
	assert.Equal(t, 2, code)
	assert.Contains(t, stderr, "bash, zsh, fish or pwsh")
}

func TestCompletion_saysHowToLoadEachScript(t *testing.T) {
	t.Parallel()
	code, help, _ := run(t, nil, "completion", "--help")
	assert.Zero(t, code)
	for _, shell := range []string{"bash", "zsh", "fish", "pwsh"} {
		assert.Contains(t, help, "terraform-provider-subscriptions completion "+shell)
	}
}

func TestCompletion_completesCommandsAndFlagsInBash(t *testing.T) {
	t.Parallel()
	for typed, wanted := range map[string]string{
		"l":                         "log listen",
		"listen --forw":             "--forward --forward-timeout",
		"log --since 2d --c":        "--customer --cursor --cursor-dir",
		"completion z":              "zsh",
		"trigger inv":               "invoice-ready",
		"trigger --print Forests.C": "Forests.Create",
		"trigger --to inv":          "",
		"trigger --p":               "--print",
		"trigger invoice-ready --t": "--to",
		"trigger invoice-ready inv": "",
		"log --output l":            "",
		"sandbox -- terraform --c":  "",
	} {
		assert.Equal(t, wanted, pressTab(t, t.TempDir(), strings.Fields(typed)...), typed)
	}
}

func TestCompletion_runsNothingThatWasTyped(t *testing.T) {
	t.Parallel()
	for _, words := range [][]string{
		{"log", "--cursor", "cursor.json", ">", "audit"},
		{"log", ">", "audit.jsonl", "--loc"},
		{"log", "--actor", `"$(echo > ran)"`, "--loc"},
		{"sandbox", "--", "touch", "ran", ""},
		{"sandbox", "touch", "ran", "#", ""},
	} {
		folder := t.TempDir()
		pressTab(t, folder, words...)
		written, err := os.ReadDir(folder)
		require.NoError(t, err)
		assert.Empty(t, written, words)
	}
}
