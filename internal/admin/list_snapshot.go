package admin

import (
	"slices"
	"strings"
	"sync"
)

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
	for _, position := range s.positions[strings.ToLower(e.row.ID())] {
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

// withIdentifier returns the rows that have one of these as an ID, e-mail address or external ID.
func (s *snapshot) withIdentifier(identifiers ...string) (found []Row) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var positions []int
	for _, identifier := range identifiers {
		positions = append(positions, s.positions[strings.ToLower(identifier)]...)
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
