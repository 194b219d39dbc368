package log

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/systemlog"
)

// service is where a cursor's records come from. It is empty in a cursor of version 1, which does not say.
type service string

const (
	realService service = "citrix"
	// sandboxService is any API on loopback.
	sandboxService service = "sandbox"
)

// owner is the runs that may use a cursor. For any other, it would skip records.
type owner struct {
	customer string
	filter   Filter
	service  service
}

// cursor says which records earlier runs have printed: all before start, and those in printed.
type cursor struct {
	owner
	// start is where the next run begins.
	start time.Time
	// provisional says that start has not been compared with Citrix's clock, and that nothing has been printed.
	provisional bool
	// printed has a count, because records with no ID can be identical.
	printed map[fingerprint]int
	// knownIDs are the IDs to which the filter's names have led. The list of administrators forgets those who leave.
	knownIDs map[systemlog.Role][]string
	// writing says that a run began to write, and is not known to have left the output at the end of a line.
	writing bool
	// beforeSandbox is the cursor of version 1 from which a sandbox went on. It may be the real service's.
	beforeSandbox *cursor
}

// fingerprint identifies a record by its content, since its ID can be null.
type fingerprint struct {
	unixNano int64
	hash     [16]byte
}

func newCursor(o owner, start time.Time) *cursor {
	return &cursor{owner: o, start: start, provisional: true, printed: map[fingerprint]int{}}
}

// claim returns the cursor from which this run goes on, or refuses the run. Its error follows the cursor's name.
func (c *cursor) claim(run owner) (*cursor, error) {
	if !strings.EqualFold(run.customer, c.customer) {
		return nil, fmt.Errorf("is for customer %q, not %q. Correct --customer or CITRIX_CUSTOMER_ID", c.customer, run.customer)
	}
	if made, given := c.filter.flags(), run.filter.flags(); made != given {
		return nil, fmt.Errorf("was made with %s, and this run has %s. Use the same filter", made, given)
	}
	switch {
	case c.service == run.service:
		return c, nil
	case c.service == "":
		claimed := *c
		claimed.service, claimed.printed = run.service, maps.Clone(c.printed)
		if run.service == sandboxService {
			claimed.beforeSandbox = c
		}
		return &claimed, nil
	case c.beforeSandbox != nil:
		return c.beforeSandbox.claim(run)
	case run.service == sandboxService:
		return nil, errors.New("was made for the real Citrix Cloud, and this run reads a sandbox. Run it outside the sandbox")
	default:
		return nil, errors.New("was made in a sandbox, and this run reads the real Citrix Cloud. Run it in the sandbox")
	}
}

// confirmStart returns where the run begins. first is where a first run would begin by Citrix's clock.
func (c *cursor) confirmStart(first time.Time) time.Time {
	if c.provisional && first.Before(c.start) {
		c.start = first
	}
	c.provisional = false
	return c.start
}

// advance writes the records of the batch that are new, and moves past the batch only if that succeeds. No more
// records are expected before the time settled, so start moves up to it, and only later records are remembered.
func (c *cursor) advance(batch systemlog.Batch, settled time.Time, write func(systemlog.Batch) error) error {
	unprinted := systemlog.Batch{End: batch.End}
	counts := map[fingerprint]int{}
	printedAt := sync.OnceValue(c.timesByHash)
	for _, record := range batch.Records {
		key, err := fingerprintOf(record)
		if err != nil {
			return err
		}
		if record.Undated {
			// Its estimated time differs from run to run. It is remembered until no request can list it.
			key.unixNano = cmp.Or(printedAt()[key.hash], batch.End.Add(2*time.Second).UnixNano())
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

func (c *cursor) timesByHash() map[[16]byte]int64 {
	times := make(map[[16]byte]int64, len(c.printed))
	for key := range c.printed {
		times[key.hash] = key.unixNano
	}
	return times
}

// needs reports whether the next run will read this record again.
func (c *cursor) needs(key fingerprint) bool { return !time.Unix(0, key.unixNano).Before(c.start) }

// fingerprintOf is part of the cursor's format: any change makes the next run repeat records. It hashes decoded
// values, so it does not depend on --locale or on the order of a reply's keys, and it takes in no auth header.
func fingerprintOf(r citrix.Record) (fingerprint, error) {
	details := systemlog.DetailsToHash(r)
	content, err := json.Marshal([]any{
		r.ID, r.EventType, r.TargetID, r.TargetDisplayName, r.TargetEmail, r.TargetUserID, r.TargetType, r.ActorID, r.ActorDisplayName,
		r.ActorType, r.AgentID, r.ServiceProfileName, details.Message, details.BeforeChanges, details.AfterChanges,
	})
	if r.Undated {
		content = append(content, "undated"...)
	}
	sum := sha256.Sum256(content)
	return fingerprint{r.Timestamp.UnixNano(), [16]byte(sum[:16])}, err
}
