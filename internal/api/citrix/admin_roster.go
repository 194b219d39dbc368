package citrix

import (
	"slices"
	"strings"
	"sync"
)

// roster is one reading of the administrator list, indexed so that a thousand
// resources do not each walk a thousand rows.
type roster struct {
	mu sync.RWMutex
	// A removed row is nil, which keeps the index's positions right.
	rows  []*Administrator
	index map[string][]int
	// previous is the reading before this one.
	previous *roster
}

func newRoster(rows []Administrator, previous *roster) *roster {
	r := &roster{index: make(map[string][]int, 3*len(rows)), previous: previous}
	for _, row := range rows {
		r.put(row)
	}
	if previous != nil {
		previous.mu.Lock()
		defer previous.mu.Unlock()
		previous.previous = nil
	}
	return r
}

// put adds a row, in place of any with the same ID.
func (r *roster) put(row Administrator) *roster {
	r.remove(row)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, key := range []string{row.UcOid, row.UserID, row.Email, row.ExternalUserID} {
		key = strings.ToLower(key)
		if key != "" && !slices.Contains(r.index[key], len(r.rows)) {
			r.index[key] = append(r.index[key], len(r.rows))
		}
	}
	r.rows = append(r.rows, &row)
	return r
}

func (r *roster) remove(row Administrator) *roster {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, position := range r.index[strings.ToLower(row.String())] {
		if old := r.rows[position]; old != nil && old.UcOid == row.UcOid && old.UserID == row.UserID {
			r.rows[position] = nil
		}
	}
	return r
}

func (r *roster) all() []Administrator {
	r.mu.RLock()
	defer r.mu.RUnlock()
	all := make([]Administrator, 0, len(r.rows))
	for _, row := range r.rows {
		if row != nil {
			all = append(all, *row)
		}
	}
	return all
}

// with returns the rows that have one of the keys as an ID, e-mail or external ID.
func (r *roster) with(keys ...string) []Administrator {
	r.mu.RLock()
	defer r.mu.RUnlock()
	var positions []int
	for _, key := range keys {
		positions = append(positions, r.index[strings.ToLower(key)]...)
	}
	slices.Sort(positions)

	var found []Administrator
	for _, position := range slices.Compact(positions) {
		if row := r.rows[position]; row != nil {
			found = append(found, *row)
		}
	}
	return found
}

// candidates returns the rows that share an ID, external ID or address with the person.
func (r *roster) candidates(who Person) []Administrator {
	return r.with(who.UcOid, who.UserID, who.ExternalUserID, who.Email)
}

func (r *roster) match(who Person) Match { return who.Match(r.candidates(who)) }

// missedBefore reports whether the reading before this one lacked their IDs too.
func (r *roster) missedBefore(who Person) bool {
	r.mu.RLock()
	previous := r.previous
	r.mu.RUnlock()
	if previous == nil {
		return false
	}
	return previous.match(who).Evidence != SameID
}
