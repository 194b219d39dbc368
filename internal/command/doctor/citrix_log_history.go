package doctor

import (
	"context"
	"fmt"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/systemlog"
)

// checkLogLateness looks for late records. They show only in a log that is ordered by arrival: a record that arrived
// after a newer one was late by at least the difference.
func (c *citrixChecks) checkLogLateness(context.Context) finding {
	var newest time.Time
	var lateness time.Duration
	for _, record := range inOrderOfArrival(c.page.Items) {
		if record.Timestamp.After(newest) {
			newest = record.Timestamp.Time
		}
		lateness = max(lateness, newest.Sub(record.Timestamp.Time))
	}
	switch {
	case lateness > systemlog.MaxLateness:
		return newDifference("A record seems to have been listed %s late, or more. An export with a cursor can miss such a record. Please report this.", lateness.Round(time.Second))
	case lateness > 0:
		return newOK("Some records are listed late. None on the log's first page shows more than %.0f minutes.", systemlog.MaxLateness.Minutes())
	default:
		return newUnchecked("The order of the log's first page shows no late record, though there may be some.")
	}
}

// inOrderOfArrival turns a page round unless it mostly runs from old to new.
func inOrderOfArrival(page []citrix.Record) []citrix.Record {
	var rise int
	for i := 1; i < len(page); i++ {
		rise += page[i].Timestamp.Compare(page[i-1].Timestamp.Time)
	}
	records := slices.Clone(page)
	if rise <= 0 {
		slices.Reverse(records)
	}
	return records
}

// checkLogRetention brackets the age of the oldest record, as finding that record could take the whole log.
func (c *citrixChecks) checkLogRetention(ctx context.Context) finding {
	// Citrix may drop records in batches, and a customer has quiet days.
	const keptDays, slackDays = int(systemlog.Retention / (24 * time.Hour)), 5
	if len(c.page.Items) == 0 {
		return newUnchecked(tooFewRows)
	}
	for _, probe := range []struct {
		days    int
		ifOlder finding
	}{
		{keptDays + slackDays, newDifference("The oldest record is over %d days old, where %d are documented. An export can start earlier.", keptDays+slackDays, keptDays)},
		{keptDays - slackDays, newOK("The oldest record is about %d days old.", keptDays)},
	} {
		end := c.Clock.Now().AddDate(0, 0, -probe.days)
		switch found, err := c.hasRecords(ctx, end.Add(-systemlog.Retention), end); {
		case err != nil:
			return newUnchecked("The log's older part could not be read. " + describeError(err))
		case found:
			return probe.ifOlder
		}
	}
	return newUnchecked(fmt.Sprintf("The oldest record is under %d days old. Either nothing happened before that, or Citrix keeps less than %d days.", keptDays-slackDays, keptDays))
}

// hasRecords reports whether the log lists anything in a range. A page can be empty though more follow.
func (c *citrixChecks) hasRecords(ctx context.Context, start, end time.Time) (bool, error) {
	var pager rest.Pager
	for {
		page, err := c.logPage(ctx, start, end, 1, pager.Token)
		if err != nil || len(page.Items) > 0 {
			return len(page.Items) > 0, err
		}
		if more, err := pager.Advance(page.ContinuationToken); !more {
			return false, err
		}
	}
}
