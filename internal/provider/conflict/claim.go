// Package conflict finds two resources in one plan that manage the same remote object: an administrator, a webhook or a
// registration. It calls that object the subject.
//
// Terraform plans each resource alone and in no fixed order. So each reports a Claim of what it does to its subject. If
// the rules in table.go say that two claims conflict, the resource that is planned second gets the error or warning.
package conflict

import "strings"

// Kind is a kind of subject. Its value is the type of the resource that manages it.
type Kind string

// The kinds of subject. The subject of the exclusive resource is the customer's list of who is allowed.
const (
	Administrator Kind = "subscriptions_citrix_administrator"
	Exclusive     Kind = "subscriptions_citrix_administrators_exclusive"
	Webhook       Kind = "subscriptions_citrix_webhook"
	Registration  Kind = "subscriptions_partner_center_webhook"
)

// Intent is what a resource's plan does to a subject.
type Intent int

// The intents.
const (
	Adds Intent = iota + 1
	// AddsUnknown adds an administrator whose address or ID is unknown until apply.
	AddsUnknown
	// Keeps goes on managing the subject, with or without a change.
	Keeps
	Removes
	// Leaves destroys a resource and leaves its subject as it is, as on_destroy = "keep" does.
	Leaves
	// Excludes is the exclusive resource's removal of someone who is not allowed.
	Excludes
)

// Subject is what a claim is about. IDs and keys match in any letter case, and an empty one matches nothing.
type Subject struct {
	Kind Kind
	// Name is what a message calls it.
	Name string
	// IDs are those of its rows at the service, with the import ID first. A subject that is not there yet has none.
	IDs []string
	// Declared has the keys that the configuration identifies the subject by, such as an e-mail address. The service's
	// values may have changed since.
	Declared []string
}

func (s Subject) importID() string {
	if len(s.IDs) == 0 {
		return ""
	}
	return s.IDs[0]
}

// Resource tells one resource instance from another, as Terraform gives a provider no address.
type Resource struct {
	ID string
	// Stored says that the ID comes from the state, and so is the same each time that the resource is planned.
	Stored bool
	// Imported says that this provider process imported the resource.
	Imported bool
}

// Claim is what one resource's plan does to one subject.
type Claim struct {
	Resource Resource
	Intent   Intent
	Subject  Subject
	// Writes describes the settings that a resource which keeps its subject will write.
	// It is empty if the subject has those settings already.
	Writes string
}

// comparison is a way to tell that two claims are about one subject.
type comparison int

const (
	byID comparison = iota
	byDeclaration
	// byKind treats any two subjects of one kind as the same subject.
	byKind
)

// key is equal for two subjects if one comparison treats them as the same subject.
type key struct {
	kind  Kind
	by    comparison
	value string
}

func (s Subject) keys(by comparison) []key {
	values := map[comparison][]string{byID: s.IDs, byDeclaration: s.Declared, byKind: {string(s.Kind)}}[by]
	var keys []key
	for _, value := range values {
		if value != "" {
			keys = append(keys, key{s.Kind, by, strings.ToLower(value)})
		}
	}
	return keys
}
