package citrix

import (
	"slices"
	"strings"
	"sync"
)

// adminIndex is one snapshot of the administrator list. It is indexed, so that looking up a thousand
// administrators does not scan a thousand rows each time.
type adminIndex struct {
	mu sync.RWMutex
	// A removed row becomes nil, so that the positions in the index stay valid.
	rows  []*Administrator
	index map[string][]int
	// previous is the snapshot before this one.
	previous *adminIndex
}

func newAdminIndex(rows []Administrator, previous *adminIndex) *adminIndex {
	r := &adminIndex{index: make(map[string][]int, 3*len(rows)), previous: previous}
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
func (r *adminIndex) put(row Administrator) *adminIndex {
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

func (r *adminIndex) remove(row Administrator) *adminIndex {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, position := range r.index[strings.ToLower(row.String())] {
		if old := r.rows[position]; old != nil && old.UcOid == row.UcOid && old.UserID == row.UserID {
			r.rows[position] = nil
		}
	}
	return r
}

func (r *adminIndex) all() []Administrator {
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

// lookUp returns the rows that have one of the keys as an ID, e-mail address or external ID.
func (r *adminIndex) lookUp(keys ...string) []Administrator {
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
func (r *adminIndex) candidates(who Person) []Administrator {
	return r.lookUp(who.UcOid, who.UserID, who.ExternalUserID, who.Email)
}

func (r *adminIndex) match(who Person) Match { return who.Match(r.candidates(who)) }

// isConfirmedByPrevious reports whether there is a previous snapshot, and it has no stronger match for the person.
func (r *adminIndex) isConfirmedByPrevious(who Person) bool {
	r.mu.RLock()
	previous := r.previous
	r.mu.RUnlock()
	if previous == nil {
		return false
	}
	return previous.match(who).Evidence <= r.match(who).Evidence
}
