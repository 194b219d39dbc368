package systemlog

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// oddRecords gathers the records of an unexpected shape into one warning.
type oddRecords struct {
	mu      sync.Mutex
	fields  []string
	example string
}

func (o *oddRecords) note(r *citrix.Record) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.fields = slices.Compact(slices.Sorted(slices.Values(append(o.fields, r.OddFields...))))
	switch at := r.Timestamp.UTC().Format(time.RFC3339); {
	case o.example != "":
	case r.ID != "":
		o.example = fmt.Sprintf("the record %q", r.ID)
	case r.Undated:
		o.example = "a record near " + at
	default:
		o.example = "a record of " + at
	}
}

func (o *oddRecords) warnings() []Warning {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.fields) == 0 {
		return nil
	}
	return []Warning{{Kind: OddShape, Fields: o.fields, Example: o.example}}
}
