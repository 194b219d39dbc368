package sandbox

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"time"
)

type recordResult struct {
	RecordID           *string `json:"RecordId"`
	UtcTimestamp       string
	CustomerID         string `json:"CustomerId"`
	EventType          string
	TargetID           string `json:"TargetId"`
	TargetDisplayName  string
	TargetEmail        string `json:",omitempty"`
	TargetUserID       string `json:"TargetUserId,omitempty"`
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

// with returns the result, with these fields replaced by raw JSON.
func (r recordResult) with(odd map[string]string) any {
	if len(odd) == 0 {
		return r
	}
	var fields map[string]json.RawMessage
	content, _ := json.Marshal(r)
	_ = json.Unmarshal(content, &fields)
	for name, value := range odd {
		maps.DeleteFunc(fields, func(field string, _ json.RawMessage) bool { return strings.EqualFold(field, name) })
		fields[name] = json.RawMessage(value)
	}
	return fields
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
	summary := r.EventType + ": " + r.Target
	// An event type ends in the target's type and the change, after any prefix.
	targetType := r.EventType[:max(strings.LastIndex(r.EventType, "/"), 0)]
	targetType = targetType[strings.LastIndexAny(targetType, "/:")+1:]
	result := recordResult{
		RecordID: orNull(r.ID), UtcTimestamp: r.Time.Format("2006-01-02T15:04:05.0000000Z"), CustomerID: s.CustomerID, EventType: r.EventType,
		TargetID: r.TargetID, TargetDisplayName: r.Target, TargetEmail: r.TargetEmail, TargetUserID: r.TargetUserID, TargetType: targetType,
		BeforeChanges: r.Before, AfterChanges: r.After, AgentID: "sandbox",
		ActorID: orNull(r.ActorID), ActorDisplayName: r.Actor, ActorType: cmp.Or(r.ActorType, "administrator"),
	}
	if !r.NoMessage {
		result.Message = &messages{"Event " + summary, "Ereignis " + summary, "Evento " + summary, "Événement " + summary, "イベント " + summary}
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

	now := s.Clock.Now()
	s.log.listArrivals(now)
	if token == "" {
		at.Began, at.ListedCount = now, len(s.log.listed)
	}
	at.Query = query
	records := s.recordsBetween(start, end, at)
	from, to, next := s.behaviour.pageBounds(at, len(records), limit)

	items := make([]any, 0, to-from)
	for i := from; i < to; i++ {
		record := records[len(records)-1-i]
		if s.behaviour.LogOldestFirst {
			record = records[i]
		}
		items = append(items, s.recordResult(record.Record).with(record.Odd))
	}
	estimate := len(records)
	if s.behaviour.LogEstimateWrong {
		estimate = from % 2 * 1_000_000
	}
	return ok(struct {
		Items                      []any
		Count, EstimatedTotalItems int
		ContinuationToken          *string
	}{items, len(items), estimate, next})
}

// recordsBetween returns all that a query lists, oldest first. No record expires between two of its pages.
func (s *Sandbox) recordsBetween(start, end time.Time, at cursor) []*listedRecord {
	b := s.behaviour
	want := selection{from: s.log.countBefore(start, b.LogExcludesStart), listedCount: len(s.log.listed), byArrival: b.LogByArrival}
	if !b.LogKeepsEverything {
		want.from = max(want.from, s.log.countBefore(at.Began.Add(-logRetention), false))
	}
	if b.LogPagesStable {
		want.listedCount = at.ListedCount
	}
	want.to = max(s.log.countBefore(end, !b.LogExcludesEnd), want.from)
	return s.log.selected(want)
}
