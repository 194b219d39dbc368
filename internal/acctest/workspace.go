package acctest

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/provider"
	"terraform-provider-subscriptions/internal/sandbox"
)

// PlanFile is where Plan saves its plan.
const PlanFile = "saved.tfplan"

// Workspace is a folder in which a test runs the CLI.
type Workspace struct {
	Dir string
	Box *sandbox.Sandbox
	// Env is the provider's whole environment. It may be changed between commands.
	Env map[string]string

	tb       testing.TB
	attached map[string]reattach
	// stops receives a value when Terraform calls StopProvider.
	stops chan struct{}
	// commandEnv is a copy of Env from the start of the latest command. The provider reads it from other goroutines.
	commandEnv atomic.Pointer[map[string]string]
	// direct makes Run call the provider's server itself. savedPlan then takes the place of PlanFile.
	direct    bool
	savedPlan *directPlan
}

type reattach struct {
	Protocol        string
	ProtocolVersion int
	Pid             int
	Test            bool
	Addr            struct{ Network, String string }
}

// New returns a workspace with a sandbox of its own. The provider runs inside
// the test, on the sandbox's clock.
func New(t *testing.T, behaviour sandbox.Behaviour) *Workspace {
	t.Helper()
	return NewOn(t, apitest.Sandbox(t, behaviour))
}

// NewOn is New for a sandbox that the test has started.
func NewOn(t *testing.T, box *sandbox.Sandbox) *Workspace {
	t.Helper()
	w := newWorkspace(t, box)
	serve := server(w.Box, func() map[string]string { return *w.commandEnv.Load() })
	w.Attach(t, provider.Address, func() tfprotov6.ProviderServer { return stopWatcher{serve(), w.stops} })
	return w
}

func newWorkspace(tb testing.TB, box *sandbox.Sandbox) *Workspace {
	tb.Helper()
	return &Workspace{Dir: tb.TempDir(), Box: box, Env: box.Env(), tb: tb, attached: map[string]reattach{}, stops: make(chan struct{}, 1)}
}

// Attach serves a provider to the workspace's commands until the test ends.
func (w *Workspace) Attach(t *testing.T, address string, server func() tfprotov6.ProviderServer) {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	started, stopped := make(chan *plugin.ReattachConfig), make(chan struct{})
	go tf6server.Serve(address, server, //nolint:errcheck // it fails only on options
		tf6server.WithDebug(ctx, started, stopped), tf6server.WithGoPluginLogger(hclog.NewNullLogger()),
		tf6server.WithLoggingSink(t), tf6server.WithoutLogStderrOverride())
	t.Cleanup(func() {
		stop()
		<-stopped
	})

	config := <-started
	entry := reattach{Protocol: string(config.Protocol), ProtocolVersion: config.ProtocolVersion, Pid: config.Pid, Test: true}
	entry.Addr.Network, entry.Addr.String = config.Addr.Network(), config.Addr.String()
	w.attached[address] = entry
}

