package command_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

// signedBy starts a sandbox whose signing certificate has this organization, and returns a file with its root.
func signedBy(t *testing.T, organization string) (box *sandbox.Sandbox, rootFile string) {
	t.Helper()
	box, err := sandbox.Start(t.Context(), sandbox.Options{SignerOrganization: organization})
	require.NoError(t, err)
	t.Cleanup(box.Close)
	_, root := listentest.Get(t, box.URL+sandbox.AuthorityPath)
	return box, listentest.WriteFile(t, filepath.Join(t.TempDir(), "ca.pem"), root)
}

func signingCheck(t *testing.T, box *sandbox.Sandbox, flags ...string) string {
	t.Helper()
	code, stdout, stderr := run(t, box.Environ(nil), append([]string{"doctor"}, flags...)...)
	assert.Zero(t, code, stderr)
	return regexp.MustCompile(`.* partner_center\.signing_certificate .*`).FindString(stdout)
}

func TestDoctor_checksTheSigningCertificateAsListenWould(t *testing.T) {
	t.Parallel()
	box, root := signedBy(t, "")
	const url, ca = "--partner-center-cert-url", "--partner-center-ca"
	assert.Regexp(t, "^unchecked .*no host of Microsoft's", signingCheck(t, box))
	assert.Regexp(t, "^ok .*listen accepts", signingCheck(t, box, url, box.URL+sandbox.SignerPath, ca, root))
	assert.Regexp(t, "^differs .*not trusted", signingCheck(t, box, url, box.URL+sandbox.SignerPath))
	assert.Regexp(t, "^differs .*404", signingCheck(t, box, url, box.URL+"/sandbox/none.cer"))

	code, _, stderr := run(t, box.Environ(nil), "doctor", url, "http://example.com/signer.cer")
	assert.Equal(t, 2, code)
	assert.Contains(t, stderr, "https URL")
}

func TestCertName_isTheWayOutForAnotherSubject(t *testing.T) {
	t.Parallel()
	box, root := signedBy(t, "Another Corporation")
	const subject = "CN=Sandbox signer,O=Another Corporation"
	byName := []string{"--partner-center-cert-name", "Sandbox signer"}

	doctorFlags := []string{"--partner-center-cert-url", box.URL + sandbox.SignerPath, "--partner-center-ca", root}
	assert.Regexp(t, "^differs .*"+subject+".*--partner-center-cert-name", signingCheck(t, box, doctorFlags...))
	assert.Regexp(t, "^ok ", signingCheck(t, box, slices.Concat(doctorFlags, byName)...))

	deliver := func(flags ...string) *listentest.Command {
		listen := listentest.NewCommand(t, "", slices.Concat([]string{"--partner-center", "--partner-center-cert-origin", box.URL, "--partner-center-ca", root}, flags)...).Launch()
		box.SetRegistration(&sandbox.Registration{URL: listen.URL + "/partner-center/" + listentest.Token, Events: []string{"invoice-ready"}})
		require.True(t, box.RaisePartnerEvent("invoice-ready"))
		return listen
	}
	deliver().WaitForLog("401.*" + subject)
	deliver(byName...).WaitForLog(`com\.microsoft\.partnercenter\.invoice-ready`)
}
