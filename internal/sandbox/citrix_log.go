package sandbox

import (
	"cmp"
	"net/http"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
)

// Record is an entry of the system log. An empty ID is served as null.
type Record struct {
	ID               string
	Time             time.Time
	EventType        string
	TargetID, Target string
	TargetEmail      string
	ActorID, Actor   string
	Before, After    map[string]string
	// NoMessage serves the message as null.
	NoMessage bool
}

// AddRecords puts records into the system log, each at its time.
func (s *Sandbox) AddRecords(records ...Record) {
	defer s.lock()()
	s.addRecords(records...)
}

func (s *Sandbox) addRecords(records ...Record) {
	for _, record := range records {
		record.Time = record.Time.UTC().Truncate(100 * time.Nanosecond)
		s.records = append(s.records, record)
	}
	byTime := func(a, b Record) int { return a.Time.Compare(b.Time) }
	if !slices.IsSortedFunc(s.records, byTime) {
		slices.SortStableFunc(s.records, byTime)
	}
}

func (s *Sandbox) logWrite(record Record) {
	record.ID, record.Time = uuid.NewString(), s.Clock.Now()
	record.ActorID, record.Actor = s.actor()
	s.addRecords(record)
}

// actor returns the ID and the name that the log gives the caller. A person has a ucOid and a display name there, and
// no e-mail address.
func (s *Sandbox) actor() (id, name string) {
	if a := s.colleague; a != nil {
		if a.UserID == "" {
			return a.UcOid, a.DisplayName
		}
		return citrixUcOidPrefix + a.UserID, a.DisplayName
	}
	id, name = s.caller()
	if id == ServicePrincipalID {
		return id, name
	}
	if caller := s.copiedCaller; caller != nil {
		if caller.Type == user {
			id = caller.UcOid
		}
		return id, caller.DisplayName
	}
	if row := s.firstAdministrator(s.isCaller); row != nil {
		name = row.DisplayName
	}
	return citrixUcOidPrefix + id, name
}

func (s *Sandbox) logAdministrator(change string, a *Administrator, accessBefore string) {
	record := Record{
		EventType: "administrator/" + strings.ToLower(change),
		TargetID:  cmp.Or(a.UserID, a.UcOid), Target: cmp.Or(a.Email, a.DisplayName), TargetEmail: a.Email,
	}
	if change != "Create" {
		record.Before = map[string]string{"AccessType": accessBefore}
	}
	if change != "Delete" {
		record.After = map[string]string{"AccessType": a.AccessType}
	}
	s.logWrite(record)
	s.raiseCitrixEvent("Administrator", change, record.Before, record.After)
}

func (s *Sandbox) logWebhook(change, id string) {
	s.logWrite(Record{EventType: "webhook/" + strings.ToLower(change), TargetID: id, Target: id})
	var before, after map[string]string
	if change == "Delete" {
		before = map[string]string{"Id": id}
	} else {
		after = map[string]string{"Id": id}
	}
	s.raiseCitrixEvent("Webhooks", change, before, after)
}

type recordResult struct {
	RecordID           *string `json:"RecordId"`
	UtcTimestamp       string
	CustomerID         string `json:"CustomerId"`
	EventType          string
	TargetID           string `json:"TargetId"`
	TargetDisplayName  string
	TargetEmail        string `json:",omitempty"`
	TargetType         string
	BeforeChanges      map[string]string
	AfterChanges       map[string]string
	AgentID            string `json:"AgentId"`
	ServiceProfileName *string
	ActorID            *string `json:"ActorId"`
	ActorDisplayName   string
	ActorType          string
	Message            *messages
}

type messages struct {
	English  string `json:"en-US"`
	German   string `json:"de-DE"`
	Spanish  string `json:"es-ES"`
	French   string `json:"fr-FR"`
	Japanese string `json:"ja-JP"`
}

// shown returns the record as the assumptions about people's names have it.
func (b Behaviour) shown(r Record) Record {
	switch userID, isPerson := strings.CutPrefix(r.ActorID, citrixUcOidPrefix); {
	case isPerson && b.LogActors == ActorsByUserID:
		r.ActorID = userID
	case isPerson && b.LogActors == ActorsByUnlistedID:
		r.ActorID = citrixUcOidPrefix + "unlisted-" + userID
	}
	if b.LogTargetsLackAddresses {
		r.TargetEmail = ""
		r.Target, _, _ = strings.Cut(r.Target, "@")
	}
	return r
}

