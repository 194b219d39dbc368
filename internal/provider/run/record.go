package run

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/webhook"
)

// Record is what one plan does to whom, at one customer or tenant. Terraform plans each resource alone, so this is how
// one learns of another, and how a call passes on what private state cannot carry.
type Record struct {
	mu     sync.Mutex
	claims *conflict.Index
	// people is keyed by ucOid and by user ID, in lower case.
	people map[string]Person
	notes  Notes
}

// Person is what a run knows of one administrator.
type Person struct {
	admin.Planned
	// IsRefreshed says that a resource's refresh has found them.
	IsRefreshed bool
	// ImportedKeys has their UniqueKeys, if this run imported them.
	ImportedKeys []string
}

// Notes are the parts of a Record that are about no one person.
type Notes struct {
	// GrantsFullAccess says that a resource gives Full access to a group, or to a user who is active.
	GrantsFullAccess bool
	// PolicyWarnings has the summary, in lower case, of each warning that was given about a policy.
	PolicyWarnings map[string]bool
	// WriteOnlyHeaders has, by URL, how the webhooks' configurations give their header.
	WriteOnlyHeaders map[string]HeaderDeclarations
	// WrittenURLs has the URLs that the refreshed registrations have written.
	WrittenURLs webhook.Digests

	// imported has the instance ID of each resource that the run has imported.
	imported map[string]bool
}

// HeaderDeclarations counts the configurations that set auth_header_wo, and those that do not.
type HeaderDeclarations struct{ With, Without int }

func newRecord() *Record {
	return &Record{claims: conflict.NewIndex(), people: map[string]Person{}, notes: Notes{
		PolicyWarnings: map[string]bool{}, WriteOnlyHeaders: map[string]HeaderDeclarations{}, imported: map[string]bool{},
	}}
}

// WithNotes calls a function that reads or changes the notes, while no other does.
func (r *Record) WithNotes(use func(*Notes)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	use(&r.notes)
}

// Person returns what is known of the person with a ucOid or user ID.
func (r *Record) Person(id string) Person {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.people[strings.ToLower(id)]
}

// Planned is the record as an admin.Plan.
func (r *Record) Planned(id string) admin.Planned { return r.Person(id).Planned }

// UpdatePerson changes what is known of the person with these IDs. An empty ID is skipped.
func (r *Record) UpdatePerson(change func(*Person), ids ...string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, id := range slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == "" }) {
		person := r.people[strings.ToLower(id)]
		change(&person)
		r.people[strings.ToLower(id)] = person
	}
}

// NoteManaged records that a resource keeps or adds the person with these IDs, and names them by this address.
func (r *Record) NoteManaged(declaredEmail string, ids ...string) {
	r.UpdatePerson(func(p *Person) {
		p.IsManaged, p.IsRemoved, p.DeclaredEmail = true, false, cmp.Or(p.DeclaredEmail, declaredEmail)
	}, ids...)
}

// NoteUcOid records the ucOid that a managed person has now, if it is not the one that was stored.
func (r *Record) NoteUcOid(stored, current string) {
	if stored != current {
		r.UpdatePerson(func(p *Person) { p.NewUcOid = current }, stored)
	}
}

func (r *Record) report(claim conflict.Claim) diag.Diagnostics {
	r.mu.Lock()
	defer r.mu.Unlock()
	claim.Resource.Imported = r.notes.imported[claim.Resource.ID]
	return r.claims.Report(claim)
}

func (r *Record) isImported(instanceID string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.notes.imported[instanceID]
}
