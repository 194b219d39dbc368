package citrix

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// MaxLogPageSize is the most records that Citrix returns in one page.
const MaxLogPageSize = 200

// Log reads the customer's system log.
type Log struct {
	rest *rest.Client
	url  string
}

// Record is one entry of the system log. Its ID can be empty, and two records can have the same timestamp.
type Record struct {
	ID                 string    `json:"recordId"`
	Timestamp          rest.Time `json:"utcTimestamp"`
	EventType          string    `json:"eventType"`
	TargetID           string    `json:"targetId"`
	TargetDisplayName  string    `json:"targetDisplayName"`
	TargetEmail        string    `json:"targetEmail"`
	TargetUserID       string    `json:"targetUserId"`
	TargetType         string    `json:"targetType"`
	ActorID            string    `json:"actorId"`
	ActorDisplayName   string    `json:"actorDisplayName"`
	ActorType          string    `json:"actorType"`
	AgentID            string    `json:"agentId"`
	ServiceProfileName string    `json:"serviceProfileName"`
	BeforeChanges      TextMap   `json:"beforeChanges"`
	AfterChanges       TextMap   `json:"afterChanges"`
	// Message has a text for each locale.
	Message TextMap `json:"message"`
}

// TextMap is a JSON object that is decoded only when it is wanted: these are
// most of a record's bytes, and a search throws most records away.
type TextMap struct{ json.RawMessage }

// Map decodes the object. It is nil for null.
func (m TextMap) Map() (map[string]rest.Text, error) {
	var decoded map[string]rest.Text
	if len(m.RawMessage) > 0 && json.Unmarshal(m.RawMessage, &decoded) != nil {
		return nil, errors.New("a system log record has changes or messages that are not a JSON object")
	}
	return decoded, nil
}

// LogPage is one reply of the system log.
type LogPage struct {
	Estimate          rest.Text `json:"estimatedTotalItems"`
	Items             []Record  `json:"items"`
	Count             *int      `json:"count"`
	ContinuationToken string    `json:"continuationToken"`
}

// Check implements rest.Checker.
func (p *LogPage) Check() error {
	if p.Items == nil && (p.Count == nil || *p.Count != 0) {
		return errNoItems
	}
	for i, record := range p.Items {
		if record.Timestamp.IsZero() {
			return fmt.Errorf("record %d of the page has no time", i+1)
		}
	}
	return nil
}

// LogRequest asks for one page of the system log.
type LogRequest struct {
	// Start and End are sent as whole seconds. Citrix does not document whether it includes them.
	Start, End time.Time
	// Limit is the page size, at most MaxLogPageSize.
	Limit int
	// Token is empty for the first page. It is valid only with the bounds of the request that gave it.
	Token string
	// OnThrottle, if set, is called at each 429.
	OnThrottle func()
	// BeforeAttempt, if set, is called before each attempt, retries too. Its error ends the call.
	BeforeAttempt func(context.Context) error
}

// Page reads one page. To find records, use package systemlog.
func (l *Log) Page(ctx context.Context, request LogRequest) (LogPage, error) {
	const layout = "2006-01-02T15:04:05Z"
	query := url.Values{
		"StartDateTime": {request.Start.UTC().Format(layout)}, "EndDateTime": {request.End.UTC().Format(layout)}, "Limit": {strconv.Itoa(request.Limit)},
	}
	if request.Token != "" {
		query.Set("ContinuationToken", request.Token)
	}
	var page LogPage
	err := l.rest.Do(ctx, rest.Request{
		Operation: "read the system log", Method: http.MethodGet, URL: l.url, Query: query, Reply: &page,
		OnThrottle: request.OnThrottle, BeforeAttempt: request.BeforeAttempt,
	})
	return page, err
}
