package citrix

import (
	"context"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Search is a question to the system log.
type Search struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Max is how many of the newest matches to keep.
	Max int
}

// Search returns the newest matches first, and whether older ones were left out.
func (l *Log) Search(ctx context.Context, search Search) (records []Record, truncated bool, err error) {
	query := logQuery(search.Start, search.End, min(search.Max+1, largestLogPage))
	var pager rest.Pager
	for more := true; more && len(records) <= search.Max; {
		page, err := l.readPage(ctx, query, pager.Token, nil)
		if err != nil {
			return nil, false, err
		}
		for _, record := range page.Items {
			if !record.Timestamp.Before(search.Start) && record.Timestamp.Before(search.End) {
				records = append(records, record)
			}
		}
		if more, err = pager.Advance(page.ContinuationToken); err != nil {
			return nil, false, err
		}
	}
	return records[:min(len(records), search.Max)], len(records) > search.Max, nil
}
