package review

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/systemlog"
)

// report is what a review knows, from which every format is written.
type report struct {
	MadeAt, LogStart time.Time
	Version          string
	// Person and Absent are the options of those names.
	Person string
	Absent bool
	// Proof is empty unless Absent.
	Proof proof

	Customers []customer
	SignIns   signIns
	// WebhookOwners take the place of the Customers with --webhooks.
	WebhookOwners []webhookOwner
	// Comparison is nil without --compare.
	Comparison *comparison
}

type customer struct {
	ID string
	// Err is why the list or the log could not be read.
	Err                   error
	IsListRead, IsLogRead bool
	Entries               []entry
	// Total counts the entries before any is left out.
	Total   int
	History systemlog.History
	// Changes are those of History that the review shows.
	Changes []systemlog.Change
	// Activity is empty unless the review is a proof of absence.
	Activity systemlog.Activity
	// Unlisted have signed in and have no row, as a group's members have none.
	Unlisted []signIn
	// Groups are those that have access. They stay when the review is narrowed to one person.
	Groups []admin.Row
	// names has a name for each ID in the log whose owner is known.
	names systemlog.Names
}

// entry is one row of one customer.
type entry struct {
	admin.Row
	// IsCaller is nil if the token names nobody.
	IsCaller *bool
	// Policies is nil unless the row is active and Custom, and its policies were read.
	Policies []policy.Entry
	// LastChange is nil, and LastSignIn zero, if there is none.
	LastChange *systemlog.Change
	LastSignIn time.Time
	// AreSignInsKnown says that the row is a user's, and that the events cover its customer since it was added.
	AreSignInsKnown bool
	Findings        []finding
}

// changedAt is zero if there is no last change.
func (e entry) changedAt() time.Time {
	if e.LastChange == nil {
		return time.Time{}
	}
	return e.LastChange.Time
}

// finding is something for an auditor to look at. Its value is its name in JSON and CSV.
type finding string

const (
	expiredInvitation     finding = "expired_invitation"
	noPolicies            finding = "no_policies"
	onlyFullAdministrator finding = "only_full_administrator"
	noSignIn              finding = "no_sign_in"
)

func (r *report) add(results []customers.Result[customer]) {
	for _, result := range results {
		c := result.Value
		c.ID, c.Err, c.Changes = result.ID, result.Err, c.History.Changes
		c.Total = len(c.Entries)
		c.addSignIns(r.SignIns.of(c.ID))

		var rows []admin.Row
		fullHolders := 0
		for _, e := range c.Entries {
			rows = append(rows, e.Row)
			if e.HasFullAccess() {
				fullHolders++
			}
			if e.Type == citrix.Group {
				c.Groups = append(c.Groups, e.Row)
			}
		}
		c.names = c.History.Names(rows)
		for i := range c.Entries {
			e := &c.Entries[i]
			changes := c.History.ChangesToRow(e.Person)
			if change, found := systemlog.MostTelling(changes); found {
				e.LastChange = &change
			}
			e.AreSignInsKnown = r.SignIns.cover(c.ID, addedAt(e.Row, changes)) && e.Type == citrix.User
			e.Findings = e.findings(fullHolders)
		}
		r.Customers = append(r.Customers, c)
	}
}

// addSignIns gives each sign-in to the active users whom it names, or else to Unlisted.
func (c *customer) addSignIns(all []signIn) {
	byKey := map[string][]*entry{}
	for i, e := range c.Entries {
		for _, key := range systemlog.MentionInRow(e.Row).Keys() {
			if e.IsActive() && e.Type != citrix.Group {
				byKey[key] = append(byKey[key], &c.Entries[i])
			}
		}
	}
	for _, one := range all {
		named := byKey[systemlog.IdentifierKey(one.Principal)]
		if len(named) == 0 && c.IsListRead {
			c.Unlisted = append(c.Unlisted, one)
		}
		for _, e := range named {
			if one.Time.After(e.LastSignIn) {
				e.LastSignIn = one.Time
			}
		}
	}
}

func (e entry) findings(fullHolders int) []finding {
	findings := []finding{}
	add := func(f finding, applies bool) {
		if applies {
			findings = append(findings, f)
		}
	}
	add(expiredInvitation, e.Status == admin.Expired)
	add(noPolicies, e.Policies != nil && len(e.Policies) == 0)
	add(onlyFullAdministrator, e.HasFullAccess() && fullHolders == 1)
	add(noSignIn, e.AreSignInsKnown && e.IsActive() && e.LastSignIn.IsZero())
	return findings
}

// keepPerson narrows the report to its Person, and reports whether anything has fitted them.
func (r *report) keepPerson() (isKnown bool) {
	var rows []admin.Row
	var changes []systemlog.Change
	for _, c := range r.Customers {
		for _, e := range c.Entries {
			rows = append(rows, e.Row)
		}
		changes = append(changes, c.Changes...)
	}
	who := systemlog.FindPerson(r.Person, rows, changes)
	for i := range r.Customers {
		c := &r.Customers[i]
		c.Entries = slices.DeleteFunc(c.Entries, func(e entry) bool { return !who.Is(systemlog.MentionInRow(e.Row)) })
		c.Changes = slices.DeleteFunc(slices.Clone(c.Changes), func(change systemlog.Change) bool { return !who.Is(change.Target) && !who.Is(change.By) })
		c.Unlisted = slices.DeleteFunc(c.Unlisted, func(one signIn) bool { return !who.Is(systemlog.MentionInSignIn(one.Principal)) })
		isKnown = isKnown || len(c.Entries)+len(c.Changes)+len(c.Unlisted) > 0
	}
	return isKnown
}

// addedAt is when the row was made or, if that is later, when its invitation was accepted.
func addedAt(row admin.Row, newestFirst []systemlog.Change) time.Time {
	for _, change := range newestFirst {
		if change.Action() == "create" && change.Time.After(row.CreatedAt) {
			return change.Time
		}
	}
	return row.CreatedAt
}

// nameOf is a row's name, or else the best that it has.
func nameOf(row admin.Row) string {
	return cmp.Or(row.DisplayName, strings.TrimSpace(row.FirstName+" "+row.LastName), row.String())
}
