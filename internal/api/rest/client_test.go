package rest_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// fakeService gives its replies in order, and then repeats the last one.
type fakeService struct {
	*rest.Client
	url   string
	clock *sandbox.Clock

	mu      sync.Mutex
	seen    []http.Header
	signIns int
}

func newFakeService(t *testing.T, replies ...http.HandlerFunc) *fakeService {
	t.Helper()
	s := &fakeService{clock: &sandbox.Clock{}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		reply := replies[min(len(s.seen), len(replies)-1)]
		s.seen = append(s.seen, r.Header)
		s.mu.Unlock()
		// Go's transport repeats a GET of its own accord if a reused connection breaks.
		w.Header().Set("Connection", "close")
		reply(w, r)
	}))
	t.Cleanup(server.Close)

	s.url = server.URL
	s.Client = rest.New(rest.Options{MaxRetries: 2, Timeout: time.Minute, Clock: s.clock}, rest.Vendor{
		Name: "Vendor",
		SignIn: func(context.Context) (rest.Token, error) {
			s.signIns++
			return rest.NewToken(s.clock, fmt.Sprint("token-", s.signIns), "3600"), nil
		},
		SetHeaders: func(header http.Header, token, requestID string) {
			header.Set("Authorization", token)
			header.Set("Request-Id", requestID)
		},
		SupportHeaders:    []string{"Request-Id"},
		AuthError:         func(*rest.Error) error { return nil },
		ShouldSignInAgain: func(*rest.Error) bool { return true },
	})
	return s
}

func (s *fakeService) get(ctx context.Context) error {
	return s.Do(ctx, rest.Request{Operation: "read it", Method: http.MethodGet, URL: s.url, Reply: &struct{ Name string }{}})
}

func (s *fakeService) headers(name string) (values []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, header := range s.seen {
		values = append(values, header.Get(name))
	}
	return values
}

func replyOK(w http.ResponseWriter, r *http.Request) {
	sandbox.Answer(http.StatusOK, `{"name": "a"}`)(w, r)
}

func requestError(t *testing.T, err error) *rest.Error {
	t.Helper()
	var failure *rest.Error
	require.ErrorAs(t, err, &failure)
	return failure
}

func withHeader(name, value string, reply http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(name, value)
		reply(w, r)
	}
}

func TestDo_waitsAsLongAsTheServiceAsks(t *testing.T) {
	t.Parallel()
	for name, reply := range map[string]http.HandlerFunc{
		"Retry-After":          withHeader("Retry-After", "40", sandbox.Answer(http.StatusTooManyRequests, "")),
		"retryDelay in a list": sandbox.Answer(http.StatusTooManyRequests, `{"parameters": [{"name": "retryDelay", "value": "40"}]}`),
		"retryDelay in a map":  sandbox.Answer(http.StatusServiceUnavailable, `{"Parameters": {"RetryDelay": "40"}}`),
	} {
		s := newFakeService(t, reply, replyOK)
		require.NoError(t, s.get(t.Context()), name)
		assert.Equal(t, 40*time.Second, s.clock.Skipped(), name)
	}

	s := newFakeService(t, withHeader("Retry-After", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), sandbox.Answer(http.StatusTooManyRequests, "")))
	failure := requestError(t, s.get(t.Context()))
	assert.Equal(t, rest.RetryAfterTooLong, failure.Kind)
	assert.InDelta(t, time.Hour, failure.RetryAfter, float64(time.Minute))
	assert.Zero(t, s.clock.Skipped())
}

func TestDo_givesUpAfterItsRetries(t *testing.T) {
	t.Parallel()
	s := newFakeService(t, sandbox.Drop, sandbox.ServerError)
	err := s.get(t.Context())
	ids := s.headers("Request-Id")
	require.Len(t, ids, 3)
	assert.Equal(t, ids[0], ids[1], "the ID stays after no reply")
	assert.NotEqual(t, ids[1], ids[2], "the ID is new after a reply")
	assert.EqualError(t, err, "Could not read it: Vendor ("+strings.TrimPrefix(s.url, "http://")+") answered 500 Internal Server Error on the last of 3 attempts.\n"+
		"Reason: Something broke.\nFor support: Request-Id "+ids[2])
	assert.Equal(t, rest.ServerError, requestError(t, err).Kind)
	assert.InDelta(t, 2.25, s.clock.Skipped().Seconds(), 0.75, "one second and then two, less up to half")
}

