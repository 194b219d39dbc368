package admin

import (
	"context"
	"slices"
	"sync"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// cachedList is the list of administrators, read once and kept right after each write.
type cachedList struct {
	*rest.Cache[*snapshot]

	// mu guards the fields below, and the contents of every snapshot.
	mu     sync.Locker
	latest *snapshot
	// editsSinceRead were made since the latest read began. Its reply may lack them, so they are made again on it.
	editsSinceRead []edit
}

// edit is a change to the cached list. It is a value, so that nothing can alter it after it is made.
type edit struct {
	kind editKind
	row  Row
}

type editKind int

const (
	// putRow adds a row, in place of any with the same IDs.
	putRow editKind = iota
	// replaceRow is like putRow, but does not bring back a row that has gone.
	replaceRow
	removeRow
)

func newCachedList(read func(context.Context) ([]citrix.Administrator, error)) *cachedList {
	l := &cachedList{mu: &sync.Mutex{}}
	l.Cache = rest.NewCache(func(ctx context.Context) (*snapshot, error) {
		l.mu.Lock()
		l.editsSinceRead = nil
		l.mu.Unlock()
		entries, err := read(ctx)
		if err != nil {
			return nil, err
		}
		return l.replaceLatest(entries), nil
	})
	return l
}

func (l *cachedList) replaceLatest(entries []citrix.Administrator) *snapshot {
	l.mu.Lock()
	defer l.mu.Unlock()
	next := &snapshot{mu: l.mu, positions: make(map[string][]int, 3*len(entries)), previous: l.latest}
	for _, entry := range entries {
		next.apply(edit{putRow, newRow(entry)})
	}
	for _, e := range l.editsSinceRead {
		next.apply(e)
	}
	if l.latest != nil {
		l.latest.previous = nil
	}
	l.latest = next
	return next
}

func (l *cachedList) wasRead() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.latest != nil
}

// edit changes the list in one step, and waits for no read.
func (l *cachedList) edit(kind editKind, row Row) {
	row.Access = nil
	l.mu.Lock()
	defer l.mu.Unlock()
	l.editsSinceRead = append(l.editsSinceRead, edit{kind, row})
	if l.latest != nil {
		l.latest.apply(edit{kind, row})
	}
}

// snapshot is the result of one read of the list, with the edits made since. It is indexed, so that looking up a
// thousand administrators does not scan a thousand rows each time.
type snapshot struct {
	mu sync.Locker
	// A removed row becomes nil, so that the positions stay valid.
	rows []*Row
	// positions has, for each of the rows' Identifiers, where in rows it occurs.
	positions map[string][]int
	// previous is the snapshot before this one, if this is the latest.
	previous *snapshot
}

// apply must be called with mu held.
func (s *snapshot) apply(e edit) {
	wasListed := false
	for _, position := range s.positions[NormalIdentifier(e.row.ID())] {
		if old := s.rows[position]; old != nil && old.UcOid == e.row.UcOid && old.UserID == e.row.UserID {
			s.rows[position], wasListed = nil, true
		}
	}
	if e.kind == removeRow || e.kind == replaceRow && !wasListed {
		return
	}
	for _, identifier := range e.row.Identifiers() {
		s.positions[identifier] = append(s.positions[identifier], len(s.rows))
	}
	s.rows = append(s.rows, &e.row)
}

func (s *snapshot) all() []Row {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]Row, 0, len(s.rows))
	for _, row := range s.rows {
		if row != nil {
			all = append(all, *row)
		}
	}
	return all
}

// first returns the first row that passes the test.
func (s *snapshot) first(test func(*Row) bool) (Row, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, row := range s.rows {
		if row != nil && test(row) {
			return *row, true
		}
	}
	return Row{}, false
}

// withIdentifier returns the rows that have one of these as an ID, e-mail address or external ID.
func (s *snapshot) withIdentifier(identifiers ...string) (found []Row) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var positions []int
	for _, identifier := range identifiers {
		positions = append(positions, s.positions[NormalIdentifier(identifier)]...)
	}
	slices.Sort(positions)
	for _, position := range slices.Compact(positions) {
		if row := s.rows[position]; row != nil {
			found = append(found, *row)
		}
	}
	return found
}

func (s *snapshot) match(who Person) Match { return who.Match(s.withIdentifier(who.Identifiers()...)) }

// isConfirmedByPrevious reports whether there is a previous snapshot, and it has no stronger match for the person.
func (s *snapshot) isConfirmedByPrevious(who Person) bool {
	s.mu.Lock()
	previous := s.previous
	s.mu.Unlock()
	return previous != nil && previous.match(who).Evidence <= s.match(who).Evidence
}