func (s *Sandbox) recordResult(r Record) recordResult {
	r = s.behaviour.shown(r)
	subject := r.EventType + ": " + r.Target
	// An event type ends in the target's type and the change, after any prefix.
	targetType := r.EventType[:max(strings.LastIndex(r.EventType, "/"), 0)]
	targetType = targetType[strings.LastIndexAny(targetType, "/:")+1:]
	result := recordResult{
		RecordID: orNull(r.ID), UtcTimestamp: r.Time.Format("2006-01-02T15:04:05.0000000Z"), CustomerID: s.CustomerID, EventType: r.EventType,
		TargetID: r.TargetID, TargetDisplayName: r.Target, TargetEmail: r.TargetEmail, TargetType: targetType,
		BeforeChanges: r.Before, AfterChanges: r.After, AgentID: "sandbox",
		ActorID: orNull(r.ActorID), ActorDisplayName: r.Actor, ActorType: "administrator",
	}
	if !r.NoMessage {
		result.Message = &messages{"Event " + subject, "Ereignis " + subject, "Evento " + subject, "Événement " + subject, "イベント " + subject}
	}
	return result
}

// parseBound takes what clients of the real log are known to send: a time in UTC, with or without fractions of a
// second, or a date alone, which means midnight.
func parseBound(text string, absent time.Time) (time.Time, bool) {
	if text == "" {
		return absent, true
	}
	for _, layout := range []string{"2006-01-02T15:04:05.999999999Z", time.DateOnly} {
		if bound, err := time.Parse(layout, text); err == nil {
			return bound, true
		}
	}
	return time.Time{}, false
}

func (s *Sandbox) readLog(r request) reply {
	start, startOK := parseBound(r.query("StartDateTime"), time.Time{})
	end, endOK := parseBound(r.query("EndDateTime"), s.Clock.Now())
	limit, limitErr := strconv.Atoi(cmp.Or(r.query("Limit"), "50"))
	token, query := r.query("ContinuationToken"), r.query("StartDateTime")+"/"+r.query("EndDateTime")
	at, tokenErr := parseCursor(token)
	switch {
	case !startOK || !endOK:
		return citrixError(http.StatusBadRequest, "StartDateTime and EndDateTime must look like 2026-03-01T00:00:00Z, 2026-03-01T00:00:00.000Z or 2026-03-01.")
	case start.After(end):
		return citrixError(http.StatusBadRequest, "StartDateTime is after EndDateTime.")
	case limitErr != nil || limit < 1 || limit > 200:
		return citrixError(http.StatusBadRequest, "Limit must be from 1 to 200.")
	case tokenErr != nil, token != "" && at.Query != query && !s.behaviour.LogTokensPortable:
		return citrixError(http.StatusBadRequest, "The ContinuationToken is not one that this query gave.")
	}

	oldest := s.recordsBefore(start, s.behaviour.LogExcludesStart)
	newest := max(s.recordsBefore(end, !s.behaviour.LogExcludesEnd), oldest)
	at.Query = query
	from, to, next := s.behaviour.pageBounds(at, newest-oldest, limit)

	items := make([]recordResult, 0, to-from)
	for i := from; i < to; i++ {
		position := newest - 1 - i
		if s.behaviour.LogOldestFirst {
			position = oldest + i
		}
		items = append(items, s.recordResult(s.records[position]))
	}
	estimate := newest - oldest
	if s.behaviour.LogEstimateWrong {
		estimate = from % 2 * 1_000_000
	}
	return ok(struct {
		Items                      []recordResult
		Count, EstimatedTotalItems int
		ContinuationToken          *string
	}{items, len(items), estimate, next})
}

// recordsBefore counts the records before a time, and optionally those at exactly that time.
func (s *Sandbox) recordsBefore(bound time.Time, orAt bool) int {
	return sort.Search(len(s.records), func(i int) bool {
		return s.records[i].Time.After(bound) || !orAt && s.records[i].Time.Equal(bound)
	})
}
