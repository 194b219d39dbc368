package rest_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

// waitOut waits until a subject is overdue or the context ends, and returns the overdue ones.
func waitOut(ctx context.Context, client *rest.Client, subjects ...string) []string {
	for {
		if overdue, err := client.WaitFor(ctx, subjects, 10*time.Second, 3*time.Minute); len(overdue) > 0 || err != nil {
			return overdue
		}
	}
}

func TestWaitFor_givesEachSubjectItsTimeOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		client, began := rest.New(rest.Options{Clock: rest.SystemClock{}}, rest.Vendor{}), time.Now()
		var callers sync.WaitGroup
		for _, caller := range []struct {
			starts, ends      time.Duration
			subjects, overdue []string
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
				assert.Equal(t, caller.overdue, waitOut(t.Context(), client, caller.subjects...))
				assert.Equal(t, caller.ends, time.Since(began), caller.subjects)
			})
		}
		callers.Wait()
	})
}

func TestWaitFor_aCancellationEndsOneCallersWait(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		client, began := rest.New(rest.Options{Clock: rest.SystemClock{}}, rest.Vendor{}), time.Now()
		var callers sync.WaitGroup
		// The first sleeps for all, and the second waits for it.
		for _, limit := range []time.Duration{5 * time.Second, 2 * time.Second} {
			callers.Go(func() {
				ctx, cancel := context.WithTimeout(t.Context(), limit)
				defer cancel()
				assert.Empty(t, waitOut(ctx, client, "a"))
				assert.Equal(t, limit, time.Since(began))
			})
			synctest.Wait()
		}
		assert.Equal(t, []string{"a"}, waitOut(t.Context(), client, "a"))
		assert.GreaterOrEqual(t, time.Since(began), 3*time.Minute)
		callers.Wait()
	})
}
