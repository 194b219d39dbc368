package run

import (
	"context"
	"fmt"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/systemlog"
	"terraform-provider-subscriptions/internal/textfile"
)

// LogHint says what the system log shows of a person who has drifted. The first call of a run reads the log, and a
// failure only changes the text.
func (c *Customer) LogHint(ctx context.Context, who admin.Person) string {
	if c.recentHistory == nil {
		return ""
	}
	history, err := c.recentHistory.Get(ctx)
	if err != nil {
		return "The system log could not be read. `terraform-provider-subscriptions doctor` says why."
	}

	changes := history.ChangesToRow(who)
	change, found := systemlog.MostTelling(changes)
	switch {
	case !found && history.IsPartial:
		return fmt.Sprintf("The log shows nothing about them, but only part of the last %d days was read.", systemlog.RecentDays)
	case !found:
		return fmt.Sprintf("The log shows nothing about them in the last %d days.", systemlog.RecentDays)
	case changes[0].Time.After(change.Time):
		return "The log shows " + describeChange(change) + ", and later " + describeChange(changes[0]) + "."
	default:
		return "The log shows " + describeChange(change) + "."
	}
}

func describeChange(change systemlog.Change) string {
	text := textfile.OneLine(change.EventType) + " at " + change.Time.Format(time.RFC3339)
	if change.Actor == "" {
		return text
	}
	return fmt.Sprintf("%s by %q", text, change.Actor)
}
