package acctest

import (
	"flag"
	"io/fs"
	"maps"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// NewDirect is New for a table of faults, invalid values or wordings. Its Run, Plan, Apply and Destroy launch no CLI:
// they call the provider's server in the order that Terraform does, for one resource at a time.
//
// The configuration may have one provider block, and resource, data and import blocks that refer to nothing but for_each.
// The commands are validate, plan, apply and destroy, with -out, -destroy, -refresh, -refresh-only and -replace.
// Anything else fails the test. The state file is the CLI's own, so Command and WithCLI work in the same workspace.
func NewDirect(t *testing.T, behaviour sandbox.Behaviour) *Workspace {
	t.Helper()
	w := New(t, behaviour)
	w.direct = true
	return w
}

// WithCLI makes a workspace from NewDirect launch the CLI from now on.
func (w *Workspace) WithCLI() *Workspace {
	w.direct = false
	return w
}

// WithoutCLI makes a workspace from New work as one from NewDirect from now on.
func (w *Workspace) WithoutCLI() *Workspace {
	w.direct = true
	return w
}

type planOptions struct {
	destroy, refresh, refreshOnly bool
	replace                       []string
}

func (w *Workspace) runDirect(subcommand string, args []string) Result {
	w.tb.Helper()
	require.Contains(w.tb, []string{"validate", "plan", "apply", "destroy"}, subcommand, "this command needs the CLI")
	var options planOptions
	flags := flag.NewFlagSet(subcommand, flag.ContinueOnError)
	flags.BoolVar(&options.destroy, "destroy", subcommand == "destroy", "")
	flags.BoolVar(&options.refresh, "refresh", true, "")
	flags.BoolVar(&options.refreshOnly, "refresh-only", false, "")
	flags.Func("replace", "", func(address string) error {
		options.replace = append(options.replace, address)
		return nil
	})
	flags.Int("parallelism", 1, "")
	out := flags.String("out", "", "")
	require.NoError(w.tb, flags.Parse(args), "this flag needs the CLI")

	result := &Result{Actions: map[string]string{}, tb: w.tb}
	start := func() *walk { return newWalk(w.tb, server(w.Box, w.envNow())(), result) }
	plan := w.savedPlan
	if flags.NArg() == 0 {
		validation := start()
		config := validation.parse(w.configText())
		if validation.validateAll(config); !result.Failed && subcommand != "validate" {
			plan = makePlan(start, config, w.readInstances(), options)
		}
	}
	if *out != "" {
		w.savedPlan = plan
	}
	if !result.Failed && (subcommand == "apply" || subcommand == "destroy") {
		require.NotNil(w.tb, plan, "no plan was saved")
		w.savedPlan = nil
		w.writeState(start().applyAll(plan))
	}
	result.Output = result.Warnings + result.Errors
	return *result
}

// configText returns all the workspace's .tf files as one.
func (w *Workspace) configText() (text string) {
	names, err := fs.Glob(os.DirFS(w.Dir), "*.tf")
	require.NoError(w.tb, err)
	for _, name := range names {
		text += w.ReadFile(name) + "\n"
	}
	return text
}

// envNow returns the environment as it is now, whatever the test changes later.
func (w *Workspace) envNow() func() map[string]string {
	env := maps.Clone(w.Env)
	return func() map[string]string { return env }
}
