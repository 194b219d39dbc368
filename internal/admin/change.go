package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Change is what a plan asks for a managed person.
type Change struct {
	To Declaration
	// OfAccess says that To has other access than the plan found.
	OfAccess bool
	// ResendsInvitation says that their invitation has expired, and is to be sent again.
	ResendsInvitation bool
}

// Action is what a change does at Citrix.
type Action int

// The actions.
const (
	NoWrite Action = iota
	SetAccess
	// InviteAgain withdraws the invitation and sends a new one, since Citrix cannot change an invitation.
	InviteAgain
)

// ActionFor decides for both the plan and the apply, between which the person may accept.
func (change Change) ActionFor(who Person) Action {
	switch {
	case !who.IsActive() && (change.OfAccess || change.ResendsInvitation):
		return InviteAgain
	case change.OfAccess:
		return SetAccess
	default:
		return NoWrite
	}
}

// Outcome says which row a person has after an addition or a change.
type Outcome int

// The outcomes.
const (
	// SameRow means that they have a row that Citrix listed.
	SameRow Outcome = iota
	// NewRow means that they were added, or invited again.
	NewRow
	// KeepStored means that their invitation's row says less than what is stored: that it is new, or was accepted.
	KeepStored
)

// Result is a person after an addition or a change.
type Result struct {
	Row
	Outcome Outcome
	// Managed is what to store about them, unless the outcome is KeepStored.
	Managed Managed
	// Locked has the grants that they hold undeclared, because Citrix does not let them be revoked.
	Locked []string
}

// ErrNotShown means that Citrix's own reply contradicts a change that it accepted.
var ErrNotShown = errors.New("the change was accepted, but Citrix does not show it")

// Change carries out a change that was planned for the managed person.
func (c *Customer) Change(ctx context.Context, m Managed, change Change) (Result, error) {
	row, err := c.findPlanned(ctx, m)
	if errors.Is(err, ErrGone) || err == nil && m.IsActive() && m.AcceptedAs == "" && !row.IsActive() {
		err = fmt.Errorf("%s was removed after the plan was made, so %w", m, ErrPlanAgain)
	}
	result := Result{Row: row}
	if err == nil && change.ActionFor(row.Person) == InviteAgain {
		result, err = c.inviteAgain(ctx, m, row, change.To)
	}
	// They may have accepted just before the invitation was withdrawn.
	if err == nil && result.Outcome == SameRow && change.OfAccess {
		result.Locked, err = c.setAccess(ctx, result.Row, change.To)
	}
	if err != nil {
		return result, err
	}

	switch {
	case result.Outcome == NewRow:
	case !result.IsActive() && (!m.Added.IsZero() || m.AcceptedAs != ""):
		result.Outcome = KeepStored
	default:
		result.Managed = Managed{Person: result.Person}
	}
	return result, nil
}

// inviteAgain withdraws an invitation and sends a new one. If the person has just accepted, it sends none, and returns
// their active row alone.
func (c *Customer) inviteAgain(ctx context.Context, m Managed, row Row, wanted Declaration) (Result, error) {
	if err := c.checkOtherRowsPlanned(ctx, m, row); err != nil {
		return Result{}, err
	}
	// Resolve the policies first, so that a misspelt one fails before the old invitation is withdrawn.
	policies, err := c.policiesToSend(ctx, wanted.Policies, citrix.Access{})
	if err = cmp.Or(err, wanted.CheckInTime(c.clock.Now())); err != nil {
		return Result{}, err
	}

	remaining, err := c.withdraw(ctx, row)
	switch {
	case remaining.Found() && !remaining.IsActive():
		err = fmt.Errorf("the invitation of %s is still listed after it was withdrawn. Withdraw it in the console, and the next apply sends a new one", row)
	case remaining.Found() && err == nil:
		err = m.checkPlanned(remaining.Row)
	}
	if remaining.Found() || err != nil {
		return Result{Row: remaining.Row}, err
	}

	invited, err := c.add(ctx, wanted, policies)
	if err != nil {
		err = fmt.Errorf("the old invitation is withdrawn, and there is no new one yet. %w", err)
	}
	return invited, err
}

// isMetBy reports whether an administrator's access is the declared one.
func (d Declaration) isMetBy(live citrix.Access) bool {
	return live.Type == d.AccessType && (live.Type != citrix.Custom || !policy.Compare(d.Policies, live.Policies).HasDrift())
}

// setAccess leaves an active administrator with the declared access, or fails. It returns their locked grants.
func (c *Customer) setAccess(ctx context.Context, row Row, wanted Declaration) (locked []string, err error) {
	access, takesFullAccess := citrix.Access{Type: wanted.AccessType}, false
	if wanted.AccessType == citrix.Custom {
		held, err := c.ReadAccess(ctx, row.Person)
		if err != nil || wanted.isMetBy(held) {
			return nil, err
		}
		if access.Policies, err = c.policiesToSend(ctx, wanted.Policies, held); err != nil {
			return nil, err
		}
		takesFullAccess = row.AccessType == citrix.Full || held.Type == citrix.Full
	}

	var live citrix.Access
	write := func() (err error) {
		live, err = c.writeAccess(ctx, row, access, wanted)
		return err
	}
	if !takesFullAccess {
		err = write()
	} else if err = c.CheckNotCaller(ctx, row.Person); err == nil {
		err = c.takeFullAccess(ctx, row, write)
	}
	switch {
	case err != nil:
		return nil, err
	case live.Type != wanted.AccessType:
		return nil, fmt.Errorf("the change was accepted, but Citrix still gives %s %s access", row, live.Type)
	case live.Type != citrix.Custom:
		return nil, nil
	}
	result := policy.Compare(wanted.Policies, live.Policies)
	if result.HasDrift() {
		err = fmt.Errorf("%w for %s. Look at their access in the console.%s%s",
			ErrNotShown, row, formatList("Not granted", result.Missing), formatList("Not revoked", result.Extra))
	}
	return result.Locked, err
}

// writeAccess sends the access, and returns what Citrix reports afterwards. A change can take a moment to show, so it
// reads for a few seconds, until the declaration is met.
func (c *Customer) writeAccess(ctx context.Context, row Row, access citrix.Access, wanted Declaration) (live citrix.Access, err error) {
	if err := wanted.CheckInTime(c.clock.Now()); err != nil {
		return live, err
	}
	isShown := func(ctx context.Context) (_ bool, err error) {
		live, err = c.ReadAccess(ctx, row.Person)
		return err == nil && wanted.isMetBy(live), err
	}
	if err := callWithID(row.Person, func(who citrix.Target) error { return c.api.SetAccess(ctx, who, access, isShown) }); err != nil {
		return live, err
	}

	ctx, end := rest.WithReadBack(ctx)
	defer end()
	if _, err = rest.Poll(ctx, c.clock, isShown); err == nil {
		row.AccessType = live.Type
		c.putWrittenRow(row)
	}
	return live, err
}

func formatList(title string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "\n" + title + ": " + strings.Join(items, ", ") + "."
}
