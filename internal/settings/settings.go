// Package settings builds a vendor's client from explicit values and environment variables. The provider and the
// commands share it, so that they read the same settings and give the same advice about them. It reports what is
// wrong as data, which a Wording puts into words, because each program names a setting in its own way.
package settings

import (
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Vendor describes one vendor's settings. C is its client.
type Vendor[C any] struct {
	// Name prefixes the vendor's settings, and Title is the name to show to people.
	Name, Title string
	Members     []Member

	// otherVariables are read too, and belong to no member.
	otherVariables []string
	// entries is nil for a vendor that has none.
	entries func(getenv func(string) string) Entries
	build   func(*reader, rest.Options) *C
}

// Member is one setting of a vendor.
type Member struct {
	Name, Description string
	Sensitive         bool
	// unusedBecause says why the member has no effect, for one that some combinations of settings do not read.
	unusedBecause string
}

// Key identifies a setting. Vendor is empty for a variable that belongs to no member, such as a CI system's.
type Key struct{ Vendor, Name string }

// Variable returns the setting's environment variable.
func (k Key) Variable() string {
	if k.Vendor == "" {
		return k.Name
	}
	return strings.ToUpper(k.Vendor + "_" + k.Name)
}

// Variable returns the environment variable on which a member falls back.
func (v Vendor[C]) Variable(member Member) string { return Key{v.Name, member.Name}.Variable() }

// Variables returns all of the vendor's environment variables.
func (v Vendor[C]) Variables() (names []string) {
	for _, member := range v.Members {
		names = append(names, v.Variable(member))
	}
	return append(names, v.otherVariables...)
}

// WithEntries returns the vendor with entries that have been read already. Otherwise each Client reads them.
func (v Vendor[C]) WithEntries(entries Entries) Vendor[C] {
	v.entries = func(func(string) string) Entries { return entries }
	return v
}

// Variables returns the environment variables of both vendors.
func Variables() []string { return append(Citrix().Variables(), PartnerCenter().Variables()...) }

// InEnvironment reports whether any of the vendor's variables is set.
func (v Vendor[C]) InEnvironment(getenv func(string) string) bool {
	return slices.ContainsFunc(v.Variables(), func(name string) bool { return strings.TrimSpace(getenv(name)) != "" })
}

// Client returns a client, which has made no request yet, and its warnings, or else everything that is wrong with the
// settings. The explicit values are keyed by member name and override the environment. They may be nil, and must leave
// out the members that the user left out.
func (v Vendor[C]) Client(explicit map[string]string, getenv func(string) string, options rest.Options) (*C, []Warning, *Problem) {
	r := v.newReader(explicit, getenv)
	if len(r.missing) > 0 || len(r.invalid) > 0 {
		// Nothing is said of the other settings, since the entry may hold any of them.
		return nil, nil, &Problem{Missing: r.missing, Invalid: r.invalid}
	}
	client := v.build(r, options)
	if len(r.missing) > 0 || len(r.invalid) > 0 {
		return nil, nil, &Problem{Missing: r.missing, Invalid: r.invalid}
	}
	r.warnOfUnread(v.Members)
	return client, r.warnings, nil
}

// Value returns what Client would take for a member, whether or not the other settings give a client.
func (v Vendor[C]) Value(member string, explicit map[string]string, getenv func(string) string) string {
	return v.newReader(explicit, getenv).peek(member)
}

func (v Vendor[C]) newReader(explicit map[string]string, getenv func(string) string) *reader {
	r := &reader{vendor: v.Name, explicit: explicit, getenv: getenv, read: map[string]bool{}}
	r.dropExplicitInRehearsal()
	if v.entries != nil {
		r.useEntry(v.entries(getenv))
	}
	return r
}
