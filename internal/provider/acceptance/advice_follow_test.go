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

// follower does as a message says. It takes each block and command from the text, and fills in only the addresses.
type follower struct {
	*acctest.Workspace
	t    *testing.T
	kind resourceKind
	// message is the advice to follow.
	message string
}

func newFollower(t *testing.T, kind resourceKind) *follower {
	t.Helper()
	t.Parallel()
	return &follower{Workspace: acctest.New(t, sandbox.Behaviour{}), t: t, kind: kind}
}

// forEachKind runs a test once for each kind.
func forEachKind(t *testing.T, kinds []resourceKind, test func(f *follower, k resourceKind)) {
	t.Helper()
	for _, k := range kinds {
		t.Run(k.typeName, func(t *testing.T) { test(newFollower(t, k), k) })
	}
}

// given applies a configuration, and counts requests from then on.
func (f *follower) given(config string) {
	f.t.Helper()
	f.Config(config).Run("apply").Succeeds()
	f.Box.ResetRequests()
}

// refused takes the advice of an apply's errors, which must hold each text.
func (f *follower) refused(config string, texts ...string) {
	f.t.Helper()
	f.message = f.Config(config).Run("apply").Fails(texts...).Errors
}

// warned takes the advice of a plan's warnings, which must hold each text.
func (f *follower) warned(config string, texts ...string) {
	f.t.Helper()
	f.message = f.Config(config).Run("plan").Succeeds().Warns(texts...).Warnings
}

func (f *follower) find(pattern string) string {
	f.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(f.message)
	require.NotNil(f.t, match, "the message has no %s:\n%s", pattern, f.message)
	return match[1]
}

func (f *follower) block(name string) string {
	f.t.Helper()
	return f.find(`(?ms)^(  `+name+` \{$.*?^  \})`) + "\n"
}

func (f *follower) movedBlock(from, to string) string {
	f.t.Helper()
	return strings.NewReplacer("OLD", from, "NEW", to).Replace(f.block("moved"))
}

func (f *follower) removedBlock(name string) string {
	f.t.Helper()
	return strings.Replace(f.block("removed"), "NAME", name, 1)
}

func (f *follower) importBlock(name string) string {
	f.t.Helper()
	return strings.Replace(f.block("import"), "NAME", name, 1)
}

// command runs the message's command that starts with these words, with an address for each placeholder.
func (f *follower) command(start string, addresses ...string) string {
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

func (f *follower) stateMv(from, to string) {
	f.t.Helper()
	f.command("state mv", f.kind.address(from), f.kind.address(to))
}

func (f *follower) stateRm(name string) {
	f.t.Helper()
	f.command("state rm", f.kind.address(name))
}

// shownIDs returns the IDs that the message's `terraform show` gives for an address, deposed objects included.
func (f *follower) shownIDs(name string) (ids []string) {
	f.t.Helper()
	object := regexp.MustCompile(`(?ms)^# ` + regexp.QuoteMeta(f.kind.address(name)) + `:.*?^    id += "(.*?)"`)
	for _, match := range object.FindAllStringSubmatch(f.command("show"), -1) {
		ids = append(ids, match[1])
	}
	return slices.Compact(ids)
}

// settles applies a configuration to an empty plan, after which each subject must have exactly one resource.
func (f *follower) settles(config string) {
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

// settlesUnchanged is settles with no write to the service, so nobody is removed or invited again.
func (f *follower) settlesUnchanged(config string) {
	f.t.Helper()
	f.settles(config)
	require.Zero(f.t, f.Box.Writes(), "writes")
}
