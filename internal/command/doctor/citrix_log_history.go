package doctor

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// assumedLateness is how long after its timestamp a record is assumed to be listed, at most.
const assumedLateness = 15 * time.Minute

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
	case lateness > assumedLateness:
		return newDifference("A record seems to have been listed %s late, or more. An export with a cursor can miss such a record. Please report this.", lateness.Round(time.Second))
	case lateness > 0:
		return newOK("Some records are listed late. None on the log's first page shows more than %.0f minutes.", assumedLateness.Minutes())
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

// checkLogRetention finds the age of the oldest record by halving, which takes few requests in a log of any size.
func (c *citrixChecks) checkLogRetention(ctx context.Context) finding {
	const (
		day      = 24 * time.Hour
		keptDays = int(logRetention / day)
		// Citrix may drop records in batches, and a customer has quiet days.
		slackDays = 5
	)
	if len(c.page.Items) == 0 {
		return newUnchecked(tooFewRows)
	}
	now := c.Clock.Now()
	var err error
	age := sort.Search(2*keptDays, func(days int) bool {
		var found bool
		if err == nil {
			found, err = c.hasRecords(ctx, now.Add(-4*logRetention), now.Add(-time.Duration(days+1)*day))
		}
		return !found
	})
	switch {
	case err != nil:
		return newUnchecked("The log's older part could not be read. " + describeError(err))
	case age > keptDays+slackDays:
		return newDifference("The log has a record that is at least %d days old, where %d are documented. An export can start earlier.", age, keptDays)
	case age < keptDays-slackDays:
		return newUnchecked(fmt.Sprintf("Age of the oldest record, in days: %d. If this customer was in use before that, Citrix keeps less than %d days.", age, keptDays))
	default:
		return newOK("The oldest record is %d days old.", age)
	}
}

// hasRecords reports whether the log lists anything in a range. A page can be empty though more follow.
func (c *citrixChecks) hasRecords(ctx context.Context, start, end time.Time) (bool, error) {
	seen := map[string]bool{}
	for token := ""; !seen[token]; {
		page, err := c.logPage(ctx, start, end, 1, token)
		if err != nil || len(page.Items) > 0 || page.ContinuationToken == "" {
			return len(page.Items) > 0, err
		}
		seen[token], token = true, page.ContinuationToken
	}
	return false, rest.ErrTokenLoop
}
