package systemlog

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// administratorEvent matches the event types about users, groups and API clients, after any prefix.
var administratorEvent = regexp.MustCompile(`(?i)(?:^|[/:])(?:client)?administrator(?:group)?/(\w+)$`)

// IsAboutAdministrator reports whether a record tells of a change to an administrator.
func IsAboutAdministrator(r *citrix.Record) bool { return administratorEvent.MatchString(r.EventType) }

// Change is a record about an administrator.
type Change struct {
	Time      time.Time
	EventType string
	// Actor is the name, or else the ID, of whoever acted. It is empty if the record names nobody.
	Actor, ActorID string
	// IsByPerson is false where Citrix logs an act as its own.
	IsByPerson bool
	// TargetName and TargetEmail say whom it is about. Either may be empty.
	TargetName, TargetEmail string
	// TargetIDs are in the form in which IDs are compared. An invitation has none.
	TargetIDs []string
	// AccessBefore and AccessAfter are access types, where the record has them.
	AccessBefore, AccessAfter string
}

// Action is the last part of the event type, in lower case: invite, create, update or delete.
func (c Change) Action() string {
	return strings.ToLower(administratorEvent.FindStringSubmatch(c.EventType)[1])
}

// IsRemoval reports whether the record tells of a removal.
func (c Change) IsRemoval() bool { return c.Action() == "delete" }

func newChange(r citrix.Record) Change {
	details := DetailsOf(r, DefaultLocale)
	c := Change{
		Time: r.Timestamp.UTC(), EventType: r.EventType, Actor: cmp.Or(r.ActorDisplayName, r.ActorID), ActorID: r.ActorID,
		TargetName: r.TargetDisplayName, TargetEmail: r.TargetEmail,
		AccessBefore: changed(details.BeforeChanges, "AccessType"), AccessAfter: changed(details.AfterChanges, "AccessType"),
	}
	c.IsByPerson = c.Actor != "" && !strings.EqualFold(r.ActorType, "system") && !strings.EqualFold(c.Actor, "CwcSystem")

	userID := cmp.Or(changed(details.AfterChanges, "UserId"), changed(details.BeforeChanges, "UserId"))
	principal := cmp.Or(changed(details.AfterChanges, "Principal"), changed(details.BeforeChanges, "Principal"))
	for _, id := range []string{r.TargetID, r.TargetUserID, userID} {
		if id != "" && !strings.Contains(id, "@") {
			c.TargetIDs = append(c.TargetIDs, KeyOf(id))
		}
	}
	// An invitation's target ID is CUSTOMER/ADDRESS/PROVIDER.
	for _, text := range append(strings.Split(r.TargetID, "/"), principal, r.TargetDisplayName) {
		if c.TargetEmail == "" && admin.CheckEmail(text) == nil {
			c.TargetEmail = text
		}
	}
	return c
}

func changed(changes map[string]rest.Text, name string) string {
	for key, value := range changes {
		if strings.EqualFold(key, name) {
			return string(value)
		}
	}
	return ""
}

// History is the changes to one customer's administrators, indexed by whom they are about.
type History struct {
	// Changes are newest first.
	Changes []Change
	// IsPartial says that only part of the time range was read.
	IsPartial bool

	// byID and byAddress hold positions in Changes.
	byID, byAddress map[string][]int
}

// NewHistory keeps those records that are about administrators.
func NewHistory(records []citrix.Record) History {
	h := History{byID: map[string][]int{}, byAddress: map[string][]int{}}
	for _, record := range records {
		if IsAboutAdministrator(&record) {
			h.Changes = append(h.Changes, newChange(record))
		}
	}
	slices.SortStableFunc(h.Changes, func(a, b Change) int { return b.Time.Compare(a.Time) })
	for i, change := range h.Changes {
		for _, id := range change.TargetIDs {
			h.byID[id] = append(h.byID[id], i)
		}
		if address := strings.ToLower(change.TargetEmail); address != "" {
			h.byAddress[address] = append(h.byAddress[address], i)
		}
	}
	return h
}

// About returns the changes to a person, newest first.
//
// An address can pass to someone else. So if the log names the person by an ID, a record that has only their address
// counts only if it has no ID of its own, as an invitation has none, and is not for another holder of the address.
func (h History) About(who admin.Person) (changes []Change) {
	theirs := map[int]bool{}
	for _, key := range idKeysOf(who) {
		for _, i := range h.byID[key] {
			theirs[i] = true
		}
	}
	byID := slices.Sorted(maps.Keys(theirs))
	for _, i := range h.byAddress[strings.ToLower(who.Email)] {
		if len(byID) == 0 || len(h.Changes[i].TargetIDs) == 0 && !h.isOtherHoldersInvitation(i, byID) {
			theirs[i] = true
		}
	}
	for _, i := range slices.Sorted(maps.Keys(theirs)) {
		changes = append(changes, h.Changes[i])
	}
	return changes
}

// isOtherHoldersInvitation reports whether a record with no ID follows the removal of the person who has the records at
// these positions, or was followed by another account's record before their first.
func (h History) isOtherHoldersInvitation(position int, theirs []int) bool {
	newest, oldest := theirs[0], theirs[len(theirs)-1]
	if position < newest {
		return h.Changes[newest].IsRemoval()
	}
	return slices.ContainsFunc(h.byAddress[strings.ToLower(h.Changes[position].TargetEmail)], func(between int) bool {
		return oldest < between && between < position && len(h.Changes[between].TargetIDs) > 0
	})
}

// MostTelling returns the newest of the changes whose actor is a person, or else the newest. Citrix logs some acts as
// its own, such as the create that follows an invitation.
func MostTelling(newestFirst []Change) (Change, bool) {
	if len(newestFirst) == 0 {
		return Change{}, false
	}
	return newestFirst[max(slices.IndexFunc(newestFirst, func(c Change) bool { return c.IsByPerson }), 0)], true
}

// The limits of ReadRecentHistory, which a plan waits for.
const (
	RecentDays        = 7
	maxRecentRequests = 25
	maxRecentWait     = 20 * time.Second
)

var errRequestsUsedUp = errors.New("the log took too many requests")

// ReadRecentHistory reads the last days page by page, as far as its limits allow. Retries count as requests.
func ReadRecentHistory(ctx context.Context, log *citrix.Log, now time.Time) (History, error) {
	ctx, cancel := context.WithTimeout(ctx, maxRecentWait)
	defer cancel()
	requests := 0
	request := citrix.LogRequest{
		Start: now.AddDate(0, 0, -RecentDays), End: now.Add(ClockAllowance), Limit: citrix.MaxLogPageSize,
		BeforeAttempt: func(context.Context) error {
			if requests++; requests > maxRecentRequests {
				return errRequestsUsedUp
			}
			return nil
		},
	}

	var records []citrix.Record
	var pager rest.Pager
	var err error
	for more := true; more && err == nil; request.Token = pager.Token {
		var page citrix.LogPage
		if page, err = log.Page(ctx, request); err != nil && request.Token == "" {
			return History{}, err
		}
		if err == nil {
			records = append(records, slices.DeleteFunc(page.Items, func(r citrix.Record) bool { return !IsAboutAdministrator(&r) })...)
			more, err = pager.Advance(page.ContinuationToken)
		}
	}
	history := NewHistory(records)
	history.IsPartial = err != nil
	return history, nil
}
