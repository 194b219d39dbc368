package admin

import (
	"cmp"
	"strings"
	"sync"
	"sync/atomic"
)

// Plan collects what the resources of one run mean to do to a customer's administrators. They are planned one by one,
// so it holds only those that have had their turn. IDs match in any letter case.
type Plan struct {
	mu    sync.Mutex
	byIDs map[string]planned
	// grantsFullAccess says that a resource gives Full access to a group, or to a user who is active.
	grantsFullAccess atomic.Bool
}

// planned is what a Plan knows of one ucOid or user ID.
type planned struct {
	isManaged, isRemoved, losesFullAccess bool
	// declaredEmail is the address by which a resource names the person. Theirs may have changed since.
	declaredEmail string
	// newUcOid has replaced this one, as when an invitation is accepted or sent again.
	newUcOid string
}

// RecordManaged records that a resource keeps or adds the person with these IDs, and names them by this address.
func (p *Plan) RecordManaged(declaredEmail string, ids ...string) {
	p.update(ids, func(entry *planned) {
		entry.isManaged, entry.isRemoved, entry.declaredEmail = true, false, cmp.Or(entry.declaredEmail, declaredEmail)
	})
}

// RecordRemoval records that a resource removes the rows with these IDs.
func (p *Plan) RecordRemoval(ids ...string) {
	p.update(ids, func(entry *planned) { entry.isRemoved = true })
}

// RecordGrantOfFullAccess records that a resource gives Full access to someone who can use it at once.
func (p *Plan) RecordGrantOfFullAccess() { p.grantsFullAccess.Store(true) }

// recordUcOid records the ucOid that a managed person has now, if it is not the one that was stored.
func (p *Plan) recordUcOid(stored, current string) {
	if stored != current {
		p.update([]string{stored}, func(entry *planned) { entry.newUcOid = current })
	}
}

func (p *Plan) of(id string) planned {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.byIDs[strings.ToLower(id)]
}

func (p *Plan) update(ids []string, change func(*planned)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byIDs == nil {
		p.byIDs = map[string]planned{}
	}
	for _, id := range ids {
		if id = strings.ToLower(id); id != "" {
			entry := p.byIDs[id]
			change(&entry)
			p.byIDs[id] = entry
		}
	}
}
