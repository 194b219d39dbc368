package team

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// earliestYear keeps a small number or a time of day, which a spreadsheet shows as a date around 1900, from ending
// someone's access.
const earliestYear = 1970

var (
	errNoDate    = errors.New("cannot be read as a date. Write it as 2030-12-31, or with a time as 2030-12-31 14:00, or leave the cell blank for no limit")
	errNoSuchDay = errors.New("is no day of the calendar. Write it as year-month-day, such as 2030-12-31")
	errNoTime    = errors.New("has a time that does not exist. Write it as 2030-12-31 14:00, or with an offset as 2030-12-31T14:00+01:00")
)

// These match text in lower case, with single spaces.
var (
	dateAndTime = regexp.MustCompile(`^(?P<date>.*\d)(?:t|,? | at )` +
		`(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?)?(?: ?(?P<half>[ap])\.?m\.?)?` +
		`(?: ?(?P<utc>z|utc|gmt))?(?: ?(?P<sign>[+-])(?P<offsetHours>\d\d?)(?::?(?P<offsetMinutes>\d\d))?)?$`)
	// A time has a colon, or am or pm. Any other number at the end is the year.
	timeMark = regexp.MustCompile(`:|\d ?[ap]\.?m`)

	yearFirstDate = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$`)
	compactDate   = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	dottedDate    = regexp.MustCompile(`^(\d\d?)\. ?(\d\d?)\. ?(\d\d|\d{4})$`)
	yearLastDate  = regexp.MustCompile(`^(\d\d?)[-/](\d\d?)[-/](\d\d|\d{4})$`)

	weekdayAndDate = regexp.MustCompile(`^((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)[., ]+(.*)$`)
	dayMonthYear   = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?[-/. ]*(?:of )?([a-z]{3,})[-/., ]*(\d\d|\d{4})$`)
	monthDayYear   = regexp.MustCompile(`^([a-z]{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d\d|\d{4})$`)
	yearMonthDay   = regexp.MustCompile(`^(\d{4})[-/. ]*([a-z]{3,})[-/. ]*(\d\d?)$`)
)

// writtenDate is what a cell says, before a time zone is applied.
type writtenDate struct {
	// days has each day that the cell could mean, as midnight in UTC. Of two, the first has the day before the month.
	days []time.Time
	// time counts from midnight, and offset from UTC.
	time, offset       time.Duration
	hasTime, hasOffset bool
}

// parseDate reads a date, with or without a time. Its error completes a sentence about the cell.
func parseDate(cell string, order DateOrder) (date writtenDate, err error) {
	text := strings.Join(strings.Fields(strings.ToLower(cell)), " ")
	if timeMark.MatchString(text) {
		if date, text, err = cutTime(text); err != nil {
			return writtenDate{}, err
		}
	}
	var weekday string
	if found := weekdayAndDate.FindStringSubmatch(text); found != nil {
		weekday, text = found[1], found[2]
	}
	if date.days, err = parseDays(text); err != nil {
		return writtenDate{}, err
	}
	switch {
	case date.days[0].Year() < earliestYear:
		return writtenDate{}, fmt.Errorf("is before %d. Correct the year", earliestYear)
	case order == DayFirst:
		date.days = date.days[:1]
	case order == MonthFirst:
		date.days = date.days[len(date.days)-1:]
	}
	fitsWeekday := func(day time.Time) bool { return strings.HasPrefix(strings.ToLower(day.Weekday().String()), weekday) }
	if !slices.ContainsFunc(date.days, fitsWeekday) {
		return writtenDate{}, fmt.Errorf("is a %s. Correct the date or the day of the week", date.days[0].Weekday())
	}
	return date, nil
}

// cutTime reads the time at the end of a text, and returns the text before it.
func cutTime(text string) (date writtenDate, rest string, err error) {
	found := dateAndTime.FindStringSubmatch(text)
	if found == nil {
		return writtenDate{}, "", errNoDate
	}
	part := func(name string) string { return found[dateAndTime.SubexpIndex(name)] }
	if part("minute") == "" && part("half") == "" {
		return writtenDate{}, "", errNoDate
	}

	hour, minute, second := digits(part("hour")), digits(part("minute")), digits(part("second"))
	if half := part("half"); half != "" {
		if hour < 1 || hour > 12 {
			return writtenDate{}, "", errNoTime
		}
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	offsetHours, offsetMinutes := digits(part("offsetHours")), digits(part("offsetMinutes"))
	date = writtenDate{
		time: time.Duration(hour*3600+minute*60+second) * time.Second, hasTime: true,
		offset: time.Duration(offsetHours*60+offsetMinutes) * time.Minute, hasOffset: part("utc") != "" || part("sign") != "",
	}
	if minute > 59 || second > 59 || date.time > 24*time.Hour || offsetHours > 14 || offsetMinutes > 59 {
		return writtenDate{}, "", errNoTime
	}
	if part("sign") == "-" {
		date.offset = -date.offset
	}
	return date, part("date"), nil
}

// parseDays returns the one or two days that a date could mean.
func parseDays(text string) ([]time.Time, error) {
	var found []string
	matches := func(form *regexp.Regexp) bool {
		found = form.FindStringSubmatch(text)
		return found != nil
	}
	var days []time.Time
	switch {
	case matches(yearFirstDate), matches(compactDate), matches(yearMonthDay):
		days = calendarDay(found[1], found[2], found[3])
	case matches(dottedDate):
		if days = calendarDay(found[3], found[2], found[1]); days == nil {
			return nil, fmt.Errorf("%w. With dots the day comes first", errNoSuchDay)
		}
	case matches(yearLastDate):
		days = slices.Compact(append(calendarDay(found[3], found[2], found[1]), calendarDay(found[3], found[1], found[2])...))
	case matches(dayMonthYear) && monthNumber(found[2]) != 0:
		days = calendarDay(found[3], found[2], found[1])
	case matches(monthDayYear) && monthNumber(found[1]) != 0:
		days = calendarDay(found[3], found[1], found[2])
	default:
		return nil, errNoDate
	}
	if len(days) == 0 {
		return nil, errNoSuchDay
	}
	return days, nil
}

// calendarDay returns the day as a list of one, or nil if the calendar does not have it.
func calendarDay(year, month, day string) []time.Time {
	if len(year) == 2 {
		year = "20" + year
	}
	date := time.Date(digits(year), monthNumber(month), digits(day), 0, 0, 0, 0, time.UTC)
	if date.Month() != monthNumber(month) || date.Day() != digits(day) {
		return nil
	}
	return []time.Time{date}
}

// monthNumber reads a month's number, or the start of its English name. It returns 0 for any other word.
func monthNumber(text string) time.Month {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), text) {
			return month
		}
	}
	return time.Month(digits(text))
}

// digits returns the number that a text spells, or 0.
func digits(text string) int {
	number, _ := strconv.Atoi(text)
	return number
}
