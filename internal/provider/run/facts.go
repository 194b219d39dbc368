package run

import (
	"sync"
	"sync/atomic"

	"terraform-provider-subscriptions/internal/webhook"
)

// Facts pass from one call to a later call of the same run, where private state cannot carry them: between two
// resources, or from validation to the plan.
type Facts struct {
	// RefreshedAdmins has the ucOid of each row that a resource's refresh has found.
	RefreshedAdmins Fact[string, bool]
	// ImportedAdminKeys has the UniqueKeys of each imported administrator, by ucOid.
	ImportedAdminKeys Fact[string, []string]
	// PolicyWarnings has the summary, in lower case, of each warning that was given about a policy.
	PolicyWarnings Fact[string, bool]
	// WriteOnlyHeaders has, by URL, how the webhooks' configurations give their header.
	WriteOnlyHeaders Fact[string, HeaderDeclarations]
	// AnyWriteOnlyHeader says that at least one of those configurations sets auth_header_wo.
	AnyWriteOnlyHeader atomic.Bool
	// WrittenURLs has the URLs that the refreshed registrations have written, by tenant ID.
	WrittenURLs Fact[string, webhook.Digests]

	// importedInstances has the instance ID of each resource that the run has imported.
	importedInstances Fact[string, bool]
}

// HeaderDeclarations counts the configurations that set auth_header_wo, and those that do not.
type HeaderDeclarations struct{ With, Without int }

// Fact is a map for concurrent use. A missing key has the zero value.
type Fact[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]V
}

// Get returns the value of a key.
func (f *Fact[K, V]) Get(key K) V {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.values[key]
}

// Set replaces the value of a key.
func (f *Fact[K, V]) Set(key K, value V) { f.Update(key, func(V) V { return value }) }

// Update replaces the value of a key with one made from the old value.
func (f *Fact[K, V]) Update(key K, change func(V) V) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.values == nil {
		f.values = map[K]V{}
	}
	f.values[key] = change(f.values[key])
}
