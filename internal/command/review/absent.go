package review

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/systemlog"
)

// proof is the answer to --absent. The person has left only if there is no doubt.
type proof struct {
	// Doubts each name the row or the record for which a condition does not hold.
	Doubts   []string
	Removals []string
	// Limits are the ways to access that the proof cannot rule out.
	Limits []string
}

// leaver is the person whose absence is to be proved.
type leaver struct {
	// sure is who they are known to be. possible adds the other accounts that have had one of their addresses.
	sure, possible systemlog.Person
}

func (l leaver) mayBe(m systemlog.Mention) bool {
	return l.possible.EvidenceIn(m) >= systemlog.AddressOnly
}

// proveAbsence checks the four conditions. The report must not yet have been narrowed to the person.
func (r *report) proveAbsence(isForAllCustomers bool) proof {
	var rows []admin.Row
	var changes []systemlog.Change
	for _, c := range r.Customers {
		for _, e := range c.Entries {
			rows = append(rows, e.Row)
		}
		changes = append(append(changes, c.History.Changes...), c.Activity.NewestActs()...)
	}
	who := leaver{sure: systemlog.FindPerson(r.Person, rows, changes)}
	who.possible = who.sure.WithAccountsOfTheirAddresses(rows, changes)

	var p proof
	p.requireWholeEvents(r.SignIns)
	if isForAllCustomers {
		p.requireCustomersOfSignIns(r, who)
	}
	for _, c := range r.Customers {
		p.requireRead(c, who)
		p.requireNoRow(c, who)
		if c.IsLogRead {
			p.requireRemovedLast(c, who)
			p.requireInvitationsExplained(c, who)
			p.requireNothingAfterRemoval(c, who, r.SignIns.of(c.ID))
		}
		p.addRemovalsAndLimits(c, who)
	}
	if len(p.Removals) == 0 {
		p.doubt("The log since %s shows no removal of them. Check the spelling, or try their ID or the address that Citrix had for them: "+
			"a name that is never seen removed proves nothing.", r.LogStart.Format(time.DateOnly))
	}
	return p
}

func (p *proof) doubt(format string, values ...any) {
	p.Doubts = append(p.Doubts, fmt.Sprintf(format, values...))
}

// requireRead is condition 1: the customer was read, and so was each record that may be about them.
func (p *proof) requireRead(c customer, who leaver) {
	if c.Err != nil {
		p.doubt("%s: %s", c.ID, c.describeFailure())
	}
	for _, record := range c.Activity.UnreadableAbout(who.possible) {
		p.doubt("%s: A record near %s names them, and cannot be read in full (ID %q, type %q). Look at it with the log command.",
			c.ID, record.Timestamp.UTC().Format(timeLayout), record.ID, record.EventType)
	}
}

// requireCustomersOfSignIns is part of condition 1: "every customer" takes in those to which they have signed in.
func (p *proof) requireCustomersOfSignIns(r *report, who leaver) {
	for _, id := range slices.Sorted(maps.Keys(r.SignIns.byCustomer)) {
		if slices.ContainsFunc(r.Customers, func(c customer) bool { return strings.EqualFold(c.ID, id) }) {
			continue
		}
		for _, one := range r.SignIns.of(id) {
			if who.mayBe(systemlog.MentionInSignIn(one.Principal)) {
				p.doubt("%s: %s signed in on %s, and this customer was not read. Add its credential, or choose the customers with --customer.",
					id, one.Principal, one.Time.Format(timeLayout))
			}
		}
	}
}

// requireNoRow is condition 2: no row or invitation has an ID or an address that they were seen with.
func (p *proof) requireNoRow(c customer, who leaver) {
	for _, e := range c.Entries {
		switch m := systemlog.MentionInRow(e.Row); {
		case who.sure.Is(m):
			p.doubt("%s: They are listed as %s (%s).", c.ID, e.String(), e.describeAccess())
		case who.mayBe(m):
			p.doubt("%s: %s is listed (%s), with another ID. That account has or had an address of theirs.", c.ID, e.String(), e.describeAccess())
		}
	}
}

// removedAt returns the time of the newest removal that ends what the mention shows, or zero. The removal of another
// account with their address does not end an account that is known to be theirs.
func (l leaver) removedAt(c customer, m systemlog.Mention) time.Time {
	isRemoved := l.mayBe
	if m.IsAccount() && l.sure.Is(m) {
		isRemoved = l.sure.Is
	}
	for _, change := range c.History.Changes {
		if change.IsRemoval() && isRemoved(change.Target) {
			return change.Time
		}
	}
	return time.Time{}
}

