// Package acctest runs acceptance tests with a real Terraform or OpenTofu CLI, and a provider that can reach only the
// test's own sandbox.
//
// A test of a resource's steps is a resource.UnitTest of terraform-plugin-testing, with ProviderFactories. A Workspace
// runs single CLI commands instead, for tests of signals, saved plans, several states and diagnostics. One from
// NewDirect launches no CLI, for tables of faults, invalid values and wordings.
package acctest

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	cliVariable     = "TF_ACC_TERRAFORM_PATH"
	hostVariable    = "TF_ACC_PROVIDER_HOST"
	versionVariable = "ACCTEST_CLI_VERSION"
	scratchVariable = "ACCTEST_SCRATCH"
)

// cliGOGC makes the CLI collect garbage less often, which saves about a fifth of a short command's CPU time.
const cliGOGC = "400"

// Main is the TestMain of a package with acceptance tests.
func Main(m *testing.M) {
	if os.Getenv(wrappedVariable) != "" {
		os.Exit(runProviderAndRecordUsage())
	}
	scratch, err := os.MkdirTemp("", "acctest")
	if err == nil {
		err = isolate(scratch)
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

// isolate chooses the CLI, and removes the user's credentials, certificate authorities and Terraform settings
// from the environment.
func isolate(scratch string) error {
	cli, err := exec.LookPath(cmp.Or(os.Getenv("TERRAFORM"), "terraform"))
	if err != nil && os.Getenv("TERRAFORM") == "" {
		cli, err = exec.LookPath("tofu")
	}
	if err != nil {
		return fmt.Errorf("the tests need terraform or tofu, and `make test` builds one if there is none: %w", err)
	}

	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if sandbox.IsSetting(entry) || strings.HasPrefix(name, "LISTEN_") || strings.HasPrefix(name, "TF_") || strings.HasPrefix(name, "SSL_CERT_") {
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("CHECKPOINT_DISABLE", "1")              // or the CLI asks HashiCorp for its latest version
	version, err := exec.Command(cli, "version").Output() //nolint:gosec,noctx // the user's own CLI
	if err != nil {
		return fmt.Errorf("cannot run %s version: %w", cli, err)
	}
	settings := filepath.Join(scratch, "empty.tfrc")
	variables := map[string]string{
		cliVariable: cli, versionVariable: string(version), scratchVariable: scratch, "TF_CLI_CONFIG_FILE": settings,
	}
	if strings.HasPrefix(string(version), "OpenTofu") {
		variables[hostVariable], variables["TF_ACC_PROVIDER_NAMESPACE"] = "registry.opentofu.org", "hashicorp"
	}
	for name, value := range variables {
		_ = os.Setenv(name, value)
	}
	return os.WriteFile(settings, nil, 0o600)
}

// FullAddress returns a provider's address as the CLI writes it, from one such as "citrix/citrix".
func FullAddress(source string) string {
	return cmp.Or(os.Getenv(hostVariable), "registry.terraform.io") + "/" + source
}

// server returns a provider that reads its variables from env. It uses the sandbox's clock, so it never sleeps.
func server(box *sandbox.Sandbox, env func() map[string]string) func() protocol.Server {
	getenv := func(name string) string { return env()[name] }
	environ := func() (entries []string) {
		for name, value := range env() {
			entries = append(entries, name+"="+value)
		}
		return entries
	}
	return func() protocol.Server {
		grace := rest.Grace{Reply: time.Second, Total: 10 * time.Second}
		return provider.NewServer(provider.Options{Version: "test", Getenv: getenv, Environ: environ, Clock: box.Clock, Grace: grace})
	}
}
