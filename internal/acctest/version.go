package acctest

import (
	"go/version"
	"os"
	"strings"
	"testing"
)

// NeedTerraform skips the test unless the CLI is Terraform of this version, such as "1.14", or newer.
func NeedTerraform(tb testing.TB, least string) {
	tb.Helper()
	found, _, _ := strings.Cut(os.Getenv(versionVariable), "\n")
	number, isTerraform := strings.CutPrefix(found, "Terraform v")
	// Terraform's version numbers have the form of Go's, so go/version can compare them.
	if !isTerraform || version.Compare("go"+number, "go"+least) < 0 {
		tb.Skipf("this test needs Terraform %s or newer, and the CLI is %s; name another with TERRAFORM=…", least, found)
	}
}
