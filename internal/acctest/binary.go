package acctest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/provider"
	"terraform-provider-subscriptions/internal/sandbox"
)

// userEnviron is the environment before Main clears it. A build may need it to download modules.
var userEnviron = os.Environ()

// build puts the provider's binary in the scratch folder, once for all the tests of a package. Unlike go build, go run
// keeps the linked binary in the build cache, so other packages and later runs only copy it.
var build = sync.OnceValues(func() (string, error) {
	binary := filepath.Join(os.Getenv(scratchVariable), "terraform-provider-subscriptions")
	command := exec.CommandContext(context.Background(), "go", "run", "-trimpath", "-buildvcs=false", "-exec", "cp", ".", binary) //nolint:gosec // the path is our own
	// A release is built with the same settings, so the two share their compiled packages.
	command.Dir, command.Env = Path(), slices.Concat(userEnviron, []string{"CGO_ENABLED=0"})
	if output, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return binary, nil
})

// Binary returns the path of the provider, built from the source.
func Binary(tb testing.TB) string {
	tb.Helper()
	binary, err := build()
	require.NoError(tb, err)
	return binary
}

// NewWithBinary returns a workspace in which the CLI starts the provider's binary, as it does for users. Each provider
// block gets its own process, and waits take real time.
func NewWithBinary(tb testing.TB, behaviour sandbox.Behaviour) *Workspace {
	tb.Helper()
	return NewWithBinaryOn(tb, apitest.Sandbox(tb, behaviour))
}

// NewWithBinaryOn is NewWithBinary for a sandbox that the test has started itself.
func NewWithBinaryOn(tb testing.TB, box *sandbox.Sandbox) *Workspace {
	tb.Helper()
	w := newWorkspace(tb, box)
	w.useProviderIn(filepath.Dir(Binary(tb)))
	return w
}

func (w *Workspace) useProviderIn(folder string) {
	w.Env["TF_CLI_CONFIG_FILE"] = w.WriteFile("dev.tfrc",
		fmt.Sprintf("provider_installation {\n  dev_overrides {\n    %q = %q\n  }\n}\n", provider.Address, folder))
}

// Path returns a path in the checkout.
func Path(elements ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", ".."}, elements...)...)
}

// ReadFile returns a file's content.
func ReadFile(tb testing.TB, path string) string {
	tb.Helper()
	content, err := os.ReadFile(path) //nolint:gosec // a test's own file
	require.NoError(tb, err)
	return string(content)
}
