package systemlog

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Activity keeps what a proof needs of records of every type: each actor's newest act, and the records that cannot be
// relied on. Its zero value is ready for use, by one goroutine at a time.
type Activity struct {
	newest     map[actor]citrix.Record
	unreadable map[recordHash]citrix.Record
}

type actor struct{ id, name, kind string }

// Add takes note of a record. It may be given the same record twice.
func (a *Activity) Add(r *citrix.Record) {
	if a.newest == nil {
		a.newest, a.unreadable = map[actor]citrix.Record{}, map[recordHash]citrix.Record{}
	}
	if who := (actor{r.ActorID, r.ActorDisplayName, r.ActorType}); r.Timestamp.After(a.newest[who].Timestamp.Time) {
		a.newest[who] = *r
	}
	if r.EventType == "" || slices.ContainsFunc(r.OddFields, func(field string) bool { return hidesSomething(r, field) }) {
		a.unreadable[hashOf(r)] = *r
	}
}

// hidesSomething reports whether a field of an unexpected shape could have said who did what to whom, or when.
func hidesSomething(r *citrix.Record, field string) bool {
	switch field {
	case "message", "recordId", "targetType", "agentId", "serviceProfileName":
		return false
	case "beforeChanges":
		return r.BeforeChanges.Map("")[""] != ""
	case "afterChanges":
		return r.AfterChanges.Map("")[""] != ""
	default:
		return true
	}
}

// NewestActs returns the newest act of each actor, newest first. They have no Target, and no Action.
func (a *Activity) NewestActs() (acts []Change) {
	for _, record := range inOrder(slices.Collect(maps.Values(a.newest))) {
		act := newChange(record)
		if act.Target = (Mention{}); act.IsByPerson {
			acts = append(acts, act)
		}
	}
	return acts
}

// UnreadableAbout returns the records that cannot be relied on, and have one of the person's IDs or addresses anywhere
// in their text, or the name that the user gave.
func (a *Activity) UnreadableAbout(person Person) []citrix.Record {
	keys := append(slices.Collect(maps.Keys(person.keys)), person.givenKey)
	return slices.DeleteFunc(inOrder(slices.Collect(maps.Values(a.unreadable))), func(r citrix.Record) bool {
		text := strings.ToLower(strings.Join([]string{
			r.TargetID, r.TargetDisplayName, r.TargetEmail, r.TargetUserID, r.ActorID, r.ActorDisplayName,
			string(r.BeforeChanges.RawMessage), string(r.AfterChanges.RawMessage), string(r.Message.RawMessage),
		}, "\n"))
		return !slices.ContainsFunc(keys, func(key string) bool { return strings.Contains(text, key) })
	})
}

func inOrder(records []citrix.Record) []citrix.Record {
	slices.SortFunc(records, func(a, b citrix.Record) int {
		return cmp.Or(b.Timestamp.Compare(a.Timestamp.Time), cmp.Compare(a.ActorID, b.ActorID), cmp.Compare(a.ID, b.ID))
	})
	return records
}
