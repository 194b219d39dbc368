package offboard

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/systemlog"
	"terraform-provider-subscriptions/internal/textfile"
)

const ifItIsThem = " If it is them, run offboard with its ID as --person."

// reasonToStay words the decisions about a row that was not listed for removal.
func reasonToStay(d decision) string {
	return map[decision]string{
		remove:         "It has come or changed since the first list. Run offboard again.",
		keepCaller:     "The credentials in use are theirs. Run offboard with another administrator's, or a service principal's.",
		keepNonPerson:  "It is a group or a service principal, and offboard removes only people.",
		doubtByLog:     "In doubt: only the log ties it to them." + ifItIsThem,
		doubtByAddress: "In doubt: only another address of theirs ties it to them." + ifItIsThem,
		doubtByName:    "In doubt: only its display name fits, which a namesake's would too." + ifItIsThem,
	}[d]
}

// printListing says what a yes will remove, and what it will not.
func (r *offboarding) printListing(who systemlog.Person) {
	var toRemove, staying []string
	for _, c := range r.customers {
		for _, row := range c.listed {
			toRemove = append(toRemove, c.describe(row))
		}
		staying = append(staying, c.unlistedRows(who)...)
	}
	r.printSection("To remove", toRemove)
	// With --yes, nobody has to decide, and the report follows at once.
	if !r.Yes {
		r.printSection("To stay", staying)
		r.printSection("Could not be read", r.unread())
	}
}

// report says what was and was not removed, and returns nil only if the person is gone from every customer.
func (r *offboarding) report(who systemlog.Person, wasInterrupted bool) error {
	var removed, left, earlier []string
	for _, c := range r.customers {
		for i, row := range c.listed {
			if err := c.whyNotRemoved(i); err != nil {
				left = append(left, c.describe(row)+"\n"+r.explain(c, err))
			} else {
				removed = append(removed, c.describe(row))
			}
		}
		left = append(left, c.unlistedRows(who)...)
		if change, found := c.newestRemoval(who); found && len(c.listed) == 0 {
			earlier = append(earlier, textfile.OneLine(c.ID+": "+change.Time.Format(time.RFC3339)))
		}
	}
	unread := r.unread()
	r.printSection("Removed", removed)
	r.printSection("Removed earlier, as the log shows", earlier)
	r.printSection("Not removed", left)
	r.printSection("Could not be read", unread)
	isComplete := len(left)+len(unread) == 0
	wasRemoved := len(removed)+len(earlier) > 0
	if isComplete && wasRemoved {
		fmt.Fprintf(r.Stdout, "%s has no access or invitation left. Customers read: %d. Access through a group ends only in your directory.\n", r.Person, len(r.customers))
	}
	if wasRemoved {
		fmt.Fprintln(r.Stdout, "Delete their rows from the team file, or their blocks from the configuration. Otherwise the next apply invites them again.")
	}

	counts := fmt.Sprintf("Removed: %d. Not removed: %d. Customers that could not be read: %d of %d.", len(removed), len(left), len(unread), len(r.customers))
	switch {
	case isComplete && wasRemoved:
		return nil
	case isComplete:
		return fmt.Errorf("%q fits no administrator, and the log shows no removal of them. Check its spelling, or try their ID", r.Person)
	case wasInterrupted:
		return fmt.Errorf("interrupted, so %s may still have access. %s Run offboard again to finish", r.Person, counts)
	default:
		return fmt.Errorf("%s may still have access. %s", r.Person, counts)
	}
}

func (r *offboarding) explain(c *customer, err error) string {
	if errors.Is(err, admin.ErrLastFullAccess) {
		return "They are the last with Full access there. Give it to someone else, and run offboard again."
	}
	return advice.Sentence(r.Customers.WithAdvice(c.ID, err).Error())
}

// unread names each customer whose list or log could not be read, with the reason.
func (r *offboarding) unread() (entries []string) {
	for _, c := range r.customers {
		switch id := textfile.OneLine(c.ID); {
		case c.Err != nil:
			entries = append(entries, id+": the list of administrators\n"+advice.Sentence(c.Err.Error()))
		case c.isLogSlow:
			entries = append(entries, id+": the log\nIt is slow, so it will be read after the removal.")
		case c.logErr != nil:
			entries = append(entries, id+": the log, so an account that only it ties to them would be missed\n"+r.explain(c, c.logErr))
		}
	}
	return entries
}

// printSection prints entries under a heading. An entry's further lines are indented.
func (r *offboarding) printSection(heading string, entries []string) {
	if len(entries) == 0 {
		return
	}
	fmt.Fprintln(r.Stdout, heading+":")
	for _, entry := range entries {
		fmt.Fprintln(r.Stdout, "  "+strings.ReplaceAll(entry, "\n", "\n    "))
	}
	fmt.Fprintln(r.Stdout)
}

// unlistedRows describes the rows that may be the person's and were not listed for removal, each with the reason.
func (c *customer) unlistedRows(who systemlog.Person) (entries []string) {
	for _, row := range c.rows {
		if d := decide(who, row, c.callerID); d != someoneElse && !slices.ContainsFunc(c.listed, row.IsSameRow) {
			entries = append(entries, c.describe(row)+"\n"+reasonToStay(d))
		}
	}
	return entries
}

func (c *customer) newestRemoval(who systemlog.Person) (systemlog.Change, bool) {
	for _, change := range c.history.RemovalsOf(who) {
		// A record that only has their display name may be a namesake's.
		if who.EvidenceIn(change.Target) >= systemlog.ByLog {
			return change, true
		}
	}
	return systemlog.Change{}, false
}

func (c *customer) describe(row admin.Row) string {
	name := cmp.Or(row.DisplayName, strings.TrimSpace(row.FirstName+" "+row.LastName))
	label := row.Label()
	if name != "" && row.Type == citrix.User && !strings.Contains(label, name) {
		label += fmt.Sprintf(", %q", name)
	}
	return textfile.OneLine(fmt.Sprintf("%s: %s, %s access, ID %s", c.ID, label, row.AccessType, row.ID()))
}
