package team

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// FuzzDate checks a cell that is accepted against time.Parse, its own day of the week, and the other order of day and month.
func FuzzDate(f *testing.F) {
	for _, cell := range []string{
		"2030-12-31", "20301231", "31. 12. 30", "3/4/2031", "12/31/30", "March 4th, 2031", "Tuesday, 4 MARCH 2031", "2031-Mar-04", "4mar31",
		"4 Mar 2031 at 2 pm", "2031-03-04 12:30", "2030-12-31T24:00", "2031-07-04T06:30:00.5-05:30", "2031-07-04 13:00 GMT+1",
		"Tue 3/4/2031",
	} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		unordered, unorderedErr := dateReader{zone: time.UTC}.period(cell, "")
		for _, order := range []DateOrder{DayFirst, MonthFirst} {
			got, err := dateReader{zone: time.UTC, order: order}.period(cell, "")
			if unorderedErr == nil {
				require.NoError(t, err)
				require.Equal(t, unordered, got, "a date that depends on the order was read without one")
			}
			if err != nil || cell == "" {
				continue
			}
			require.GreaterOrEqual(t, got.start.Year(), earliestYear-1)

			written, err := parseDate(cell, order)
			require.NoError(t, err)
			for weekday := range time.Weekday(7) {
				if strings.HasPrefix(strings.ToLower(cell), strings.ToLower(weekday.String()[:3])) {
					require.Equal(t, weekday, written.days[0].Weekday())
				}
			}
			for _, want := range timesByGo(cell, order) {
				require.Equal(t, want, got.start)
			}
		}
	})
}

// timesByGo returns what time.Parse makes of a cell in each layout that fits.
func timesByGo(cell string, order DateOrder) (times []time.Time) {
	for _, form := range dateLayouts {
		for _, clock := range []string{"", " 15:04", " 3:04 PM", "T15:04:05", "T15:04:05Z07:00", " 15:04 -0700"} {
			parsed, err := time.Parse(form.layout+clock, cell)
			// time.Parse takes the years 69 to 99 for the last century's.
			hasSameCentury := strings.Contains(form.layout, "2006") || parsed.Year() >= 2000
			if err == nil && hasSameCentury && (form.order == "" || form.order == order) {
				times = append(times, parsed.Truncate(time.Second).UTC())
			}
		}
	}
	return times
}
