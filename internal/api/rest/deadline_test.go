package rest_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// operation returns a context that is cancelled below its deadline, as the framework and a resource's timeouts do.
func operation(t *testing.T, grace rest.Grace) (context.Context, context.CancelFunc) {
	t.Helper()
	return context.WithCancel(rest.WithWriteDeadline(t.Context(), grace))
}

func after(first func(), reply http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		first()
		reply(w, r)
	}
}

func (s *fakeService) write(ctx context.Context, method string) error {
	return s.Do(ctx, rest.Request{Operation: "write it", Method: method, URL: s.url, TookEffect: func(ctx context.Context) (bool, error) {
		err := s.readBack(ctx)
		return err == nil, err
	}})
}

func (s *fakeService) readBack(ctx context.Context) error {
	ctx, end := rest.WithReadBack(ctx)
	defer end()
	return s.get(ctx)
}

func (s *fakeService) requests() int { return len(s.headers("Request-Id")) }

// slowService takes each request, and answers it after the next of its delays. It needs no network, and so can run in a
// synctest bubble. The time there is simulated, which makes the figures below exact on any machine.
type slowService struct{ delays []time.Duration }

func (s *slowService) RoundTrip(r *http.Request) (*http.Response, error) {
	httptrace.ContextClientTrace(r.Context()).GotConn(httptrace.GotConnInfo{})
	delay := s.delays[0]
	s.delays = s.delays[1:]
	if err := rest.Sleep(r.Context(), delay); err != nil {
		return nil, err
	}
	reply := httptest.NewRecorder()
	replyOK(reply, r)
	return reply.Result(), nil
}

func TestDeadline_isSharedByTheReplyAndAllReadBacks(t *testing.T) {
	t.Parallel()
	const cancelAfter, never = 5 * time.Second, time.Hour
	for name, test := range map[string]struct {
		// delays are those of the write and of each read-back. The last read-back takes the rest of the time.
		delays    []time.Duration
		writeEnds time.Duration
	}{
		"a late reply":                  {[]time.Duration{cancelAfter + 19*time.Second, never}, 19 * time.Second},
		"no reply, and a read settles":  {[]time.Duration{never, 9 * time.Second, never}, 29 * time.Second},
		"read-backs longer than 10 s":   {[]time.Duration{cancelAfter + time.Second, 14 * time.Second, 14 * time.Second, never}, time.Second},
		"a reply before the cancelling": {[]time.Duration{time.Second, 20 * time.Second, never}, time.Second - cancelAfter},
	} {
		for _, method := range []string{http.MethodPost, http.MethodPut, http.MethodDelete} {
			for _, cause := range []error{context.Canceled, context.DeadlineExceeded} {
				t.Run(fmt.Sprint(name, "/", method, "/", cause), func(t *testing.T) {
					t.Parallel()
					s, service := newFakeService(t, replyOK), &slowService{test.delays}
					s.Transport = service
					synctest.Test(t, func(t *testing.T) {
						cancelledAt := time.Now().Add(cancelAfter)
						ctx, cancel := operation(t, rest.Grace{})
						defer cancel()
						if errors.Is(cause, context.Canceled) {
							time.AfterFunc(cancelAfter, cancel)
						} else {
							ctx, cancel = context.WithDeadline(ctx, cancelledAt)
							defer cancel()
						}

						require.NoError(t, s.write(ctx, method))
						assert.Equal(t, test.writeEnds, time.Since(cancelledAt))
						for len(service.delays) > 1 {
							require.NoError(t, s.readBack(ctx))
						}
						require.ErrorIs(t, s.readBack(ctx), cause)
						require.ErrorIs(t, s.readBack(ctx), cause, "a further one gets no time, and sends nothing")
						assert.Equal(t, 30*time.Second, time.Since(cancelledAt))
					})
				})
			}
		}
	}
}

func TestDeadline_leavesTheOutcomeOfACreateUnknownIfNothingAnswers(t *testing.T) {
	t.Parallel()
	s := newFakeService(t, replyOK)
	s.Transport = &slowService{[]time.Duration{time.Hour, time.Hour}}
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		ctx, interrupt := operation(t, rest.Grace{})
		time.AfterFunc(time.Second, interrupt)
		assert.ErrorAs(t, s.write(ctx, http.MethodPost), new(*rest.UnknownOutcomeError))
		assert.Equal(t, 31*time.Second, time.Since(began))
	})
}

func TestDeadline_letsOnlyReadBacksStart(t *testing.T) {
	t.Parallel()
	ctx, interrupt := operation(t, rest.Grace{})
	s := newFakeService(t, after(interrupt, replyOK))
	readBack, end := rest.WithReadBack(ctx)
	defer end()
	require.NoError(t, s.write(readBack, http.MethodDelete), "it was sent before the interrupt")

	assert.ErrorIs(t, s.write(ctx, http.MethodDelete), context.Canceled)
	assert.ErrorIs(t, s.write(readBack, http.MethodDelete), context.Canceled)
	assert.ErrorIs(t, s.get(ctx), context.Canceled)
	assert.Equal(t, 1, s.requests())
	assert.NoError(t, s.get(readBack))
}

func TestDeadline_doesNotKeepAPlainReadAlive(t *testing.T) {
	t.Parallel()
	ctx, interrupt := operation(t, rest.Grace{Reply: time.Hour, Total: time.Hour})
	s := newFakeService(t, after(interrupt, sandbox.Hang))
	s.Timeout = time.Hour
	assert.ErrorIs(t, s.get(ctx), context.Canceled)
	assert.Equal(t, 1, s.requests())
}

func TestReadBack_insideAnotherGetsNoMoreTime(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		ctx, cancel := context.WithTimeout(rest.WithWriteDeadline(t.Context(), rest.Grace{}), time.Hour)
		defer cancel()

		first, end := rest.WithReadBack(ctx)
		require.NoError(t, rest.Sleep(first, time.Hour+29*time.Second))
		end()

		second, end := rest.WithReadBack(ctx)
		defer end()
		nested, end := rest.WithReadBack(second)
		defer end()
		assert.ErrorIs(t, rest.Sleep(nested, time.Hour), context.DeadlineExceeded)
		assert.Equal(t, time.Hour+30*time.Second, time.Since(began))
	})
}
