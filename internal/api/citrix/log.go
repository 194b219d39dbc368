package citrix

import (
	"context"
	"encoding/json"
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

// Clock returns the clock that the client waits by.
func (l *Log) Clock() rest.Clock { return l.rest.Clock }

// LogPage is one reply of the system log.
type LogPage struct {
	Estimate          rest.Text `json:"estimatedTotalItems"`
	Items             []Record  `json:"items"`
	Count             *int      `json:"count"`
	ContinuationToken string    `json:"continuationToken"`
}

var _ rest.QuickDecoder = (*LogPage)(nil)

// DecodeQuickly implements rest.QuickDecoder. It avoids Record.UnmarshalJSON, for which each record is scanned twice more.
func (p *LogPage) DecodeQuickly(body []byte) bool {
	var page struct {
		LogPage
		Items []plainRecord `json:"items"`
	}
	if json.Unmarshal(body, &page) != nil || page.Items == nil {
		return false
	}
	*p = page.LogPage
	p.Items = make([]Record, len(page.Items))
	for i := range page.Items {
		p.Items[i] = Record(page.Items[i])
		p.Items[i].noteOddFields()
	}
	return true
}

// Check implements rest.Checker.
func (p *LogPage) Check() error {
	if p.Items == nil && (p.Count == nil || *p.Count != 0) {
		return errNoItems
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
