package protocol_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/provider/protocol"
)

// callRecorder records the order of the calls that configure the provider and that apply a resource.
type callRecorder struct {
	protocol.Server
	mu    sync.Mutex
	calls []string
}

func (r *callRecorder) record(call string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.calls = append(r.calls, call)
}

func (r *callRecorder) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Join(r.calls, " ")
}

func (r *callRecorder) ConfigureProvider(ctx context.Context, req *tfprotov6.ConfigureProviderRequest) (*tfprotov6.ConfigureProviderResponse, error) {
	r.record("configure")
	return r.Server.ConfigureProvider(ctx, req)
}

func (r *callRecorder) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	r.record("apply")
	return r.Server.ApplyResourceChange(ctx, req)
}

// The tests named TestRuns_* in the acceptance package check that run.Tracker copes with this.
func TestTerraform_configuresATestFilesProviderOnceForAllRuns(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.15")
	recorder := &callRecorder{Server: exampleProvider{}.unwrapped()}
	w := exampleWorkspace(t, recorder).Config(namesConfig("[var.name]") + `variable "name" { default = "a" }`)
	w.WriteFile("names.tftest.hcl", `
		provider "example" {}
		run "creates" {}
		run "updates" {
			variables { name = "b" }
		}`)

	output, err := w.Command("test", "-no-color").CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.Equal(t, 3, strings.Count(recorder.String(), "apply"), "expected a create, an update and a destroy")
	assert.Contains(t, recorder.String(), "apply apply", "This Terraform configures the provider again for each run of a test file. "+
		"If every supported version does, the workaround may now be removed: run.Tracker.")
}