func TestDo_cancellationEndsAWait(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	s := newFakeService(t, withHeader("Retry-After", "300", sandbox.Answer(http.StatusTooManyRequests, "")))
	s.Clock = rest.SystemClock{}
	err := s.Do(ctx, rest.Request{Method: http.MethodGet, URL: s.url, OnThrottle: func() { time.AfterFunc(time.Millisecond, cancel) }})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Len(t, s.seen, 1)
}

func TestDo_a401GetsOneNewSignIn(t *testing.T) {
	t.Parallel()
	s := newFakeService(t, sandbox.Answer(http.StatusUnauthorized, ""))
	assert.True(t, rest.HasStatus(s.get(t.Context()), http.StatusUnauthorized))
	assert.Equal(t, []string{"token-1", "token-2"}, s.headers("Authorization"))
}

func TestDo_renewsATokenOnceForAllWhoWait(t *testing.T) {
	t.Parallel()
	s := newFakeService(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "token-2" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		replyOK(w, r)
	})
	getConcurrently := func() {
		var all sync.WaitGroup
		for range 20 {
			all.Go(func() { assert.NoError(t, s.get(t.Context())) })
		}
		all.Wait()
	}

	getConcurrently()
	s.clock.Skip(50 * time.Minute)
	getConcurrently()
	assert.Equal(t, 1, s.signIns)

	// The token has minutes left. Its successor is revoked, and renewed once too.
	s.clock.Skip(6 * time.Minute)
	getConcurrently()
	assert.Equal(t, 3, s.signIns)
	assert.NotContains(t, s.headers("Authorization")[40:], "token-1")
}

func TestDo_followsNoRedirect(t *testing.T) {
	t.Parallel()
	target := newFakeService(t, replyOK)
	for _, signIn := range []bool{false, true} {
		s := newFakeService(t, withHeader("Location", target.url+"/path?secret", sandbox.Answer(http.StatusTemporaryRedirect, "")))
		err := s.Do(t.Context(), rest.Request{Method: http.MethodPost, URL: s.url, SignIn: signIn})
		assert.ErrorContains(t, err, "redirects to "+strings.TrimPrefix(target.url, "http://")+",")
		assert.Equal(t, rest.Redirected, requestError(t, err).Kind)
	}
	assert.Empty(t, target.seen)
}

func TestDo_refusesAReplyThatUnpacksPastTheLimit(t *testing.T) {
	t.Parallel()
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(bytes.Repeat([]byte(" "), 1<<20))
	require.NoError(t, packer.Close())

	s := newFakeService(t, withHeader("Content-Encoding", "gzip", sandbox.Answer(http.StatusOK, strings.Repeat(packed.String(), 33))))
	assert.ErrorContains(t, s.get(t.Context()), "32 MiB")
	assert.Len(t, s.seen, 1)
}

func TestDo_doesNotRepeatACreateThatItCannotCheck(t *testing.T) {
	t.Parallel()
	s := newFakeService(t, sandbox.BadGateway, replyOK)
	err := s.Do(t.Context(), rest.Request{Method: http.MethodPost, URL: s.url, TookEffect: func(context.Context) (bool, error) { return false, errors.New("no list") }})
	assert.ErrorAs(t, err, new(*rest.UnknownOutcomeError))
	assert.Len(t, s.seen, 1)
}

func TestDo_showsTheReasonInEveryErrorShape(t *testing.T) {
	t.Parallel()
	for body, reason := range rest.ErrorShapes() {
		var failure *rest.Error
		require.ErrorAs(t, newFakeService(t, sandbox.Answer(http.StatusBadRequest, body)).get(t.Context()), &failure)
		assert.Equal(t, reason, failure.Reason, body)
		assert.Contains(t, failure.Error(), "400 Bad Request")
		assert.Contains(t, []rest.Kind{rest.Rejected, rest.UnexpectedReply}, failure.Kind)
	}
}

func TestAllPages_refusesALoop(t *testing.T) {
	t.Parallel()
	next := map[string]string{"": "a", "a": "b", "b": "a"}
	items, err := rest.AllPages(func(token string) ([]string, string, error) { return []string{token}, next[token], nil })
	assert.ErrorContains(t, err, "continuation")
	assert.Nil(t, items)
}

func TestJoin_escapesEachSegment(t *testing.T) {
	t.Parallel()
	assert.Equal(t, "https://example.com/OID%3A%2Fad%2F1/%2E%2E/a%20b%3F%23", rest.Join("https://example.com", "OID:/ad/1", "..", "a b?#"))
}
