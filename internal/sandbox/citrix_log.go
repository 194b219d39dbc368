package sandbox

import (
	"cmp"
	"slices"
	"sort"
	"time"
)

// logRetention is how long Citrix says that it keeps a record.
const logRetention = 90 * 24 * time.Hour

// Record is an entry of the system log. An empty ID is served as null.
type Record struct {
	ID   string
	Time time.Time
	// Late keeps the record out of the log until its arrival, which is at Time plus Late on the sandbox's clock.
	Late                      time.Duration
	EventType                 string
	TargetID, Target          string
	TargetEmail, TargetUserID string
	ActorID, Actor            string
	// ActorType is "administrator" by default.
	ActorType     string
	Before, After map[string]string
	// NoMessage serves the message as null.
	NoMessage bool
	// Odd holds raw JSON that replaces the named fields of the reply, as in {"TargetId": "7"}.
	Odd map[string]string
}

func (r *Record) arrival() time.Time { return r.Time.Add(r.Late) }

// systemLog holds a customer's records.
type systemLog struct {
	// listed is in the order of the timestamps.
	listed []*listedRecord
	// awaited holds the late records that have yet to arrive.
	awaited []Record
	// selections saves filtering and sorting a range again for each of its pages.
	selections map[selection][]*listedRecord
}

type listedRecord struct {
	Record
	// serial is how many records were listed before this one.
	serial int
}

// selection is the records of listed[from:to] that were among the first listedCount to be listed.
type selection struct {
	from, to, listedCount int
	byArrival             bool
}

// AddRecords puts records into the system log, each at its time.
func (s *Sandbox) AddRecords(records ...Record) {
	defer s.lock()()
	s.log.add(s.Clock.Now(), records...)
}

func (l *systemLog) add(now time.Time, records ...Record) {
	last := max(len(l.listed)-1, 0)
	for _, record := range records {
		record.Time = record.Time.UTC().Truncate(100 * time.Nanosecond)
		if record.Late > 0 && record.arrival().After(now) {
			l.awaited = append(l.awaited, record)
		} else {
			l.listed, l.selections = append(l.listed, &listedRecord{record, len(l.listed)}), nil
		}
	}
	byTime := func(a, b *listedRecord) int { return a.Time.Compare(b.Time) }
	if !slices.IsSortedFunc(l.listed[last:], byTime) {
		slices.SortStableFunc(l.listed, byTime)
	}
}

// listArrivals lists the late records that have arrived by now.
func (l *systemLog) listArrivals(now time.Time) {
	awaited := l.awaited
	l.awaited = nil
	l.add(now, awaited...)
}

// countBefore counts the listed records before a time, and optionally those at exactly that time.
func (l *systemLog) countBefore(bound time.Time, orAt bool) int {
	return sort.Search(len(l.listed), func(i int) bool {
		return l.listed[i].Time.After(bound) || !orAt && l.listed[i].Time.Equal(bound)
	})
}

// selected returns the records of a selection, oldest first.
func (l *systemLog) selected(want selection) []*listedRecord {
	records := l.listed[want.from:want.to]
	if !want.byArrival && want.listedCount >= len(l.listed) {
		return records
	}
	if saved, found := l.selections[want]; found {
		return saved
	}
	records = slices.DeleteFunc(slices.Clone(records), func(r *listedRecord) bool { return r.serial >= want.listedCount })
	if want.byArrival {
		slices.SortFunc(records, func(a, b *listedRecord) int {
			return cmp.Or(a.arrival().Compare(b.arrival()), cmp.Compare(a.serial, b.serial))
		})
	}
	const maxSelections = 64
	if l.selections == nil || len(l.selections) == maxSelections {
		l.selections = map[selection][]*listedRecord{}
	}
	l.selections[want] = records
	return records
}
