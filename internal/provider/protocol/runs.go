package protocol

import (
	"crypto/rand"
	"encoding/json"
	"strconv"
	"sync"

	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// runKey names, in private state, the run that last applied a resource.
const runKey = "run"

// RunTracker gives each run a tenant of its own, since the clients' lists and guards
// hold for one plan or apply. Terraform mostly configures a provider for each.
// But `terraform test` configures a test file's provider block once for all its
// runs, and no call says where one ends. So each applied resource is stamped:
// if the stamp comes back, its apply is over.
type RunTracker struct {
	mu      sync.Mutex
	connect func() tenant.Tenant
	current tenant.Tenant
	// stamp is empty until the run has applied something.
	stamp string
}

// Configure starts the first run. connect makes the clients of a later one.
func (r *RunTracker) Configure(first tenant.Tenant, connect func() tenant.Tenant) {
	r.mu.Lock()
	defer r.mu.Unlock()
	first.Conflicts = conflict.NewPlan()
	r.current, r.connect, r.stamp = first, connect, ""
}

// Tenant returns the clients of the current run.
func (r *RunTracker) Tenant() tenant.Tenant {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.current
}

// stamped notes that a resource has been applied, and returns its private state with this run's stamp.
func (r *RunTracker) stamped(private []byte) []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.current.Conflicts.NoteApplied()
	var keys map[string][]byte
	if json.Unmarshal(private, &keys) != nil || keys == nil {
		return private
	}
	if r.stamp == "" {
		r.stamp = strconv.Quote(rand.Text())
	}
	keys[runKey] = []byte(r.stamp)
	stamped, _ := json.Marshal(keys) // bytes by string always encode
	return stamped
}

// notice starts a new run if the private state has this one's stamp. That run
// looks for no conflicts: plans with no apply between them would look like one plan.
func (r *RunTracker) notice(private []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var keys map[string][]byte
	if r.stamp != "" && json.Unmarshal(private, &keys) == nil && string(keys[runKey]) == r.stamp {
		r.current, r.stamp = r.connect(), ""
	}
}
