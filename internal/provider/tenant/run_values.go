package tenant

import (
	"slices"
	"strings"
	"sync"
)

// RunValues passes values from one call to a later call in the same run, where private state cannot: between two
// resources, or from validation to the plan. A nil RunValues stores nothing.
type RunValues struct {
	mu     sync.Mutex
	values map[RunKey][]string
}

// RunKey identifies a list of values in RunValues. Name says what the values are, and Object which object they are about.
type RunKey struct{ Name, Object string }

// Add appends values to the list with this key.
func (v *RunValues) Add(key RunKey, values ...string) {
	if v == nil {
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.values == nil {
		v.values = map[RunKey][]string{}
	}
	v.values[key] = append(v.values[key], values...)
}

// Get returns the list with this key.
func (v *RunValues) Get(key RunKey) []string {
	if v == nil {
		return nil
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	return slices.Clone(v.values[key])
}

// NewUcOidKey is where the administrator resource records the ucOid that has replaced an old one, for the exclusive
// resource to read. An invitation gets a new ucOid when it is accepted or sent again.
func NewUcOidKey(old string) RunKey { return RunKey{"new ucOid", strings.ToLower(old)} }