// requireRemovedLast is condition 3: each record that shows them with access is followed by a removal.
func (p *proof) requireRemovedLast(c customer, who leaver) {
	for _, change := range c.History.Changes {
		if !change.IsRemoval() && who.mayBe(change.Target) && !who.removedAt(c, change.Target).After(change.Time) {
			hint := ""
			if change.Action() == "invite" {
				hint = " An invitation can be accepted under another address."
			}
			p.doubt("%s: No removal follows the record %q.%s", c.ID, c.describeRecord(change), hint)
			return
		}
	}
}

// requireInvitationsExplained is part of condition 3. If the log shows an invitation neither accepted nor withdrawn, a
// later removal may be that of another account of theirs. So nobody may have joined uninvited while it was open.
func (p *proof) requireInvitationsExplained(c customer, who leaver) {
	var invitation *systemlog.Change
	var uninvited []systemlog.Change
	invited := map[string]bool{}
	report := func() {
		for _, joined := range uninvited {
			p.doubt("%s: The record %q has no invitation of its own, and may be the acceptance of %q.", c.ID, c.describeRecord(joined), c.describeRecord(*invitation))
		}
		uninvited = nil
	}
	for _, change := range slices.Backward(c.History.Changes) {
		isTheirs, isAdded := who.mayBe(change.Target), change.Action() == "create" && change.IsAboutUser()
		isWithdrawn := change.IsRemoval() && !change.Target.IsAccount()
		switch {
		case isTheirs && (isAdded || isWithdrawn):
			invitation, uninvited = nil, nil
		case isTheirs && change.Action() == "invite":
			report()
			invitation = &change
		case change.Action() == "invite":
			for _, key := range change.Target.Keys() {
				invited[key] = true
			}
		case isAdded && invitation != nil && !slices.ContainsFunc(change.Target.Keys(), func(key string) bool { return invited[key] }):
			uninvited = append(uninvited, change)
		}
	}
	report()
}

// requireWholeEvents is part of condition 4: a line that cannot be read may be their sign-in.
func (p *proof) requireWholeEvents(events signIns) {
	for _, warning := range events.Warnings {
		p.doubt("A sign-in of theirs may be missing from --events. %s", warning)
	}
}

// requireNothingAfterRemoval is condition 4: each act and sign-in of theirs is no later than their removal from that customer.
func (p *proof) requireNothingAfterRemoval(c customer, who leaver, signIns []signIn) {
	check := func(m systemlog.Mention, at time.Time, what string) {
		if !who.mayBe(m) {
			return
		}
		if removed := who.removedAt(c, m); removed.IsZero() {
			p.doubt("%s: %s on %s, and the log shows no removal from this customer.", c.ID, what, at.Format(timeLayout))
		} else if at.After(removed) {
			p.doubt("%s: %s on %s, after the removal of %s.", c.ID, what, at.Format(timeLayout), removed.Format(timeLayout))
		}
	}
	for _, act := range c.Activity.NewestActs() {
		check(act.By, act.Time, fmt.Sprintf("%s acted (%s)", c.names.Actor(act), act.EventType))
	}
	for _, one := range signIns {
		check(systemlog.MentionInSignIn(one.Principal), one.Time, one.Principal+" signed in")
	}
}

func (p *proof) addRemovalsAndLimits(c customer, who leaver) {
	removals := c.History.RemovalsOf(who.sure)
	for _, removal := range removals {
		p.Removals = append(p.Removals, fmt.Sprintf("Removed from %s on %s, as %s. By: %s.",
			c.ID, removal.Time.Format(timeLayout), c.names.Target(removal), c.describeActor(removal)))
	}
	for _, group := range c.Groups {
		p.Limits = append(p.Limits, fmt.Sprintf("They could still have %s access to %s as a member of the group %s. Check its members in the directory.",
			group.AccessType, c.ID, nameOf(group)))
	}
	for _, one := range c.Unlisted {
		if len(removals) > 0 && one.Time.After(removals[0].Time) && !who.mayBe(systemlog.MentionInSignIn(one.Principal)) {
			p.Limits = append(p.Limits, fmt.Sprintf("%s signed in to %s on %s, and is no administrator there. Check that it is not their sign-in name.",
				one.Principal, c.ID, one.Time.Format(timeLayout)))
		}
	}
}

func (c customer) describeRecord(change systemlog.Change) string {
	return fmt.Sprintf("%s: %s %s", change.Time.Format(timeLayout), describeAction(change), c.names.Target(change))
}
