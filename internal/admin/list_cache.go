package admin

import (
	"context"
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
	l.Cache = rest.NewCache(func(ctx context.Context, _ *snapshot) (*snapshot, error) {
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
