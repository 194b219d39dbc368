// Package conflict finds two resources in one plan that manage the same remote object: an administrator, a webhook or a
// registration.
//
// Terraform plans each resource alone and in no fixed order. So each reports a Claim of what it does to its object. If
// the rules in table.go say that two claims conflict, the resource that is planned second gets the error or warning.
package conflict

import "strings"

// Kind is a kind of object. Its value is the type of the resource that manages it.
type Kind string

// The kinds of object. The object of the exclusive resource is the customer's list of who is allowed.
const (
	Administrator Kind = "subscriptions_citrix_administrator"
	Exclusive     Kind = "subscriptions_citrix_administrators_exclusive"
	Webhook       Kind = "subscriptions_citrix_webhook"
	Registration  Kind = "subscriptions_partner_center_webhook"
)

// Intent is what a resource's plan does to an object.
type Intent int

// The intents.
const (
	Adds Intent = iota + 1
	// AddsUnknown adds an administrator whose address or ID is unknown until apply.
	AddsUnknown
	// Keeps goes on managing the object, with or without a change.
	Keeps
	Removes
	// Leaves destroys a resource and leaves its object as it is, as on_destroy = "keep" does.
	Leaves
	// Excludes is the exclusive resource's removal of someone who is not allowed.
	Excludes
)

// Object is what a claim is about. IDs and keys match in any letter case, and an empty one matches nothing.
type Object struct {
	Kind Kind
	// Name is what a message calls it.
	Name string
	// IDs are those of its rows at the service, with the import ID first. An object that is not there yet has none.
	IDs []string
	// Declared has the keys that the configuration identifies the object by, such as an e-mail address. The service's
	// values may have changed since.
	Declared []string
	// ImportPrefix names its customer in an import ID.
	ImportPrefix string
}

func (o Object) importID() string {
	if len(o.IDs) == 0 {
		return ""
	}
	return o.ImportPrefix + o.IDs[0]
}

// Resource tells one resource instance from another, as Terraform gives a provider no address.
type Resource struct {
	ID string
	// Stored says that the ID comes from the state, and so is the same each time that the resource is planned.
	Stored bool
	// Imported says that this provider process imported the resource.
	Imported bool
}

// Claim is what one resource's plan does to one object.
type Claim struct {
	Resource Resource
	Intent   Intent
	Object   Object
	// Writes describes the settings that a resource which keeps its object will write.
	// It is empty if the object has those settings already.
	Writes string
}

// comparison is a way to tell that two claims are about one object.
type comparison int

const (
	byID comparison = iota
	byDeclaration
	// byKind treats any two objects of one kind as the same object.
	byKind
)

// key is equal for two claims with one intent if a comparison treats their objects as the same.
type key struct {
	intent Intent
	kind   Kind
	by     comparison
	value  string
}

func (o Object) keys(intent Intent, by comparison) []key {
	values := map[comparison][]string{byID: o.IDs, byDeclaration: o.Declared, byKind: {string(o.Kind)}}[by]
	var keys []key
	for _, value := range values {
		if value != "" {
			keys = append(keys, key{intent, o.Kind, by, strings.ToLower(value)})
		}
	}
	return keys
}
