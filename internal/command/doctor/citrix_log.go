package doctor

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/systemlog"
)

const (
	logReplies = "citrix.log"
	logSample  = 50
	tooFewRows = "The log has too few records of the last 90 days."
)

func (c *citrixChecks) logPage(ctx context.Context, start, end time.Time, limit int, token string) (page citrix.LogPage, err error) {
	request := citrix.LogRequest{Start: start, End: end, Limit: limit, Token: token}
	c.recordReplies(logReplies, func() { page, err = c.client.Log.Page(ctx, request) })
	return page, err
}

func (c *citrixChecks) readLog(ctx context.Context) finding {
	var err error
	now := c.Clock.Now()
	if c.page, err = c.logPage(ctx, now.Add(-systemlog.Retention), now.Add(time.Minute), logSample, ""); err != nil {
		c.page = citrix.LogPage{}
		return newFailure(err)
	}
	return newOK("Records on the system log's first page: %d.", len(c.page.Items))
}

func (c *citrixChecks) checkLogOrder(context.Context) finding {
	records := c.page.Items
	switch {
	case !slices.IsSortedFunc(records, func(a, b citrix.Record) int { return b.Timestamp.Compare(a.Timestamp.Time) }):
		return newDifference("Records do not come newest first. A search then reads every page of its range in turn, so keep ranges short.")
	case len(records) == 0 || records[0].Timestamp.Equal(records[len(records)-1].Timestamp.Time):
		return newUnchecked(tooFewRows)
	default:
		return newOK("Records come newest first.")
	}
}

// checkLogBounds checks whether a query includes its bounds, by asking for a known record. Bounds are whole seconds, so
// that needs a record whose timestamp is a whole second.
func (c *citrixChecks) checkLogBounds(ctx context.Context) finding {
	if len(c.page.Items) == 0 {
		return newUnchecked(tooFewRows)
	}
	whole := slices.IndexFunc(c.page.Items, func(record citrix.Record) bool { return record.Timestamp.Nanosecond() == 0 })
	at := c.page.Items[max(whole, 0)].Timestamp.Time
	before, after := at.Add(-time.Second), at.Add(time.Second)
	ranges := [][2]time.Time{{before, after}}
	if whole >= 0 {
		ranges = append(ranges, [2]time.Time{at, after}, [2]time.Time{before, at})
	}

	for i, bounds := range ranges {
		page, err := c.logPage(ctx, bounds[0], bounds[1], citrix.MaxLogPageSize, "")
		switch found := slices.ContainsFunc(page.Items, func(record citrix.Record) bool { return record.Timestamp.Equal(at) }); {
		case err != nil:
			return newFailure(err)
		case found:
		case page.ContinuationToken != "":
			return newUnchecked("Too many records lie close together.")
		case i == 0:
			return newDifference("A query around a record's time does not find it, so a search may miss records near its bounds. Please report this.")
		default:
			return newDifference("A query leaves out a record on its bound. The provider asks a second wider, so nothing is missed.")
		}
	}
	if whole < 0 {
		return newUnchecked("A query around a record finds it. No record lies on a whole second, to tell whether a bound is included.")
	}
	return newOK("A query includes both its bounds.")
}

func (c *citrixChecks) checkLogToken(ctx context.Context) finding {
	if len(c.page.Items) < 2 {
		return newUnchecked(tooFewRows)
	}
	start, end := c.Clock.Now().Add(-systemlog.Retention), c.Clock.Now().Add(time.Minute)
	first, err := c.logPage(ctx, start, end, 1, "")
	if err != nil || first.ContinuationToken == "" {
		return newUnchecked("No page gave a continuation token.")
	}
	switch _, err := c.logPage(ctx, start.Add(time.Hour), end, 1, first.ContinuationToken); {
	case err == nil:
		return newDifference("A continuation token works with another query. The provider never uses one so.")
	case rest.IsPermanent(err):
		return newOK("A continuation token belongs to its query.")
	default:
		return newUnchecked(describeError(err))
	}
}

func (c *citrixChecks) checkLogEstimate(context.Context) finding {
	estimate, err := strconv.Atoi(string(c.page.Estimate))
	switch records := len(c.page.Items); {
	case err != nil || records == 0:
		return newUnchecked("The log gave no estimate, or no records.")
	case estimate < records, c.page.ContinuationToken == "" && estimate > 2*records:
		return newDifference("EstimatedTotalItems is far off. The provider does not use it.")
	default:
		return newOK("EstimatedTotalItems fits the page.")
	}
}

// checkLogShape checks the JSON type of each field that the provider reads. It names no other field, as an unknown name
// may be the tenant's data.
func (c *citrixChecks) checkLogShape(context.Context) finding {
	openings := map[string]string{"beforeChanges": "{", "afterChanges": "{", "message": "{"}
	for _, name := range []string{
		"recordId", "utcTimestamp", "eventType", "targetId", "targetDisplayName", "targetEmail", "targetUserId", "targetType",
		"actorId", "actorDisplayName", "actorType", "agentId", "serviceProfileName",
	} {
		openings[name] = `"`
	}
	records, odd := itemsOf[map[string]json.RawMessage](c.replies[logReplies]), map[string]bool{}
	for _, record := range records {
		for key, value := range record {
			for name, opening := range openings {
				if strings.EqualFold(key, name) && string(value) != "null" && !strings.HasPrefix(string(value), opening) {
					odd[name] = true
				}
			}
		}
	}
	switch {
	case len(odd) > 0:
		return newDifference("These fields are not always of the documented type: %s. A search gives such a record with a warning. Please report this.",
			strings.Join(slices.Sorted(maps.Keys(odd)), ", "))
	case len(records) == 0:
		return newUnchecked(tooFewRows)
	default:
		return newOK("The fields of the records that were read have the documented types.")
	}
}

func (c *citrixChecks) checkLogMessage(context.Context) finding {
	if slices.ContainsFunc(c.page.Items, func(record citrix.Record) bool {
		return len(record.Message.Map(systemlog.DefaultLocale)) == 0
	}) {
		return newOK("Some records have no message.")
	}
	return newUnchecked("No record on the log's first page lacks a message, though others may.")
}
