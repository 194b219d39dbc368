package admin

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/citrix"
)

func googleUser() citrix.Administrator {
	return citrix.Administrator{UcOid: "OID:/google/1", Type: citrix.User, ProviderType: citrix.Google, Email: "kim@example.com"}
}

func TestCachedList_anEditDuringAReadHoldsWhatItWasGiven(t *testing.T) {
	t.Parallel()
	reading, edited := make(chan struct{}), make(chan struct{})
	list := newCachedList(func(context.Context) ([]citrix.Administrator, error) {
		close(reading)
		<-edited
		return []citrix.Administrator{googleUser()}, nil
	})
	added := Row{Person: Person{UcOid: "OID:/citrix/2", Email: "lee@example.com", Status: Pending}}
	go func() {
		<-reading
		row := added
		list.edit(putRow, row) // this would never return if it waited for the read
		list.edit(removeRow, newRow(googleUser()))
		row.Status = Active
		close(edited)
		row.Email = "changed@example.com" // while the reader applies the edit, which the race detector would report
	}()

	current, err := list.Get(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []Row{added}, current.all())
}

// observedLock calls a function each time just before another goroutine could take the lock.
type observedLock struct {
	sync.Mutex
	beforeUnlock func()
}

func (l *observedLock) Unlock() {
	l.beforeUnlock()
	l.Mutex.Unlock()
}

func TestCachedList_neverLacksARowThatIsBeingReplaced(t *testing.T) {
	t.Parallel()
	lock := &observedLock{beforeUnlock: func() {}}
	list := newCachedList(func(context.Context) ([]citrix.Administrator, error) {
		return []citrix.Administrator{googleUser()}, nil
	})
	list.mu = lock
	current, err := list.Get(t.Context())
	require.NoError(t, err)

	var seen []string
	lock.beforeUnlock = func() {
		visible := snapshot{mu: &sync.Mutex{}, rows: current.rows, positions: current.positions}
		seen = append(seen, visible.match(Person{UcOid: "OID:/google/1"}).Status)
	}
	row := newRow(googleUser())
	row.Status = Active
	list.edit(replaceRow, row)
	list.edit(putRow, row)
	assert.Equal(t, []string{Active, Active}, seen)
}

func TestCachedList_resolvingAStatusBringsNobodyBack(t *testing.T) {
	t.Parallel()
	list := newCachedList(func(context.Context) ([]citrix.Administrator, error) {
		return []citrix.Administrator{googleUser()}, nil
	})
	current, err := list.Get(t.Context())
	require.NoError(t, err)

	list.edit(removeRow, newRow(googleUser()))
	list.edit(replaceRow, newRow(googleUser()))
	assert.Empty(t, current.all())
}
