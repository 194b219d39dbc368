package protocol

import (
	"crypto/rand"
	"encoding/json"
	"strconv"
	"sync"

	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// runIDKey is the private state key that holds the ID of the run that last applied the resource.
const runIDKey = "run"

// RunTracker gives each run its own tenant.Tenant. A run is one plan or one apply. The clients cache lists, and
// refuse to remove what they have just created, and both are right only within one run.
//
// Terraform forces this. It usually configures the provider anew for each run. But `terraform test` (in 1.15,
// though not in 1.11) configures a test file's provider block once for all of its run blocks, and no call says
// where one of them ends. So the tracker writes a random run ID into the private state of each resource that is
// applied. When a later read or plan carries the current ID, that apply must be over, and a new run has begun.
//
// TestTerraform_configuresATestFilesProviderOnceForAllRuns fails once Terraform no longer does this.
type RunTracker struct {
	mu        sync.Mutex
	newTenant func() tenant.Tenant
	current   tenant.Tenant
	// runID is empty until the current run has applied a resource.
	runID string
}

// Configure starts the first run. newTenant is called at the start of each later run.
func (r *RunTracker) Configure(first tenant.Tenant, newTenant func() tenant.Tenant) {
	r.mu.Lock()
	defer r.mu.Unlock()
	first.Conflicts = conflict.NewPlan()
	r.current, r.newTenant, r.runID = first, newTenant, ""
}

// Tenant returns the clients of the current run.
func (r *RunTracker) Tenant() tenant.Tenant {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.current
}

// recordApply records that a resource has been applied, and returns its private state with the current run's ID
// added.
func (r *RunTracker) recordApply(private []byte) []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.current.Conflicts.NoteApplied()
	var keys map[string][]byte
	if json.Unmarshal(private, &keys) != nil || keys == nil {
		return private
	}
	if r.runID == "" {
		r.runID = strconv.Quote(rand.Text())
	}
	keys[runIDKey] = []byte(r.runID)
	marked, _ := json.Marshal(keys) // a map of strings to bytes always encodes
	return marked
}

// detectNextRun starts a new run if the private state has the current run's ID. The new run does not check for
// conflicts between resources, because it may span several plans: with no apply between them, they cannot be told
// apart.
func (r *RunTracker) detectNextRun(private []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var keys map[string][]byte
	if r.runID != "" && json.Unmarshal(private, &keys) == nil && string(keys[runIDKey]) == r.runID {
		r.current, r.runID = r.newTenant(), ""
	}
}
