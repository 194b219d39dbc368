package listen_test

import (
	"bufio"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

func TestSignals_hangUpRotatesASecretAndABadFileKeepsIt(t *testing.T) {
	t.Parallel()
	file, target := listentest.WriteFile(t, filepath.Join(t.TempDir(), "header"), "\ufeffBearer old-secret\r\n"), listentest.NewTarget(t)
	outgoing := listentest.WriteFile(t, file+".out", "Bearer first-secret\n")
	c := listentest.NewCommand(t, "", "--forward", target.URL)
	c.Env = []string{"LISTEN_CITRIX_AUTH_HEADER_FILE=" + file, "LISTEN_FORWARD_AUTH_HEADER_FILE=" + outgoing}
	c.Launch()
	listentest.WriteFile(t, outgoing, "Bearer second-secret")

	for i, step := range []struct {
		content  string
		old, new int
	}{
		{"Bearer old-secret\n\nBearer new-secret\n", 200, 200}, {"", 200, 200}, {"Bearer new-secret\nBearer \n", 200, 200}, {"Bearer new-secret", 401, 200},
	} {
		listentest.WriteFile(t, file, step.content)
		require.NoError(t, c.Process.Signal(syscall.SIGHUP))
		c.WaitForLog(fmt.Sprintf(`(?s)(Reloaded.*){%d}`, i+1))
		assert.Equal(t, []int{step.old, step.new, 401}, []int{
			c.Post("/citrix", listentest.LoginBody, "Authorization", "Bearer old-secret"), c.Post("/citrix", listentest.LoginBody, "Authorization", "Bearer new-secret"), c.Post("/citrix", listentest.LoginBody),
		}, step.content)
	}
	c.WaitForLog(`(?s)holds no secret.*line 2 is only a scheme`)
	assert.Equal(t, "Bearer second-secret", *target.Authorization.Load())
}

func TestSignals_hangUpRenewsTheCertificate(t *testing.T) {
	t.Parallel()
	expired := pki.New(pki.Spec{Name: "expired", Expiry: time.Now().Add(-time.Hour)})
	renewed := pki.New(pki.Spec{Hosts: []string{"127.0.0.1"}, Key: expired.Key})
	pair := listentest.WriteFile(t, filepath.Join(t.TempDir(), "pair.pem"), string(expired.PEM())+string(expired.KeyPEM()))
	c := listentest.NewCommand(t, "", "--tls-cert", pair, "--tls-key", pair).Launch()
	c.WaitForLog("certificate has expired")

	roots := x509.NewCertPool()
	roots.AddCert(renewed.Certificate)
	for i, content := range []string{string(renewed.PEM()) + string(renewed.KeyPEM()), "half written"} {
		listentest.WriteFile(t, pair, content)
		require.NoError(t, c.Process.Signal(syscall.SIGHUP))
		c.WaitForLog(fmt.Sprintf(`(?s)(Reloaded.*){%d}`, i+1))
		transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}
		assert.Equal(t, http.StatusOK, listentest.Post(t.Context(), transport, c.URL+"/teamdrive/"+listentest.Token, strings.NewReader("{}")))
	}
}

func TestSignals_otherSignalsAndClosedPipesDoNotStopIt(t *testing.T) {
	t.Parallel()
	c := listentest.NewCommand(t, "")
	c.Stderr = nil
	log, err := c.StderrPipe()
	require.NoError(t, err)
	output, err := c.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, c.Start())
	first, _ := bufio.NewReader(log).ReadString('\n')
	c.URL = regexp.MustCompile(`http://\S+`).FindString(first)
	require.NoError(t, log.Close())

	stopping := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGSTOP, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU}
	for signal := syscall.Signal(1); signal < 32; signal++ {
		if slices.Contains(stopping, signal) {
			continue
		}
		require.NoError(t, c.Process.Signal(signal))
		require.Equal(t, []int{401, 200}, []int{c.Post("/citrix", listentest.LoginBody), c.PostCitrix(listentest.LoginBody)}, signal)
	}
	require.NoError(t, output.Close())
	assert.Equal(t, []int{503, 503}, []int{c.PostCitrix(listentest.LoginBody), c.PostCitrix(listentest.LoginBody)})
	listentest.Terminate(t, c.Cmd)
}
