package settings

import (
	"slices"

	"terraform-provider-subscriptions/internal/api/rest"
)

// useEntry picks the entry of the customer that the other sources name, and records why it cannot, if so.
func (r *reader) useEntry(entries Entries) {
	customerID := r.peek("customer_id")
	switch found := entries.find(customerID); {
	case entries.mistake != nil:
		r.invalid = append(r.invalid, *entries.mistake)
	case found != nil:
		r.entry = *found
		for _, fault := range found.faults {
			r.invalid = append(r.invalid, Mistake{Entry: found.name, Why: fault})
		}
	default:
		r.absentEntry = EntryName{entries.variable, customerID}
		r.otherEntries, _ = entries.CustomerIDs()
		r.checkCustomerWasCopied(customerID)
		if customerID == "" && len(r.otherEntries) > 0 {
			r.missing = append(r.missing, Missing{AnyOf: []Key{r.key("customer_id")}, Entry: r.absentEntry, OtherEntries: r.otherEntries})
		}
	}
}

// preferEntry turns off the variables of some URLs, if the entry has a wider setting that covers them. They are meant
// for other customers, and would send this one's secret there. A variable that leads to a sandbox stays.
func (r *reader) preferEntry(wider string, urls ...string) {
	if r.entry.values[wider] == "" {
		return
	}
	for _, name := range urls {
		if value := r.peek(name); value != "" && r.sourceOf(name) == fromVariables && !rest.IsLoopback(value) {
			r.overridden = append(r.overridden, name)
			r.warnings = append(r.warnings, Warning{Kind: OverriddenByEntry, Setting: r.key(name), Entry: r.entry.name, Because: wider})
		}
	}
}

// entryOf names the entry if a member's value comes from it.
func (r *reader) entryOf(name string) EntryName {
	if r.sourceOf(name) != fromEntry {
		return EntryName{}
	}
	return r.entry.name
}

// checkEntryCredential records a mistake and returns false if the entry has half of a service principal. The variables
// do not complete it, as theirs belongs to another customer. set has the credentials that are in use.
func (r *reader) checkEntryCredential(set []string) bool {
	_, hasID := r.entry.values["client_id"]
	var why string
	switch {
	case r.credentialsFrom == fromEntry && len(set) == 0, r.credentialsFrom == fromVariables && hasID:
		why = "has no value for client_secret or access_token. Add one."
	case r.credentialsFrom == fromEntry && !slices.Contains(set, "access_token") && r.sourceOf("client_id") == fromVariables:
		why = "has no value for client_id. Add the ID to which its client_secret belongs."
	default:
		return true
	}
	r.invalid = append(r.invalid, Mistake{Entry: r.entry.name, Why: why})
	return false
}
