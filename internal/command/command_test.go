package command_test

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command"
)

func run(t *testing.T, environ []string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code = command.Run(t.Context(), args, command.Process{Version: "1.2.3", Environ: environ, Stdout: &out, Stderr: &errs})
	return code, out.String(), errs.String()
}

func TestRun_answersEachCommandLine(t *testing.T) {
	t.Parallel()
	for line, wanted := range map[string]struct {
		code           int
		stdout, stderr string
	}{
		"":                           {code: 2, stderr: "sandbox"},
		"--help":                     {stdout: "sandbox"},
		"--version":                  {stdout: "terraform-provider-subscriptions 1.2.3\n"},
		"sandbx":                     {code: 2, stderr: `no command "sandbx"`},
		"listen --help":              {stdout: "LISTEN_TEAMDRIVE_TOKEN"},
		"sandbox --help":             {stdout: "--addr HOST:PORT"},
		"sandbox --port 1":           {code: 2, stderr: "sandbox --help"},
		"sandbox --addr 0.0.0.0:0":   {code: 1, stderr: "loopback only"},
		"sandbox -- no-such-program": {code: 1, stderr: "cannot run no-such-program"},
	} {
		code, stdout, stderr := run(t, nil, strings.Fields(line)...)
		assert.Equal(t, wanted.code, code, line)
		assert.Contains(t, stdout, wanted.stdout, line)
		assert.Contains(t, stderr, wanted.stderr, line)
	}
}

func TestSandbox_replacesRealSettingsAndPassesTheExitCodeOn(t *testing.T) {
	t.Parallel()
	environ := []string{"PATH=" + os.Getenv("PATH"), "CITRIX_ACCESS_TOKEN=real", "CITRIX_CLIENT_SECRET=real", "PARTNER_CENTER_ENVIRONMENT=real", "OTHER=kept"}
	environ = append(environ, "CITRIX_CREDENTIALS=real", "CITRIX_CREDENTIALS_FILE=real")
	environ = append(environ, "ACTIONS_ID_TOKEN_REQUEST_URL=real", "ACTIONS_ID_TOKEN_REQUEST_TOKEN=real",
		"SYSTEM_OIDCREQUESTURI=real", "SYSTEM_ACCESSTOKEN=real", "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID=real")
	code, stdout, _ := run(t, environ, "sandbox", "--", "sh", "-c", "env; exit 7")
	assert.Equal(t, 7, code)
	assert.NotContains(t, stdout, "=real")
	assert.Contains(t, stdout, "OTHER=kept")
	assert.Contains(t, stdout, "CITRIX_API_URL=http://127.0.0.1:")

	code, _, _ = run(t, environ, "sandbox", "--", "sh", "-c", "kill -9 $$")
	assert.Equal(t, 137, code)
}

func TestSandbox_printsItsVariablesAndServesUntilStopped(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	done := make(chan int)
	var stderr strings.Builder
	go func() {
		done <- command.Run(ctx, []string{"sandbox"}, command.Process{Stdout: writer, Stderr: &stderr})
	}()

	line, err := bufio.NewReader(reader).ReadString('\n')
	require.NoError(t, err)
	assert.Regexp(t, `^export CITRIX_API_URL=http://127.0.0.1:\d+\n$`, line)
	require.NoError(t, reader.Close())
	stop()
	assert.Zero(t, <-done)
	assert.Contains(t, stderr.String(), "For PowerShell, stop it and run: terraform-provider-subscriptions sandbox -- pwsh")
}
