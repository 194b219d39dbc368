package team

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
)

func datesIn(tb require.TestingT, zoneName string, order DateOrder) dateReader {
	zone, err := LoadZone(zoneName)
	require.NoError(tb, err)
	return dateReader{order: order, zone: zone, now: time.Date(2026, time.June, 15, 12, 0, 0, 0, time.UTC)}
}

func TestUntil_endsAtTheTimeThatWasMeant(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		zone  string
		order DateOrder
		cells []string
		want  string
	}{
		{cells: []string{"2030-12-31", "2030/12/31", "20301231", "31.12.30", "31/12/30", "12/31/30", "31-Dec-30", "31. 12. 2030", "2030-12-31T24:00"}, want: "2031-01-01T00:00:00Z"},
		{cells: []string{"04.03.2031", "4 Mar 2031", "March 4th, 2031", "Tuesday, 4 MARCH 2031", "2031-Mar-04", "4mar31"}, want: "2031-03-05T00:00:00Z"},
		{cells: []string{"Sept. 4, 2031"}, want: "2031-09-05T00:00:00Z"},
		{cells: []string{"3/3/2031"}, want: "2031-03-04T00:00:00Z"},
		{cells: []string{"1/2/2025"}, want: "2025-02-02T00:00:00Z"},
		{order: DayFirst, cells: []string{"4/3/2031", "4-3-31"}, want: "2031-03-05T00:00:00Z"},
		{order: MonthFirst, cells: []string{"3/4/2031", "4.3.2031"}, want: "2031-03-05T00:00:00Z"},
		{order: DayFirst, cells: []string{"12/31/30"}, want: "2031-01-01T00:00:00Z"},
		{cells: []string{"2031-03-04 14:00", "4 Mar 2031 at 2 pm", "4.3.31, 2:00\u202fP.M.", "2031-03-04T14:00:00.000Z"}, want: "2031-03-04T14:00:00Z"},
		{cells: []string{"2031-03-04 12:30 AM"}, want: "2031-03-04T00:30:00Z"},
		{zone: "Europe/Berlin", cells: []string{"2031-07-04 14:00", "2031-07-04 12:00 UTC", "2031-07-04T06:30-0530", "2031-07-04 13:00 GMT+1"}, want: "2031-07-04T12:00:00Z"},
		{zone: "Europe/Berlin", cells: []string{"2031-03-30"}, want: "2031-03-30T22:00:00Z"},       // a day of 23 hours
		{zone: "Europe/Berlin", cells: []string{"2031-03-30 02:30"}, want: "2031-03-30T01:30:00Z"}, // the clocks skip it
		{zone: "America/Santiago", cells: []string{"2024-09-07"}, want: "2024-09-08T04:00:00Z"},    // the clocks skip midnight
	} {
		for _, cell := range test.cells {
			got, err := datesIn(t, test.zone, test.order).period("", cell)
			if assert.NoError(t, err, cell) {
				assert.Equal(t, test.want, got.end.Format(time.RFC3339), cell)
			}
		}
	}
}

func TestUntil_refusesWhatItWouldHaveToGuess(t *testing.T) {
	t.Parallel()
	for want, cells := range map[string][]string{
		"cannot be read as a date": {
			"never", "47848", "2030", "Mar-31", "March 2031", "4 Mar", "12/31", "14:00", "4 Mai 2031", "31.12.203", "31.12/2030",
			"2030-12-31 14", "2030-12-31 14:00 CET", "2030-12-31?", "2030-01-01 - 2030-12-31",
		},
		"is no day of the calendar":                   {"2031-02-29", "13/13/2030", "2030-31-12", "0/1/2030", "31 Apr 2030"},
		"With dots the day comes first":               {"12.31.2030"},
		"has a time that does not exist":              {"2030-12-31 24:01", "2030-12-31 14:60", "2030-12-31 14:00 pm", "2030-12-31T14:00+25:00"},
		"is before 1970":                              {"1900-01-04", "1899-12-30T14:00:00", "31.12.0030"},
		"is a Tuesday":                                {"Mon 4 Mar 2031"},
		"could be 3 April 2031 or 4 March 2031":       {"3/4/2031", "03-04-31 14:00"},
		"could be 1 December 2026 or 12 January 2026": {"1/12/2026"}, // only one has passed
		"2031-10-26T02:30:00+02:00 or":                {"2031-10-26 02:30"},
	} {
		for _, cell := range cells {
			_, err := datesIn(t, "Europe/Berlin", "").period("", cell)
			assert.ErrorContains(t, err, want, cell)
		}
	}
}

