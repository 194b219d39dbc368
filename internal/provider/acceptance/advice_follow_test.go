package acceptance

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// adviceFollower carries out the advice in a diagnostic, as a user would. It copies each block and command from the
// message, and fills in only the resource addresses.
type adviceFollower struct {
	*acctest.Workspace
	t    *testing.T
	kind resourceKind
	// message is the advice to follow.
	message string
}

func newAdviceFollower(t *testing.T, kind resourceKind) *adviceFollower {
	t.Helper()
	t.Parallel()
	return &adviceFollower{Workspace: acctest.New(t, sandbox.Behaviour{}), t: t, kind: kind}
}

// forEachKind runs a test once for each kind.
func forEachKind(t *testing.T, kinds []resourceKind, test func(f *adviceFollower, k resourceKind)) {
	t.Helper()
	for _, k := range kinds {
		t.Run(k.typeName, func(t *testing.T) { test(newAdviceFollower(t, k), k) })
	}
}

// given applies a configuration with no CLI, and counts requests from then on.
func (f *adviceFollower) given(config string) {
	f.t.Helper()
	f.Config(config).WithoutCLI().Run("apply").Succeeds()
	f.WithCLI().Box.ResetRequests()
}

// givenByCLI is given for a configuration that needs the CLI, such as one with a lifecycle block.
func (f *adviceFollower) givenByCLI(config string) {
	f.t.Helper()
	f.Config(config).Run("apply").Succeeds()
	f.Box.ResetRequests()
}

// applyFails runs an apply that must fail with each text, and keeps its errors as the advice.
func (f *adviceFollower) applyFails(config string, texts ...string) {
	f.t.Helper()
	f.message = f.Config(config).Run("apply").Fails(texts...).Errors
}

// planWarns runs a plan that must warn with each text, and keeps its warnings as the advice.
func (f *adviceFollower) planWarns(config string, texts ...string) {
	f.t.Helper()
	f.message = f.Config(config).Run("plan").Succeeds().Warns(texts...).Warnings
}

func (f *adviceFollower) find(pattern string) string {
	f.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(f.message)
	require.NotNil(f.t, match, "the message has no %s:\n%s", pattern, f.message)
	return match[1]
}

func (f *adviceFollower) adviceBlock(name string) string {
	f.t.Helper()
	return f.find(`(?ms)^(  `+name+` \{$.*?^  \})`) + "\n"
}

func (f *adviceFollower) movedBlock(from, to string) string {
	f.t.Helper()
	return strings.NewReplacer("OLD", from, "NEW", to).Replace(f.adviceBlock("moved"))
}

func (f *adviceFollower) removedBlock(name string) string {
	f.t.Helper()
	return strings.Replace(f.adviceBlock("removed"), "NAME", name, 1)
}

func (f *adviceFollower) importBlock(name string) string {
	f.t.Helper()
	return strings.Replace(f.adviceBlock("import"), "NAME", name, 1)
}

// command runs the message's command that starts with these words, with an address for each placeholder.
func (f *adviceFollower) command(start string, addresses ...string) string {
	f.t.Helper()
	args := strings.Fields(f.find("`terraform (" + start + "[^`]*)`"))
	for i, arg := range args {
		if strings.HasPrefix(arg, "'") {
			args[i], addresses = addresses[0], addresses[1:]
		}
	}
	require.Empty(f.t, addresses, "%q has too few placeholders", args)
	command := f.Command(args...)
	command.Env = append(command.Env, "TF_CLI_ARGS=-no-color")
	output, err := command.CombinedOutput()
	require.NoError(f.t, err, "%s", output)
	return string(output)
}

func (f *adviceFollower) stateMv(from, to string) {
	f.t.Helper()
	f.command("state mv", f.kind.address(from), f.kind.address(to))
}

func (f *adviceFollower) stateRm(name string) {
	f.t.Helper()
	f.command("state rm", f.kind.address(name))
}

// shownIDs returns the IDs that the message's `terraform show` gives for an address, deposed objects included.
func (f *adviceFollower) shownIDs(name string) (ids []string) {
	f.t.Helper()
	object := regexp.MustCompile(`(?ms)^# ` + regexp.QuoteMeta(f.kind.address(name)) + `:.*?^    id += "(.*?)"`)
	for _, match := range object.FindAllStringSubmatch(f.command("show"), -1) {
		ids = append(ids, match[1])
	}
	return slices.Compact(ids)
}

// converges applies a configuration and requires an empty plan. Each object in the sandbox must then be managed by
// exactly one resource.
func (f *adviceFollower) converges(config string) {
	f.t.Helper()
	f.Config(config).Apply()
	var managed []string
	for address, attributes := range f.State() {
		if id, _ := attributes["id"].(string); strings.HasPrefix(address, f.kind.typeName+".") {
			managed = append(managed, id)
		}
	}
	require.ElementsMatch(f.t, f.kind.live(f.Box), managed, "what the service has, and what the state has")
	require.NotContains(f.t, f.ReadFile(acctest.StateFile), `"deposed"`)
}

// convergesWithoutWrites is converges with no write to the service, so nobody is removed or invited again.
func (f *adviceFollower) convergesWithoutWrites(config string) {
	f.t.Helper()
	f.converges(config)
	require.Zero(f.t, f.Box.Writes(), "writes")
}
