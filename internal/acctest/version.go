package acctest

import (
	"go/version"
	"os"
	"strings"
	"testing"
)

// cliVersion returns the CLI's name and version, such as "Terraform v1.15.5".
func cliVersion() string {
	line, _, _ := strings.Cut(os.Getenv(versionVariable), "\n")
	return line
}

func isTerraformSince(least string) bool {
	number, isTerraform := strings.CutPrefix(cliVersion(), "Terraform v")
	// Terraform's version numbers have the form of Go's, so go/version can compare them.
	return isTerraform && version.Compare("go"+number, "go"+least) >= 0
}

// NeedTerraform skips the test unless the CLI is Terraform of this version, such as "1.14", or newer.
func NeedTerraform(tb testing.TB, least string) {
	tb.Helper()
	if !isTerraformSince(least) {
		tb.Skipf("this test needs Terraform %s or newer, and the CLI is %s; name another with TERRAFORM=…", least, cliVersion())
	}
}

// PlansRemovalBeforeRefresh reports whether the CLI may plan the removal of a deleted block from the state as it was
// before the refresh. Terraform 1.11 does. Terraform 1.5 and 1.15 do not, and the other versions were not tried.
func PlansRemovalBeforeRefresh() bool { return isTerraformSince("1.6") && !isTerraformSince("1.15") }
