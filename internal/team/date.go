package team

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone database
)

// DateOrder says which of day and month comes first in a date that can be read in both ways.
type DateOrder string

// The orders of day and month. With neither, such a date is an error.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// LoadZone returns the time zone with an IANA name, or UTC for no name.
func LoadZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	// "Local" would make access depend on the machine that plans.
	if err != nil || zone == time.Local {
		return nil, fmt.Errorf(`%q is not the IANA name of a time zone, such as "Europe/Berlin" or "America/New_York"`, name)
	}
	return zone, nil
}

// period is the time in which a row is in force. It includes its start and not its end. A zero time sets no limit.
type period struct{ start, end time.Time }

func (p period) includes(now time.Time) bool {
	return !now.Before(p.start) && (p.end.IsZero() || now.Before(p.end))
}

// dateReader turns the cells from and until into times.
type dateReader struct {
	order DateOrder
	zone  *time.Location
	now   time.Time
}

func (r dateReader) period(from, until string) (p period, err error) {
	if from != "" {
		starts, err := r.times(from, 0)
		if err != nil {
			return period{}, fmt.Errorf("from is %s, which %w", quote(from), err)
		}
		p.start = slices.MinFunc(starts, time.Time.Compare)
	}
	if until != "" {
		ends, err := r.times(until, 1) // a date alone includes that whole day
		if err != nil {
			return period{}, fmt.Errorf("until is %s, which %w", quote(until), err)
		}
		p.end = slices.MaxFunc(ends, time.Time.Compare)
		if !p.start.Before(p.end) {
			return period{}, fmt.Errorf("until is %s, which is not after from, %s. Correct one of them", quote(until), quote(from))
		}
	}
	return p, nil
}

// times returns the time that a cell means, or several if all of them have passed, so that the choice does not matter.
// A date alone means the midnight that is daysLater days after its start.
func (r dateReader) times(cell string, daysLater int) ([]time.Time, error) {
	date, err := parseDate(cell, r.order)
	if err != nil {
		return nil, err
	}
	var times []time.Time
	for _, day := range date.days {
		switch {
		case !date.hasTime:
			times = append(times, whenClocksShow(day.AddDate(0, 0, daysLater), r.zone)[0])
		case date.hasOffset:
			times = append(times, day.Add(date.time-date.offset))
		default:
			times = append(times, whenClocksShow(day.Add(date.time), r.zone)...)
		}
	}

	switch allPassed := !slices.ContainsFunc(times, r.now.Before); {
	case len(times) == 1 || allPassed:
		return times, nil
	case len(date.days) > 1:
		const layout = "2 January 2006"
		return nil, fmt.Errorf("could be %s or %s. Write it as %s or %s, or set date_order",
			date.days[0].Format(layout), date.days[1].Format(layout), date.days[0].Format(time.DateOnly), date.days[1].Format(time.DateOnly))
	default:
		var choices []string
		for _, t := range times {
			choices = append(choices, t.In(r.zone).Format(time.RFC3339))
		}
		return nil, errors.New("comes twice in " + r.zone.String() + ", as the clocks go back. Write it as " + strings.Join(choices, " or "))
	}
}

// whenClocksShow returns the times, in order, at which a zone's clocks show what clock shows in UTC. There are two in
// the hour for which they go back. A time that they skip is read as if they had not gone forward yet.
func whenClocksShow(clock time.Time, zone *time.Location) []time.Time {
	offsetAt := func(t time.Time) time.Duration {
		_, seconds := t.In(zone).Zone()
		return time.Duration(seconds) * time.Second
	}
	before, after := offsetAt(clock.AddDate(0, 0, -1)), offsetAt(clock.AddDate(0, 0, 1))
	var times []time.Time
	for _, offset := range slices.Compact([]time.Duration{before, after}) {
		if t := clock.Add(-offset); offsetAt(t) == offset {
			times = append(times, t)
		}
	}
	if len(times) == 0 {
		return []time.Time{clock.Add(-before)}
	}
	return times
}
