package command_test

import (
	"bytes"
	"context"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWarnings_nameAVariableOrFlagWithoutEffect(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for _, c := range []struct{ variables, line, wanted string }{
		{"CITRIX_ENVIRONMNT=eu", "log", `log: warning: The variable "CITRIX_ENVIRONMNT" is ignored. Did you mean CITRIX_ENVIRONMENT?`},
		{"CITRIX_ENVIRONMNT=eu", "sandbox --copy -- true", `sandbox: warning: The variable "CITRIX_ENVIRONMNT" is ignored`},
		{"CITRIX_ENVIRONMENT=", "review", "review: warning: CITRIX_ENVIRONMENT is empty"},
		{"HTTPS_PROXY=kim:50%off@127.0.0.1:1", "log", "log: warning: HTTPS_PROXY cannot be parsed"},
		{"CITRIX_CLIENT_SECRET= CITRIX_ACCESS_TOKEN=a", "log", "log: warning: CITRIX_CLIENT_ID has no effect"},
		{"HTTPS_PROXY=127.0.0.1:1 NO_PROXY=a.test;b.test", "log", "log: warning: NO_PROXY's entry 1 matches no host"},
		{"", "log --actor --since=2d", "log: warning: --actor has no value of its own, so it took --since"},
		{"PARTNER_CENTER_CLIENT_CERTIFICATE_PASSWORD=a", "doctor", "doctor: warning: PARTNER_CENTER_CLIENT_CERTIFICATE_PASSWORD has no effect"},
		{"", "listen --queue none --set-aside a --quiet", "--quiet has no effect"},
		{"LISTEN_CITRIX_HEADER=a", "listen", "Did you mean LISTEN_CITRIX_AUTH_HEADER?"},
	} {
		_, _, stderr := run(t, append(box.Environ(nil), strings.Fields(c.variables)...), strings.Fields(c.line)...)
		assert.Contains(t, stderr, c.wanted)
	}
	_, _, stderr := run(t, nil, "doctor", "--partner-center-cert-name", "a")
	assert.Contains(t, stderr, "--partner-center-cert-name has no effect")
	_, _, stderr = run(t, append(box.Environ(nil), "CITRIX_ACCESS_TOKEN=", "CITRIX_HOSTNAME=a"), "log", "--actor=--since")
	assert.NotContains(t, stderr, "warning")
}

// stopWhenListening collects listen's log, and stops it once it has started.
type stopWhenListening struct {
	strings.Builder
	stop context.CancelFunc
}

func (s *stopWhenListening) Write(lines []byte) (int, error) {
	defer s.stop()
	return s.Builder.Write(lines)
}

func TestListen_warnsOfEachVariableThatItDoesNotUse(t *testing.T) {
	t.Parallel()
	const target = "--forward http://127.0.0.1:1"
	for _, c := range []struct{ variables, flags, wanted string }{
		{"", "--forward=", "--forward is empty"},
		{"LISTEN_PARTNER_CENTER_TOKEN_FILE=a", "", "LISTEN_PARTNER_CENTER_TOKEN_FILE has no effect without --partner-center"},
		{"LISTEN_FORWARD_AUTH_HEADER=a", "", "LISTEN_FORWARD_AUTH_HEADER has no effect without --forward"},
		{"LISTEN_NATS_TOKEN=a", target, "LISTEN_NATS_TOKEN has no effect without --forward with a nats://"},
		{"LISTEN_FORWARD_AUTH_HEADER=", target, "LISTEN_FORWARD_AUTH_HEADER is empty, so events are forwarded without"},
		{"LISTEN_CITRIX_AUTH_HEADER_FILE=", "", "LISTEN_CITRIX_AUTH_HEADER_FILE is empty, so Citrix's route is off"},
		{"LISTEN_NATS_CREDENTIALS=a", "", "Did you mean LISTEN_NATS_CREDENTIALS_FILE?"},
		{"LISTEN_TEAMDRIVE_TOKEN_FILE= LISTEN_FORWARD_AUTH_HEADER= LISTEN_NATS_USER= LISTEN_FDS=1 LISTEN_PID=1 LISTEN_PORT=80", "", ""},
	} {
		ctx, stop := context.WithCancel(t.Context())
		log := &stopWhenListening{stop: stop}
		code := command.Run(ctx, strings.Fields("listen --addr 127.0.0.1:0 "+c.flags),
			command.Process{Environ: strings.Fields("LISTEN_TEAMDRIVE_TOKEN=a " + c.variables), Stderr: log})
		assert.Zero(t, code, log.String())
		warnings := regexp.MustCompile(`level=WARN.*`).FindAllString(log.String(), -1)
		if c.wanted == "" {
			assert.Empty(t, warnings)
		} else if assert.Len(t, warnings, 1, c.wanted) {
			assert.Contains(t, warnings[0], c.wanted)
		}
	}
}

func TestWarnings_nameAnUnusableAuthorityFile(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux reads SSL_CERT_FILE")
	}
	t.Setenv("SSL_CERT_FILE", filepath.Join(t.TempDir(), "missing.pem"))
	var stderr bytes.Buffer
	command.Run(t.Context(), []string{"log"}, command.Process{Stdout: &stderr, Stderr: &stderr})
	assert.Contains(t, stderr.String(), "log: warning: SSL_CERT_FILE names a file that does not exist")
}
