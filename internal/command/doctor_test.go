package command_test

import (
	"cmp"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDoctor_printsWhatItsGuideShows(t *testing.T) {
	t.Parallel()
	code, stdout, _ := run(t, apitest.Sandbox(t, sandbox.Behaviour{}).Environ(nil), "doctor")
	assert.Zero(t, code)
	guide, err := os.ReadFile("../../docs/guides/doctor.md")
	require.NoError(t, err)
	lines := regexp.MustCompile(`(?m)^(ok|unchecked)  .*\n`).FindAllString(string(guide), -1)
	require.NotEmpty(t, lines)
	for _, line := range lines {
		assert.Contains(t, stdout, line)
	}
}

func TestDoctor_exitsWithOneOnlyForAFailure(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListStatus: 404}})
	citrixOnly := slices.DeleteFunc(box.Environ(nil), func(entry string) bool { return strings.HasPrefix(entry, "PARTNER") })
	code, stdout, _ := run(t, citrixOnly, "doctor", "--json")
	var report struct {
		Version string
		Checks  []struct{ ID, Result string }
	}
	require.NoError(t, json.Unmarshal([]byte(stdout), &report))
	assert.Equal(t, []any{0, "1.2.3"}, []any{code, report.Version})
	assert.Contains(t, report.Checks, struct{ ID, Result string }{"citrix.webhooks.list", "differs"})
	assert.NotContains(t, stdout, "partner_center")

	code, stdout, _ = run(t, append(citrixOnly, "PARTNER_CENTER_TENANT_ID=alone"), "doctor")
	assert.Equal(t, 1, code)
	assert.Regexp(t, "failed +partner_center.sign_in .*PARTNER_CENTER_CLIENT_ID", stdout)

	code, _, stderr := run(t, nil, "doctor")
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "CITRIX_CUSTOMER_ID")
	code, _, _ = run(t, citrixOnly, "doctor", "--webhook", "")
	assert.Equal(t, 2, code)
}

// firstLineRecorder records how many requests the sandbox had served when the first line was printed.
type firstLineRecorder struct {
	box      *sandbox.Sandbox
	requests int
}

func (f *firstLineRecorder) Write(line []byte) (int, error) {
	f.requests = cmp.Or(f.requests, f.box.Requests())
	return len(line), nil
}

func TestDoctor_printsEachLineAsItIsKnown(t *testing.T) {
	t.Parallel()
	out := &firstLineRecorder{box: apitest.Sandbox(t, sandbox.Behaviour{})}
	command.Run(t.Context(), []string{"doctor"}, command.Process{Environ: out.box.Environ(nil), Stdout: out})
	assert.Equal(t, 1, out.requests)
}
