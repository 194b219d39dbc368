package run

import (
	"crypto/rand"
	"encoding/json"
	"strconv"
	"sync"
)

// Tracker gives each plan and each apply its own Run. The clients cache lists, and
// refuse to remove what they have just created, and both are right only within one run.
//
// Terraform forces this. It usually configures the provider anew for each run. But `terraform test` (in 1.15,
// though not in 1.11) configures a test file's provider block once for all of its run blocks, and no call says
// where one of them ends. So the tracker writes a random run ID into the private state of each resource that is
// applied. When a later read or plan carries the current ID, that apply must be over, and a new run has begun.
//
// TestTerraform_configuresATestFilesProviderOnceForAllRuns fails once Terraform no longer does this.
type Tracker struct {
	mu      sync.Mutex
	newRun  func() *Run
	current *Run
	// runID is empty until the current run has applied a resource.
	runID string
}

// Configure starts the first run. newRun is called at the start of each later run.
func (r *Tracker) Configure(first *Run, newRun func() *Run) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.current, r.newRun, r.runID = first, newRun, ""
}

// Current returns the current run.
func (r *Tracker) Current() *Run {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.current
}

// MarkApplied records that a resource has been applied, and returns its private state with the current run's ID
// added.
func (r *Tracker) MarkApplied(private []byte) []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.current != nil {
		r.current.isApplying.Store(true)
	}
	var keys map[string][]byte
	if json.Unmarshal(private, &keys) != nil || keys == nil {
		return private
	}
	if r.runID == "" {
		r.runID = strconv.Quote(rand.Text())
	}
	keys[string(runIDKey)] = []byte(r.runID)
	marked, _ := json.Marshal(keys) // a map of strings to bytes always encodes
	return marked
}

// DetectNextRun starts a new run if the private state has the current run's ID. The new run does not check for
// conflicts between resources, because it may span several plans: with no apply between them, they cannot be told
// apart.
func (r *Tracker) DetectNextRun(private []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var keys map[string][]byte
	if r.runID != "" && json.Unmarshal(private, &keys) == nil && string(keys[string(runIDKey)]) == r.runID {
		r.current, r.runID = r.newRun(), ""
		r.current.spansPlans = true
	}
}
