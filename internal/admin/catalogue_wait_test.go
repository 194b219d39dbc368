package admin

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

// waitOut waits until a name is overdue or the context ends, and returns the overdue ones.
func waitOut(ctx context.Context, wait *policyWait, names ...string) []string {
	for {
		if overdue, err := wait.pause(ctx, names); len(overdue) > 0 || err != nil {
			return overdue
		}
	}
}

func TestPolicyWait_givesEachNameItsTimeOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		wait, began := newPolicyWait(rest.SystemClock{}), time.Now()
		var callers sync.WaitGroup
		for _, caller := range []struct {
			starts, ends   time.Duration
			names, overdue []string
		}{
			{0, 3 * time.Minute, []string{"a"}, []string{"a"}},
			{0, 3 * time.Minute, []string{"a", "b"}, []string{"a", "b"}},
			{65 * time.Second, 3 * time.Minute, []string{"c", "b"}, []string{"b"}},
			{125 * time.Second, 4 * time.Minute, []string{"c"}, []string{"c"}},
			{time.Hour, time.Hour, []string{"d", "a"}, []string{"a"}},
			{2 * time.Hour, 2*time.Hour + 3*time.Minute, []string{"d"}, []string{"d"}},
		} {
			callers.Go(func() {
				time.Sleep(caller.starts)
				assert.Equal(t, caller.overdue, waitOut(t.Context(), wait, caller.names...))
				assert.Equal(t, caller.ends, time.Since(began), caller.names)
			})
		}
		callers.Wait()
	})
}

func TestPolicyWait_aCancellationEndsOneCallersWait(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		wait, began := newPolicyWait(rest.SystemClock{}), time.Now()
		var callers sync.WaitGroup
		// The first sleeps for all, and the second waits for it.
		for _, limit := range []time.Duration{5 * time.Second, 2 * time.Second} {
			callers.Go(func() {
				ctx, cancel := context.WithTimeout(t.Context(), limit)
				defer cancel()
				assert.Empty(t, waitOut(ctx, wait, "a"))
				assert.Equal(t, limit, time.Since(began))
			})
			synctest.Wait()
		}
		assert.Equal(t, []string{"a"}, waitOut(t.Context(), wait, "a"))
		assert.GreaterOrEqual(t, time.Since(began), 3*time.Minute)
		callers.Wait()
	})
}
