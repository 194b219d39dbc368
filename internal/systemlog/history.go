package systemlog

import (
	"cmp"
	"context"
	"errors"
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
	// By is who acted, and is empty unless IsByPerson. Target is whom it is about.
	By, Target Mention
	// AccessBefore and AccessAfter are access types, where the record has them.
	AccessBefore, AccessAfter string
}

// Action is the last part of the event type, in lower case: invite, create, update or delete.
func (c Change) Action() string {
	return strings.ToLower(administratorEvent.FindStringSubmatch(c.EventType)[1])
}

// IsRemoval reports whether the record tells of a removal.
func (c Change) IsRemoval() bool { return c.Action() == "delete" }

// IsAboutUser reports whether the record is about a user, and not a group or an API client.
func (c Change) IsAboutUser() bool {
	kind := strings.ToLower(administratorEvent.FindString(c.EventType))
	return !strings.Contains(kind, "clientadministrator") && !strings.Contains(kind, "administratorgroup")
}

func newChange(r citrix.Record) Change {
	c := Change{
		Time: r.Timestamp.UTC(), EventType: r.EventType, Actor: cmp.Or(r.ActorDisplayName, r.ActorID), ActorID: r.ActorID, Target: targetOf(&r),
		AccessBefore: changed(changesIn(r, r.BeforeChanges), "AccessType"), AccessAfter: changed(changesIn(r, r.AfterChanges), "AccessType"),
	}
	if c.Actor != "" && !strings.EqualFold(r.ActorType, "system") && !strings.EqualFold(c.Actor, "CwcSystem") {
		c.IsByPerson, c.By = true, actorOf(&r)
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

	// byTarget has positions in Changes, by each key of their target.
	byTarget map[string][]int
}

// NewHistory keeps those records that are about administrators.
func NewHistory(records []citrix.Record) History {
	h := History{byTarget: map[string][]int{}}
	for _, record := range records {
		if IsAboutAdministrator(&record) {
			h.Changes = append(h.Changes, newChange(record))
		}
	}
	slices.SortStableFunc(h.Changes, func(a, b Change) int { return b.Time.Compare(a.Time) })
	for i, change := range h.Changes {
		for _, key := range change.Target.Keys() {
			h.byTarget[key] = append(h.byTarget[key], i)
		}
	}
	return h
}

// ChangesToRow returns the changes to one row of the list, newest first.
//
// An address can pass to someone else. So if the log has the row's ID, a record that has only its address counts only
// if it is of no other account, and falls between the address's previous holder and the row's removal.
func (h History) ChangesToRow(row admin.Person) (changes []Change) {
	person := Person{keys: map[string]Evidence{}}
	person.add(MentionInRow(admin.Row{Person: row}).Keys(), ByID)
	var positions []int
	for key := range person.keys {
		positions = append(positions, h.byTarget[key]...)
	}
	slices.Sort(positions)
	for _, i := range slices.Compact(positions) {
		changes = append(changes, h.Changes[i])
	}

	hasID := func(c Change) bool { return person.idEvidence(c.Target) == ByID }
	isOtherAccount := func(c Change) bool { return !person.Is(c.Target) }
	newest := slices.IndexFunc(changes, hasID)
	if newest < 0 {
		return changes
	}
	if changes[newest].IsRemoval() {
		changes = changes[newest:]
	}
	for i := len(changes) - 1; !hasID(changes[i]); i-- {
		if isOtherAccount(changes[i]) {
			changes = changes[:i]
		}
	}
	return slices.DeleteFunc(changes, isOtherAccount)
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
