package command_test

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

func TestListen_namesWhatKeepsItFromStarting(t *testing.T) {
	t.Parallel()
	for line, cause := range map[string]string{
		"--output events":                                             "no route is on",
		"--partner-center extra":                                      `"extra" is none`,
		"--partner-center --addr=":                                    "--addr is empty",
		"--partner-center --addr 8080":                                "cannot use --addr 8080: address 8080: missing port",
		"--partner-center --addr 127.0.0.1:0 --output /no/such/a":     "cannot use --output",
		"--partner-center --forward example.com":                      "absolute http or https URL",
		"--partner-center --forward http://a:b@127.0.0.1":             "LISTEN_FORWARD_AUTH_HEADER",
		"--partner-center --forward nats://127.0.0.1/a.*":             "no wildcard",
		"--partner-center --forward nats://127.0.0.1":                 "nats://HOST:PORT/SUBJECT",
		"--partner-center --queue events":                             "need --forward",
		"--partner-center --forward http://127.0.0.1 --queue=":        "--queue is empty",
		"--partner-center --subscribers a":                            "needs --queue DIR",
		"--partner-center --subscribers a --queue events":             "cannot use --subscribers",
		"--partner-center --subscribers command.go --queue events":    "command.go, line ",
		"--partner-center --subscriber a":                             "use --subscribers",
		"--token /citrix/acme":                                        "--token needs the key",
		"--token acme":                                                "/citrix/CUSTOMER",
		"--token /citrix/acme --quiet":                                "no other flag",
		"--from a":                                                    "--from needs --replay",
		"--replay a --forward http://127.0.0.1 --from=":               "--from is empty",
		"--replay a --forward http://127.0.0.1 --queue events":        "--forward alone",
		"--partner-center --forward-timeout 20":                       "with a unit",
		"--partner-center --forward-timeout 0s":                       "positive duration",
		"--partner-center --forward-timeout 1s":                       "needs --forward",
		"--set-aside a":                                               "needs --queue",
		"--queue events --set-aside=":                                 "--set-aside is empty",
		"--queue events --set-aside a --output b":                     "no other flag",
		"--queue events --set-aside a":                                "there is no queue in events",
		"--partner-center --tls-key a":                                "go together",
		"--partner-center --tls-key command.go --tls-cert command.go": "cannot use --tls-cert and --tls-key",
		"--partner-center --partner-center-ca command.go":             "not a certificate in PEM or DER",
		"--partner-center-ca a":                                       "need --partner-center",
		"--partner-center-cert-origin http://example.com":             "must be https",
		"--partner-center-cert-origin https://example.com/a.cer":      "with no path",
	} {
		code, _, stderr := run(t, []string{"LISTEN_TEAMDRIVE_TOKEN= "}, strings.Fields("listen "+line)...)
		assert.NotZero(t, code, line)
		assert.Contains(t, stderr, cause, line)
	}
	assert.NoFileExists(t, "events")

	_, _, stderr := run(t, []string{"LISTEN_CITRIX_AUTH_HEADER=Basic sec\nret"}, "listen")
	assert.Contains(t, stderr, "LISTEN_CITRIX_AUTH_HEADER holds a control character")
	assert.NotContains(t, stderr, "Basic")
}

func TestListen_servesHTTPSAndWritesToStandardOutput(t *testing.T) {
	t.Parallel()
	certificate, pair := pki.New(pki.Spec{Hosts: []string{"localhost"}}), filepath.Join(t.TempDir(), "pair.pem")
	require.NoError(t, os.WriteFile(pair, []byte("\ufeff"+string(certificate.PEM())+string(certificate.KeyPEM())), 0o600))

	ctx, stop := context.WithCancel(t.Context())
	var stdout strings.Builder
	reader, writer := io.Pipe()
	done := make(chan int)
	go func() {
		done <- command.Run(ctx, []string{"listen", "--addr", "127.0.0.1:0", "--tls-cert", pair, "--tls-key", pair},
			command.Process{Environ: []string{"LISTEN_TEAMDRIVE_TOKEN=a/b+c="}, Stdout: &stdout, Stderr: writer})
	}()
	first, err := bufio.NewReader(reader).ReadString('\n')
	require.NoError(t, err)
	require.NoError(t, reader.Close())

	roots := x509.NewCertPool()
	roots.AddCert(certificate.Certificate)
	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots, ServerName: "localhost"}}}
	for path, method := range map[string]string{"/healthz": http.MethodGet, "/teamdrive/a/b+c=": http.MethodPost} {
		url := regexp.MustCompile(`https://\S+`).FindString(first) + path
		request, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(`{"deleted": true, "username": "a"}`))
		require.NoError(t, err)
		response, err := client.Do(request)
		require.NoError(t, err)
		assert.Equal(t, http.StatusOK, response.StatusCode, path)
		require.NoError(t, response.Body.Close())
	}
	stop()
	assert.Zero(t, <-done)
	assert.Regexp(t, `^\{"specversion":"1.0",.*"type":"net.teamdrive.user.deleted",.*\}\n$`, stdout.String())
}

func TestListen_refusesAnUnusableSecret(t *testing.T) {
	t.Parallel()
	for variables, cause := range map[string]string{
		"LISTEN_CITRIX_AUTH_HEADER=Bearer ,UNSET=":               "only a scheme",
		"LISTEN_CITRIX_AUTH_HEADER=basic":                        "only a scheme",
		"LISTEN_TEAMDRIVE_TOKEN_FILE=s3cret":                     "readable file",
		"LISTEN_TEAMDRIVE_TOKEN_FILE=" + os.DevNull:              "holds no secret",
		"LISTEN_TEAMDRIVE_TOKEN=a,LISTEN_TEAMDRIVE_TOKEN_FILE=b": "both set",
	} {
		code, _, stderr := run(t, strings.Split(variables, ","), "listen")
		assert.Equal(t, 2, code, variables)
		assert.Contains(t, stderr, cause)
		assert.NotContains(t, stderr, "s3cret")
	}
}

func TestListen_refusesAFileOverItsLimit(t *testing.T) {
	t.Parallel()
	huge := filepath.Join(t.TempDir(), "huge")
	require.NoError(t, os.WriteFile(huge, make([]byte, 16<<20+1), 0o600))
	for cause, args := range map[string][]string{
		"--partner-center-ca: ":          {"--partner-center-ca", huge},
		"for the certificate, ":          {"--tls-cert", huge, "--tls-key", "command.go"},
		"for the key, ":                  {"--tls-cert", "command.go", "--tls-key", huge},
		"LISTEN_NATS_CREDENTIALS_FILE: ": {"--forward", "nats://127.0.0.1:1/events"},
	} {
		code, _, stderr := run(t, []string{"LISTEN_NATS_CREDENTIALS_FILE=" + huge}, append([]string{"listen", "--partner-center"}, args...)...)
		assert.NotZero(t, code, cause)
		assert.Contains(t, stderr, cause+"the file is over the limit of 16 MiB")
	}
}

func TestListen_warnsOfAnEmptyFlagAfterItsFirstLine(t *testing.T) {
	t.Parallel()
	listentest.NewCommand(t, "", "--forward", "", "--tls-cert=", "--tls-key=", "--partner-center", "--partner-center-ca=").Launch().
		WaitForLog(`(?s)^[^\n]*Listening.*WARN msg="--forward is empty.*--tls-cert is empty.*--tls-key is empty.*--partner-center-ca is empty`)
}