// WriteFile writes a file in the workspace, and returns its path.
func (w *Workspace) WriteFile(name, content string) string {
	w.tb.Helper()
	path := filepath.Join(w.Dir, name)
	require.NoError(w.tb, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(w.tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// ReadFile reads a file in the workspace.
func (w *Workspace) ReadFile(name string) string {
	w.tb.Helper()
	return ReadFile(w.tb, filepath.Join(w.Dir, name))
}

// Config replaces the configuration. If it has no required_providers block, Config adds one in a second file.
func (w *Workspace) Config(config string) *Workspace {
	var requirement string
	if !strings.Contains(config, "required_providers") {
		requirement = fmt.Sprintf("terraform {\n  required_providers {\n    subscriptions = { source = %q }\n  }\n}\n", provider.Address)
	}
	w.WriteFile("providers.tf", requirement)
	w.WriteFile("main.tf", config)
	return w
}

// Example makes a folder of examples/ the configuration.
func (w *Workspace) Example(name string) *Workspace {
	w.tb.Helper()
	return w.Config(ReadFile(w.tb, Path("examples", name, "main.tf")))
}

// ExampleWithModules copies all of examples/, moves the workspace into one of its folders, and installs the local
// modules that it uses.
func (w *Workspace) ExampleWithModules(name string) *Workspace {
	w.tb.Helper()
	require.NoError(w.tb, os.CopyFS(w.Dir, os.DirFS(Path("examples"))))
	w.Dir = filepath.Join(w.Dir, name)
	output, err := w.Command("get").CombinedOutput()
	require.NoError(w.tb, err, "%s", output)
	return w
}

// ImportBlock is the configuration that imports one resource.
func ImportBlock(address, id string) string {
	return fmt.Sprintf("import {\n to = %s\n id = %q\n}\n", address, id)
}

// UnknownUntilApply returns a resource whose output, terraform_data.late.output, is unknown in the next plan and has
// this value after the apply.
func UnknownUntilApply(value string) string {
	return fmt.Sprintf("resource \"terraform_data\" \"late\" {\n input = %q\n triggers_replace = %q\n}\n", value, rand.Text())
}

// Command returns a run of the CLI in the workspace.
func (w *Workspace) Command(args ...string) *exec.Cmd {
	w.tb.Helper()
	attached, err := json.Marshal(w.attached)
	require.NoError(w.tb, err)

	command := exec.CommandContext(w.tb.Context(), os.Getenv(cliVariable), args...) //nolint:gosec // the user's own CLI
	command.Dir = w.Dir
	w.commandEnv.Store(new(maps.Clone(w.Env)))
	command.Env = append(os.Environ(), "GOGC="+cliGOGC, "TF_REATTACH_PROVIDERS="+string(attached))
	for name, value := range w.Env {
		command.Env = append(command.Env, name+"="+value)
	}
	return command
}

// Run runs plan, apply, destroy or query. A failure of the command is in the result, and does not fail the test.
func (w *Workspace) Run(subcommand string, args ...string) Result {
	w.tb.Helper()
	if w.direct {
		return w.runDirect(subcommand, args)
	}
	return w.run(func(*os.Process) {}, subcommand, args)
}

func (w *Workspace) run(started func(*os.Process), subcommand string, args []string) Result {
	w.tb.Helper()
	flags := []string{subcommand, "-json"}
	switch subcommand {
	case "plan":
		flags = append(flags, "-input=false")
	case "apply", "destroy":
		flags = append(flags, "-input=false", "-auto-approve")
	}
	var output bytes.Buffer
	command := w.Command(append(flags, args...)...)
	command.Stdout, command.Stderr = &output, &output
	require.NoError(w.tb, command.Start(), "cannot run the CLI")
	started(command.Process)
	err := command.Wait()
	return parseResult(w.tb, output.String(), err != nil)
}

// Plan saves a plan, which must succeed.
func (w *Workspace) Plan(args ...string) Result {
	w.tb.Helper()
	return w.Run("plan", append([]string{"-out=" + PlanFile}, args...)...).Succeeds()
}

// Apply applies the configuration, or with PlanFile the saved plan. It must
// succeed, and the next plan must be empty.
func (w *Workspace) Apply(args ...string) Result {
	w.tb.Helper()
	result := w.Run("apply", args...).Succeeds()
	w.RequireEmptyPlan()
	return result
}

// RequireEmptyPlan runs a plan, requires that it has no changes, and returns its result.
func (w *Workspace) RequireEmptyPlan() Result {
	w.tb.Helper()
	result := w.Run("plan").Succeeds()
	require.Empty(w.tb, result.Actions, "the plan is not empty")
	return result
}

// Destroy destroys everything, which must succeed.
func (w *Workspace) Destroy() Result {
	w.tb.Helper()
	result := w.Run("destroy").Succeeds()
	require.Empty(w.tb, w.State())
	return result
}

// ReadSavedPlan returns the content of every file within a saved plan.
func (w *Workspace) ReadSavedPlan(name string) (all string) {
	w.tb.Helper()
	content := w.ReadFile(name)
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	require.NoError(w.tb, err)
	for _, file := range archive.File {
		part, err := fs.ReadFile(archive, file.Name)
		require.NoError(w.tb, err)
		all += string(part)
	}
	return all
}