func TestPeriod_refusesAWeekdayThatFitsOnlyTheOtherOrder(t *testing.T) {
	t.Parallel()
	_, err := datesIn(t, "UTC", MonthFirst).period("", "Tue 4/3/2031")
	require.ErrorContains(t, err, "is a Thursday")
	got, err := datesIn(t, "UTC", DayFirst).period("Tue 4/3/2031", "")
	require.NoError(t, err)
	assert.Equal(t, "2031-03-04", got.start.Format(time.DateOnly))
}

func TestLoadZone_refusesTheMachinesOwn(t *testing.T) {
	t.Parallel()
	_, err := LoadZone("Local")
	assert.ErrorContains(t, err, "IANA")
}

func drawDates(t *rapid.T, order DateOrder) dateReader {
	zones := []string{"UTC", "Europe/Berlin", "America/Santiago", "America/Havana", "Australia/Lord_Howe", "Pacific/Kiritimati", "Asia/Kathmandu"}
	return datesIn(t, rapid.SampledFrom(zones).Draw(t, "zone"), order)
}

func drawDay(t *rapid.T) time.Time {
	return time.Date(2000, time.January, rapid.IntRange(1, 36500).Draw(t, "day"), 0, 0, 0, 0, time.UTC)
}

type dateLayout struct {
	layout string
	// order is set if the layout needs one.
	order DateOrder
}

var dateLayouts = []dateLayout{
	{"2006-01-02", ""}, {"2006/1/2", ""}, {"2.1.2006", ""}, {"02.01.06", ""}, {"2 Jan 2006", ""}, {"02-Jan-06", ""},
	{"January 2, 2006", ""}, {"Monday, January 2, 2006", ""}, {"Mon 2 January 06", ""},
	{"2/1/2006", DayFirst}, {"02-01-06", DayFirst}, {"1/2/2006", MonthFirst}, {"01/02/06", MonthFirst},
}

func TestPeriod_ofOneDateIsThatWholeDay(t *testing.T) {
	property.Check(t, 2000, func(t *rapid.T) {
		day, form := drawDay(t), rapid.SampledFrom(dateLayouts).Draw(t, "layout")
		dates := drawDates(t, form.order)
		got, err := dates.period(day.Format(form.layout), day.Format(form.layout))
		require.NoError(t, err)
		for _, at := range []time.Time{got.start.Add(-time.Second), got.start, got.end.Add(-time.Second), got.end} {
			isThatDay := at.In(dates.zone).Format(time.DateOnly) == day.Format(time.DateOnly)
			require.Equal(t, isThatDay, got.includes(at), at)
		}
	})
}

func TestPeriod_readsATimeAsItWasWritten(t *testing.T) {
	property.Check(t, 2000, func(t *rapid.T) {
		form := rapid.SampledFrom(dateLayouts).Draw(t, "layout")
		dates := drawDates(t, form.order)
		dates.now = time.Time{}
		want := drawDay(t).Add(24*time.Hour + time.Duration(rapid.IntRange(0, 24*60).Draw(t, "minute"))*time.Minute)
		clock := rapid.SampledFrom([]string{" 15:04", "T15:04:05", " 3:04 PM", ", 03:04:05pm", "T15:04Z07:00", " 15:04 -0700"}).Draw(t, "clock")
		got, err := dates.period("", want.In(dates.zone).Format(form.layout+clock))
		if err != nil {
			require.ErrorContains(t, err, want.In(dates.zone).Format(time.RFC3339), "only a time that comes twice may be refused")
			return
		}
		require.Equal(t, want, got.end)
	})
}

func TestPeriod_withNoOrderIsRightOrRefused(t *testing.T) {
	property.Check(t, 2000, func(t *rapid.T) {
		day, form := drawDay(t), rapid.SampledFrom(dateLayouts).Draw(t, "layout")
		cells := rapid.Permutation([]string{day.Format(form.layout), ""}).Draw(t, "from and until")
		dates := drawDates(t, form.order)
		want, err := dates.period(cells[0], cells[1])
		require.NoError(t, err)

		dates.order = ""
		got, err := dates.period(cells[0], cells[1])
		if err != nil {
			require.NotEmpty(t, form.order)
			require.ErrorContains(t, err, day.Format(time.DateOnly))
			return
		}
		require.Equal(t, want.includes(dates.now), got.includes(dates.now))
		require.Equal(t, nextChange(dates.now, []grant{{period: want}}), nextChange(dates.now, []grant{{period: got}}))
	})
}

func TestPeriod_neverTakesTextForNoLimit(t *testing.T) {
	property.Check(t, 2000, func(t *rapid.T) {
		cell := rapid.StringMatching(`(\d{1,4}|[-/.:, TZ+]|mar|pm|sat|\PC){1,10}`).Draw(t, "cell")
		if got, err := drawDates(t, "").period("", cell); err == nil {
			require.GreaterOrEqual(t, got.end.Year(), earliestYear-1)
		}
	})
}
