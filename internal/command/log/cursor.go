package log

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/systemlog"
)

// overlap is how late a record may be listed and still be printed.
const overlap = 15 * time.Minute

// cursor says which records earlier runs have printed: all before start, and those in printed.
type cursor struct {
	customer string
	filter   Filter
	// start is where the next run begins. It never moves back.
	start time.Time
	// printed has a count, because records with no ID can be identical.
	printed map[fingerprint]int
}

// fingerprint identifies a record by its content, since its ID can be null.
type fingerprint struct {
	unixNano int64
	hash     [16]byte
}

func newCursor(customer string, filter Filter, start time.Time) *cursor {
	return &cursor{customer: customer, filter: filter.normalized(), start: start, printed: map[fingerprint]int{}}
}

// checkOwner refuses a run for which the cursor would skip records. Its error follows the cursor's name.
func (c *cursor) checkOwner(customer string, filter Filter) error {
	if !strings.EqualFold(customer, c.customer) {
		return fmt.Errorf("is for customer %q, not %q. Correct CITRIX_CUSTOMER_ID", c.customer, customer)
	}
	if made, given := c.filter.flags(), filter.normalized().flags(); made != given {
		return fmt.Errorf("was made with %s, and this run has %s. Use the same filter", made, given)
	}
	return nil
}

// advance writes the records of the batch that are new, and moves past the batch only if that succeeds. No more
// records are expected before the time settled, so start moves up to it, and only later records are remembered.
func (c *cursor) advance(batch systemlog.Batch, settled time.Time, write func(systemlog.Batch) error) error {
	unprinted := systemlog.Batch{End: batch.End}
	counts := map[fingerprint]int{}
	for _, record := range batch.Records {
		key, err := fingerprintOf(record)
		if err != nil {
			return err
		}
		if counts[key]++; counts[key] > c.printed[key] {
			unprinted.Records = append(unprinted.Records, record)
		}
	}
	if err := write(unprinted); err != nil {
		return err
	}

	if batch.End.Before(settled) {
		settled = batch.End
	}
	if settled.After(c.start) {
		c.start = settled
		maps.DeleteFunc(c.printed, func(key fingerprint, _ int) bool { return !c.needs(key) })
	}
	for key, count := range counts {
		if c.needs(key) {
			c.printed[key] = max(c.printed[key], count)
		}
	}
	return nil
}

// needs reports whether the next run will read this record again.
func (c *cursor) needs(key fingerprint) bool { return !time.Unix(0, key.unixNano).Before(c.start) }

// fingerprintOf is part of the cursor's format: any change makes the next run repeat records. It hashes decoded
// values, so it does not depend on --locale or on the order of a reply's keys, and it takes in no auth header.
func fingerprintOf(r citrix.Record) (fingerprint, error) {
	details, err := systemlog.DetailsToHash(r)
	if err != nil {
		return fingerprint{}, unreadableRecord(details, err)
	}
	content, err := json.Marshal([]any{
		r.ID, r.EventType, r.TargetID, r.TargetDisplayName, r.TargetEmail, r.TargetUserID, r.TargetType, r.ActorID, r.ActorDisplayName,
		r.ActorType, r.AgentID, r.ServiceProfileName, details.Message, details.BeforeChanges, details.AfterChanges,
	})
	sum := sha256.Sum256(content)
	return fingerprint{r.Timestamp.UnixNano(), [16]byte(sum[:16])}, err
}

// serviceTime is the time by Citrix's clock at which a run began. A machine whose own clock is fast would otherwise
// move the cursor past records that do not exist yet.
type serviceTime struct{ first atomic.Pointer[time.Time] }

func (s *serviceTime) observe(reply rest.Reply) {
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil {
		s.first.CompareAndSwap(nil, &date)
	}
}

// earlierOf returns t, or the service's time if that is known and earlier.
func (s *serviceTime) earlierOf(t time.Time) time.Time {
	if first := s.first.Load(); first != nil && first.Before(t) {
		return *first
	}
	return t
}
