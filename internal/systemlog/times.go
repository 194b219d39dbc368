package systemlog

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
)

const (
	// Retention is how long Citrix keeps a record.
	Retention = 90 * 24 * time.Hour
	// MaxLateness is how long after its timestamp a record is assumed to be listed, at most.
	MaxLateness = 15 * time.Minute
	// ClockAllowance is how far past now a search for the latest records ends, as this machine's clock may be behind.
	ClockAllowance = 5 * time.Minute
)

// Range fills in the defaults of a time range, in which a zero value is unset. The range
// ends now by default. It starts since before its end, and since defaults to 24 hours.
func Range(start, end time.Time, since time.Duration, now time.Time) (time.Time, time.Time) {
	if end.IsZero() {
		end = now
	}
	if start.IsZero() {
		start = end.Add(-cmp.Or(since, 24*time.Hour))
	}
	return start, end
}

// ParseTime reads RFC 3339, or a date as its midnight in UTC.
func ParseTime(text string) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if parsed, err := time.Parse(layout, strings.ToUpper(strings.TrimSpace(text))); err == nil && parsed.Year() > 1 {
			return parsed, nil
		}
	}
	return time.Time{}, fmt.Errorf(`%q is not a time. Write RFC 3339, as in "2026-03-01T09:30:00Z" or "2026-03-01T10:30:00+01:00", or YYYY-MM-DD for midnight UTC`, text)
}

var leadingDays = regexp.MustCompile(`^([\d.]{1,5})d`)

// ParseSince reads a positive Go duration, which may start with a number of days, as in "2d12h".
func ParseSince(text string) (time.Duration, error) {
	remainder := strings.TrimSpace(text)
	var days, rest time.Duration
	var err error
	if match := leadingDays.FindStringSubmatch(remainder); match != nil {
		days, err = time.ParseDuration(match[1] + "h")
		remainder = remainder[len(match[0]):]
	}
	if err == nil && remainder != "" {
		rest, err = time.ParseDuration(remainder)
	}
	if total := 24*days + rest; err == nil && rest >= 0 && total > 0 {
		return total, nil
	}
	return 0, fmt.Errorf(`%q is not a length of time. Write one above zero in days, hours, minutes or seconds, as in "2d", "36h" or "90m"`, text)
}
